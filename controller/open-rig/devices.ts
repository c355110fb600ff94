import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { ComplexMatrix } from '../../core/arrays.js';
import { BeamrigError, messageOf, type Warn } from '../../core/errors.js';
import type { CampaignSource } from '../../db/records.js';
import type { Device } from '../../drivers/driver.js';
import { breachOf } from '../../drivers/limits.js';
import type { Change, RigState, RoleName, Roles, RoleStates, Stateful } from '../../drivers/roles/roles.js';
import type { Scene } from '../../drivers/roles/scene.js';
import { twinConfigOf, type Rig } from '../files/rig.js';
import { Interrupted } from '../../core/checkpoint.js';
import type { Connections } from './connections.js';
import { identifyAsExpected, requireSameDevice } from './identity.js';

/** By name: what each device is, and the state that it is in. */
export type Inventory = Readonly<Record<string, Omit<Device, 'roles'> & { readonly state: Partial<RoleStates> }>>;

/** A rig's devices while they are connected, and the state that each last acknowledged. */
export class Bench {
  /** Replaced, never changed, so that a capture can keep it. */
  state: RigState = {};
  /** The phases that the experiment's reference state had when the campaign began. */
  baselineDeg?: readonly number[];
  private readonly devices = new Map<string, Device>();
  private adopted?: Rig;
  /** Whose limits hold. Unlike `adopted`, it outlasts a fault. */
  private rig?: Rig;
  private halted = false;

  constructor(private readonly connections: Connections) {}

  get scene(): Scene | undefined {
    return this.connections.scene;
  }

  get source(): CampaignSource {
    const simulated = [...this.devices.values()].map((device) => device.simulated);
    return simulated.every(Boolean) ? 'twin' : simulated.some(Boolean) ? 'mixed' : 'hardware';
  }

  isSimulated(device: string): boolean {
    return this.devices.get(device)?.simulated ?? false;
  }

  isLinked(device: string): boolean {
    return this.rig?.devices[device].link !== undefined;
  }

  get inventory(): Inventory {
    return Object.fromEntries(
      [...this.devices].map(([name, { identity, simulated }]) => [
        name,
        { identity, simulated, state: this.state[name] },
      ]),
    );
  }

  /** Makes the twin match a sweep point's rig, checks that the devices do, and reads their states. Sets nothing. */
  async adopt(rig: Rig): Promise<void> {
    if (rig === this.adopted) return;
    this.distrust();
    this.rig = rig;
    await this.scene?.configure(twinConfigOf(rig));
    for (const [name, connection] of this.connections.devices) {
      const device = await identifyAsExpected(name, connection, rig);
      requireSameDevice(name, this.devices.get(name) ?? device, device);
      this.devices.set(name, device);
      const roles = Object.keys(device.roles) as RoleName[];
      for (const role of roles) await this.read(name, role);
      this.state = { ...this.state, [name]: Object.fromEntries(roles.map((role) => [role, this.state[name][role]])) };
    }
    this.adopted = rig;
  }

  /** After a fault. The next `adopt` asks the devices again. */
  distrust(): void {
    this.adopted = undefined;
  }

  /**
   * Reads every state back. A device that restarted or was touched shows it only when it is next asked, and a run
   * may never ask again. A positioner's reading wavers, so it is only heard from.
   */
  async confirm(): Promise<void> {
    for (const [device, held] of Object.entries(this.state)) {
      for (const role of Object.keys(held) as RoleName[]) {
        const state = await this.role(device, role).read();
        if (role === 'positioner' || isDeepStrictEqual(state, held[role])) continue;
        throw new BeamrigError({
          code: 'DEVICE_DOUBT',
          problem: `The ${role} "${device}" no longer holds the state that it acknowledged.`,
          cure: 'Check its power and its link, and that nothing else sets it during a campaign.',
        });
      }
    }
  }

  /** Shuts out a step that was given up on, so that it cannot undo `makeSafe` or save what it measures after it. */
  halt(): void {
    this.halted = true;
  }

  requireRunning(): void {
    if (this.halted) throw new Interrupted();
  }

