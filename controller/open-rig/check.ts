import { BeamrigError, messageOf } from '../../core/errors.js';
import { contactOf } from '../../drivers/contact.js';
import type { Identity } from '../../drivers/driver.js';
import type { Address } from '../../drivers/links/address.js';
import { describeAddress } from '../../drivers/links/naming.js';
import { routeTo } from '../../drivers/links/route.js';
import { checkConformance, type Verdict } from '../../drivers/native/conformance.js';
import { connectScene } from '../../drivers/native/scene.js';
import type { RoleName, RoleStates } from '../../drivers/roles/roles.js';
import { onlyDevice, readRig, type Rig } from '../rig/rig.js';
import type { Parts } from '../rig/parts.js';
import { connect } from './connections.js';
import { identifyAsExpected } from './identity.js';

export interface Findings {
  identity?: Identity;
  simulated?: boolean;
  /** Its link opened, but its protocol has no question that it could have answered. */
  unheard?: boolean;
  /** What each role holds. */
  state?: Partial<Record<RoleName, RoleStates[RoleName]>>;
  /** What its driver cannot vouch for. */
  warnings?: readonly string[];
  /** For a native device. */
  conformance?: readonly Verdict[];
}

export interface DeviceReport extends Readonly<Findings> {
  readonly name: string;
  readonly driver: string;
  /** In words. A device that has none is simulated in memory. */
  readonly link?: string;
  readonly ok: boolean;
  readonly error?: { readonly code: string; readonly problem: string; readonly cure: string };
}

export interface RigReport {
  readonly ok: boolean;
  /** With a served twin's scene last. */
  readonly devices: readonly DeviceReport[];
}

/** Reaches each device, says what it is and what is wrong, and sets nothing. One fault hides no other. */
export async function checkRig(rigPath: string, onDevice?: (report: DeviceReport) => void): Promise<RigReport> {
  const { rig, parts } = await readRig(rigPath);
  const devices: DeviceReport[] = [];
  const add = (report: DeviceReport): void => {
    devices.push(report);
    onDevice?.(report);
  };
  for (const [name, device] of Object.entries(rig.devices)) {
    add(await reportOn(name, device, (findings) => examine(name, rig, parts, findings)));
  }
  const { link } = rig.scene;
  if (link) {
    const contact = contactOf(['scene'], rig.scene, routeTo(link));
    add(await reportOn('scene', { driver: 'native', link }, async () => (await connectScene(contact)).close()));
  }
  return { ok: devices.every(({ ok }) => ok), devices };
}

async function reportOn(
  name: string,
  { driver, link }: { driver: string; link?: Address },
  examination: (findings: Findings) => Promise<void>,
): Promise<DeviceReport> {
  if (!link) return { name, driver, ok: true, simulated: true };
  const findings: Findings = {};
  const error = await examination(findings).then(
    () => undefined,
    (cause: unknown) => explain(cause, link),
  );
  return { name, driver, link: describeAddress(link), ok: !error, ...findings, error };
}

/** Notes each finding as it is made, so that a later fault does not lose it. */
async function examine(name: string, rig: Rig, parts: Parts, findings: Findings): Promise<void> {
  const device = rig.devices[name];
  const connections = await connect(onlyDevice(rig, name), parts, (code, message) => {
    if (code === `DEVICE_SETUP:${name}`) findings.warnings = [...(findings.warnings ?? []), message];
  });
  try {
    for (const connection of connections.devices.values()) {
      const { identity, simulated, unheard, roles } = await identifyAsExpected(name, connection, rig);
      if (unheard) return void Object.assign(findings, { simulated, unheard });
      Object.assign(findings, { identity, simulated });
      for (const [role, ability] of Object.entries(roles)) {
        findings.state = { ...findings.state, [role]: await ability.read() };
      }
    }
  } finally {
    await connections.close();
  }
  if (!device.link || parts.drivers.spelling(device.driver) !== 'native') return;
  const contact = contactOf(['devices', name], device, routeTo(device.link));
  findings.conformance = await checkConformance(contact, device.specs, Number(findings.identity?.maxPayloadBytes));
  requireConformance(findings.conformance);
}

function requireConformance(verdicts: readonly Verdict[]): void {
  const breaches = verdicts.flatMap(({ breach }) => breach ?? []);
  if (breaches.length === 0) return;
  throw new BeamrigError({
    code: 'DEVICE_NONCONFORMING',
    problem: `It fails ${breaches.length} of the protocol's ${verdicts.length} checks.`,
    cure: 'Compare its firmware with "What a device does" in docs/protocol.md.',
  });
}

function explain(error: unknown, link: Address): DeviceReport['error'] {
  if (!(error instanceof BeamrigError)) {
    return { code: 'UNEXPECTED', problem: messageOf(error), cure: 'Check that the rig names the right driver for it.' };
  }
  const { code, problem, cure } = error;
  // At a wrong rate a device hears nothing that it knows, so it is more often silent than garbled.
  const unheard = link.kind === 'serial' && ['DEVICE_NO_REPLY', 'DEVICE_BAD_REPLY'].includes(code);
  const more = unheard
    ? ` A device whose baud rate is not ${link.baudRate}, or that needs another driver, fails so too.`
    : '';
  return { code, problem, cure: cure + more };
}
