import type { Command } from 'commander';
import { checkRig, type DeviceReport } from '../../controller/check.js';
import { nameIdentity } from '../../drivers/identity.js';
import type { CommonOptions } from '../options.js';
import { print, printable } from '../output.js';

export function define(command: Command): void {
  command.argument('<rig>', 'the rig file').action(check);
}

async function check(rig: string, options: CommonOptions): Promise<void> {
  const report = await checkRig(rig, options.json ? undefined : (device) => console.log(paragraphOn(device)));
  print(options, report, () => verdictOn(report.devices));
  if (!report.ok) process.exitCode = 1;
}

/** A forgotten link must not pass for a working instrument. */
function verdictOn(devices: readonly DeviceReport[]): string {
  const failed = devices.filter(({ ok }) => !ok).map(({ name }) => name);
  const unlinked = devices.filter(({ link }) => link === undefined).map(({ name }) => name);
  if (failed.length > 0) return `Not ready: ${failed.join(', ')}.`;
  return unlinked.length > 0 ? `Ready, but with no link and so simulated: ${unlinked.join(', ')}.` : 'All is well.';
}

function paragraphOn({ name, driver, link, ok, identity, simulated, state, conformance, error }: DeviceReport): string {
  const place = link === undefined ? 'has no link, so it is simulated in memory' : `on ${link}`;
  const lines = [
    identity && `${simulated ? 'A twin' : 'A real device'}: ${nameIdentity(identity)}.`,
    state && `Read its ${Object.keys(state).join(', ')}.`,
    conformance && ok && `Passes the protocol's ${conformance.length} checks.`,
    ...(conformance ?? []).map(({ rule, breach }) => breach && `Fails "${rule}": it ${breach}.`),
    error?.problem,
    error?.cure,
  ];
  const details = lines.flatMap((line) => (line ? `        ${printable(line)}` : []));
  return [`${ok ? 'ok    ' : 'FAILED'}  ${name} (${driver}) ${printable(place)}`, ...details].join('\n');
}
