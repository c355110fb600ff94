import type { Command } from 'commander';
import { checkRig, type DeviceReport } from '../../controller/open-rig/check.js';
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
  const namesOf = (test: (device: DeviceReport) => boolean | undefined): string =>
    devices.flatMap((device) => (test(device) ? device.name : [])).join(', ');
  const failed = namesOf(({ ok }) => !ok);
  if (failed) return `Not ready: ${failed}.`;
  const [unlinked, unheard] = [namesOf(({ link }) => link === undefined), namesOf((device) => device.unheard)];
  const warned = namesOf(({ warnings }) => warnings !== undefined);
  const cautions = [
    unlinked && `with no link and so simulated: ${unlinked}`,
    unheard && `not heard from: ${unheard}`,
    warned && `with a warning: ${warned}`,
  ].filter(Boolean);
  return cautions.length > 0 ? `Ready, but ${cautions.join('; and ')}.` : 'All is well.';
}

function paragraphOn(report: DeviceReport): string {
  const { name, driver, link, ok, identity, simulated, unheard, state, warnings = [], conformance, error } = report;
  const place = link === undefined ? 'has no link, so it is simulated in memory' : `on ${link}`;
  const lines = [
    identity && `${simulated ? 'A twin' : 'A real device'}: ${nameIdentity(identity)}.`,
    unheard && 'Its link opens, but anything or nothing may be there: its protocol has no identify, read or position.',
    state && `Read its ${Object.keys(state).join(', ')}.`,
    ...warnings,
    conformance && ok && `Passes the protocol's ${conformance.length} checks.`,
    ...(conformance ?? []).map(({ rule, breach }) => breach && `Fails "${rule}": it ${breach}.`),
    error?.problem,
    error?.cure,
  ];
  const details = lines.flatMap((line) => (line ? `        ${printable(line)}` : []));
  return [`${ok ? 'ok    ' : 'FAILED'}  ${name} (${driver}) ${printable(place)}`, ...details].join('\n');
}