  role<Name extends RoleName>(device: string, role: Name): Roles[Name] {
    this.requireRunning();
    const found = this.devices.get(device)?.roles[role];
    if (!found) throw new RangeError(`"${device}" is no ${role}`);
    return found;
  }

  async read<Name extends RoleName>(device: string, role: Name): Promise<RoleStates[Name]> {
    const stateful: Stateful<RoleStates[Name]> = this.role(device, role);
    const state = await stateful.read();
    await this.acknowledge({ device, role, state });
    return state;
  }

  async set<Name extends RoleName>(change: Change<Name>): Promise<void> {
    const { device, role, state } = change;
    const stateful: Stateful<RoleStates[Name]> = this.role(device, role);
    this.requireAllowed(change);
    const mirroring = this.acknowledge({ device, role, state: await stateful.set(state) });
    if (mirroring) await mirroring;
  }

  async load(device: string, waveform: ComplexMatrix): Promise<void> {
    await this.role(device, 'transmitter').load(waveform);
    if (!this.isSimulated(device)) await this.scene?.mirror({ device, waveform });
  }

  /** Lets time pass on the twin's clock, and on the wall's where any device is real. */
  async wait(seconds: number): Promise<void> {
    if (seconds === 0) return;
    await this.scene?.advance(seconds);
    // A timer may fire up to a millisecond early.
    if (this.source !== 'twin') await sleep(Math.ceil(1000 * seconds) + 1);
  }

  /** Switches off the transmitters that are known to be on. */
  async silence(): Promise<void> {
    for (const [device, { transmitter }] of Object.entries(this.state)) {
      if (transmitter?.on) await this.set({ device, role: 'transmitter', state: { ...transmitter, on: false } });
    }
  }

  /**
   * Tells every source to switch off and every positioner to stop, whatever each was last known to do and
   * whichever of the others fail.
   */
  async makeSafe(warn: Warn): Promise<void> {
    const efforts: Promise<void>[] = [];
    for (const [device, { roles }] of this.devices) {
      const { transmitter, meter, positioner } = roles;
      const failed = (danger: string) => (error: unknown) =>
        warn(`NOT_SAFE:${device} ${danger}`, `"${device}" may still be ${danger}: ${messageOf(error)}`);
      if (transmitter) {
        const off = async (): Promise<unknown> =>
          transmitter.set({ ...(this.state[device]?.transmitter ?? (await transmitter.read())), on: false });
        efforts.push(insist(off).catch(failed('transmitting')));
      }
      if (meter) efforts.push(insist(async () => meter.switchOff?.()).catch(failed('transmitting')));
      if (positioner) efforts.push(insist(() => positioner.stop()).catch(failed('moving')));
    }
    await Promise.all(efforts);
  }

  /** Planning has checked what the settings show. This catches what a procedure works out as it goes. */
  private requireAllowed(change: Change): void {
    const { device } = change;
    const entry = this.rig?.devices[device];
    const breach = entry && breachOf(change, entry.limits, entry.specs);
    if (!breach) return;
    throw new BeamrigError({
      code: 'LIMIT',
      problem: `"${device}" was not set to ${breach.wanted}: devices.${device}.${breach.key} allows ${breach.allowed}.`,
      cure: 'Keep within the limit, or change it in the rig if that is safe.',
    });
  }

  /** Gives something to wait for only where the twin has to follow a real device. */
  private acknowledge(change: Change): Promise<void> | undefined {
    const { device, role, state } = change;
    this.state = withField(this.state, device, withField(this.state[device], role, state));
    return this.isSimulated(device) ? undefined : this.scene?.mirror(change);
  }
}

/** Several times quicker than a computed key after a spread, which every step would pay for twice. */
function withField<Fields extends object>(fields: Fields | undefined, key: string, value: unknown): Fields {
  const copy: Record<string, unknown> = { ...fields };
  copy[key] = value;
  return copy as Fields;
}

/** Tries twice, since the first try may only reveal that the session was lost. */
async function insist(act: () => Promise<unknown>): Promise<void> {
  await act().catch(act);
}
