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
  const failed = report.devices.filter(({ ok }) => !ok).map(({ name }) => name);
  print(options, report, () => (report.ok ? 'All is well.' : `Not ready: ${failed.join(', ')}.`));
  if (!report.ok) process.exitCode = 1;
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
