import { isDeepStrictEqual } from 'node:util';
import type { ComplexMatrix } from '../../core/arrays.js';
import { BeamrigError, messageOf } from '../../core/errors.js';
import { copyData } from '../../core/json.js';
import type { CampaignSource } from '../../db/records.js';
import type { Device } from '../../drivers/driver.js';
import { breachOf } from '../../drivers/limits.js';
import {
  ROLE_NAMES,
  ROLE_RULES,
  type Change,
  type RigState,
  type RoleName,
  type Roles,
  type RoleSpecs,
  type RoleStates,
} from '../../drivers/roles/roles.js';
import type { SweepRequest, TimedSamples } from '../../drivers/roles/receiver.js';
import type { Hazard, Stateful } from '../../drivers/roles/rules.js';
import type { Scene } from '../../drivers/roles/scene.js';
import { twinConfigOf, type Rig } from '../rig/rig.js';
import { Interrupted, sleepUnlessStopped } from '../../core/checkpoint.js';
import type { Connections } from './connections.js';
import { identifyAsExpected, requireSameDevice } from './identity.js';

/** By name: what each device is, and the state that it is in. */
export type Inventory = Readonly<Record<string, Omit<Device, 'roles'> & { readonly state: Partial<RoleStates> }>>;

/** A device that did not acknowledge when it was told to stop. */
export interface Unsafe {
  readonly device: string;
  readonly activity: string;
  readonly reason: string;
}

/** The device answers, but may not have held its state. */
export function hasLostState(error: unknown): error is BeamrigError {
  return error instanceof BeamrigError && ['DEVICE_RESET', 'DEVICE_DOUBT'].includes(error.code);
}

/** A rig's devices while they are connected, and the state that each last acknowledged. */
export class Devices {
  /** Replaced, never changed, so that a capture can keep it. Drivers and procedures get and give only copies. */
  state: RigState = {};
  /** Told of each state that a device is set to. */
  onSet?: (change: Change) => void;
  private readonly devices = new Map<string, Device>();
  private adopted?: Rig;
  /** Whose limits hold. Unlike `adopted`, it outlasts a fault. */
  private rig?: Rig;
  private halted = false;
  /** By `DEVICE ROLE`: those that `makeSafe` has stopped, and that have not been set since. */
  private readonly stopped = new Set<string>();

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

  /** Makes the twin match a sweep point's rig, and identifies the devices as that rig's. Sets nothing. */
  async adopt(rig: Rig): Promise<void> {
    if (rig === this.adopted) return;
    this.distrust();
    this.rig = rig;
    await this.scene?.configure(twinConfigOf(rig));
    await this.identify(rig);
    this.adopted = rig;
  }

  /** Checks that each device is the rig's and the same as before, and reads its states. */
  async identify(rig: Rig): Promise<void> {
    for (const [name, connection] of this.connections.devices) {
      const device = await identifyAsExpected(name, connection, rig);
      requireSameDevice(name, this.devices.get(name) ?? device, device);
      this.devices.set(name, device);
      const roles = Object.keys(device.roles) as RoleName[];
      for (const role of roles) await this.read(name, role);
      this.state = { ...this.state, [name]: Object.fromEntries(roles.map((role) => [role, this.state[name][role]])) };
    }
  }

  /** Has each role follow its own rule for starting a run, or for a change of carrier. */
  async follow(rule: 'rest' | 'tune', { devices, sampleRateHz }: Rig, carrierHz: number): Promise<void> {
    const followIn = <Name extends RoleName>(device: string, role: Name, spec: RoleSpecs[Name]) =>
      ROLE_RULES[role][rule]?.({
        spec,
        carrierHz,
        sampleRateHz,
        role: this.role(device, role),
        state: this.state[device][role] as RoleStates[Name],
        set: (state) => this.set({ device, role, state }),
        read: () => this.read(device, role),
        wait: (seconds) => this.wait(seconds),
      });
    for (const [device, { specs }] of Object.entries(devices)) {
      for (const role of ROLE_NAMES) if (specs[role]) await followIn(device, role, specs[role]);
    }
  }

  /** After a fault. The next `adopt` asks the devices again. */
  distrust(): void {
    this.adopted = undefined;
  }

  /**
   * Reads every state back. A device that restarted or was touched shows it only when it is next asked, and a run
   * may never ask again.
   */
  async confirm(): Promise<void> {
    for (const [device, held] of Object.entries(this.state)) {
      for (const role of Object.keys(held) as RoleName[]) await this.confirmRole(device, role);
    }
  }

  async confirmRole<Name extends RoleName>(device: string, role: Name): Promise<RoleStates[Name]> {
    const state = copyData(await this.stateful(device, role).read());
    const held = this.state[device][role] as RoleStates[Name];
    const spec: RoleSpecs[Name] | undefined = this.rig?.devices[device].specs[role];
    const { holds } = ROLE_RULES[role];
    if (holds && spec ? holds(spec, held, state) : isDeepStrictEqual(state, held)) return state;
    throw new BeamrigError({
      code: 'DEVICE_DOUBT',
      problem: `The ${role} "${device}" no longer holds the state that it acknowledged.`,
      cure: 'Check its power and its link, and that nothing else sets it during a campaign.',
    });
  }

  /** Whether a role whose readings waver is as near to a state as its own rule asks. */
  isWithinTolerance<Name extends RoleName>({ device, role, state }: Change<Name>): boolean {
    const spec: RoleSpecs[Name] | undefined = this.rig?.devices[device].specs[role];
    return Boolean(spec && ROLE_RULES[role].holds?.(spec, state, this.state[device][role] as RoleStates[Name]));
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
    const state = copyData(await this.stateful(device, role).read());
    await this.acknowledge({ device, role, state });
    return state;
  }

  async set<Name extends RoleName>(change: Change<Name>): Promise<void> {
    const { device, role, state } = change;
    this.requireAllowed(change);
    const held = { device, role, state: copyData(await this.stateful(device, role).set(copyData(state))) };
    if (this.stopped.size > 0) this.stopped.delete(`${device} ${role}`);
    this.onSet?.(held);
    const mirroring = this.acknowledge(held);
    if (mirroring) await mirroring;
  }

  /** Has a device step through beams by itself. Gives each capture with the state that it was taken under. */
  async sweep(device: string, request: SweepRequest): Promise<{ samples: TimedSamples; state: RigState }[]> {
    const receiver = this.role(device, 'receiver');
    if (!receiver.sweep) throw new RangeError(`"${device}" has sweepStates, but its driver has no sweep`);
    const beams = request.states.map(({ phaseCodes, gainCodes }) => copyData({ phaseCodes, gainCodes }));
    const captures = await receiver.sweep(copyData(request)).catch(async (error: unknown) => {
      // It may have come part of the way.
      if (error instanceof BeamrigError && error.code === 'DEVICE_REFUSED') await this.read(device, 'beamformer');
      throw error;
    });
    const taken = [];
    for (const [index, state] of beams.entries()) {
      const held: Change = { device, role: 'beamformer', state };
      this.onSet?.(held);
      const mirroring = this.acknowledge(held);
      if (mirroring) await mirroring;
      taken.push({ samples: captures[index], state: this.state });
    }
    return taken;
  }

  /** Sets a role again if `makeSafe` has stopped it: a network analyser whose source is off would read only noise. */
  restart(device: string, role: RoleName): Promise<void> | undefined {
    const state = this.stopped.size > 0 && this.stopped.has(`${device} ${role}`) && this.state[device][role];
    return state ? this.set({ device, role, state }) : undefined;
  }

  async load(device: string, waveform: ComplexMatrix): Promise<void> {
    await this.role(device, 'transmitter').load(waveform);
    if (!this.isSimulated(device)) await this.scene?.mirror({ device, waveform });
  }

  /** Lets time pass on the twin's clock, and on the wall's where any device is real. */
  async wait(seconds: number, checkpoint?: () => Promise<void>): Promise<void> {
    if (seconds === 0) return;
    await this.scene?.advance(seconds);
    if (this.source !== 'twin') await sleepUnlessStopped(seconds, checkpoint);
  }

  /** Switches off the transmitters that are known to be on. */
  async silence(): Promise<void> {
    for (const [device, { transmitter }] of Object.entries(this.state)) {
      if (transmitter?.on) await this.set({ device, role: 'transmitter', state: { ...transmitter, on: false } });
    }
  }

  /** Tells every role to end its hazard, whichever of the others fail. Resolves with those that did fail. */
  async makeSafe(): Promise<Unsafe[]> {
    const unsafe: Unsafe[] = [];
    const end = async <Name extends RoleName>(device: string, name: Name, role: Roles[Name]): Promise<void> => {
      const hazard: Hazard<RoleStates[Name], Roles[Name]> | undefined = ROLE_RULES[name].hazard;
      if (!hazard) return;
      const known = this.state[device]?.[name];
      try {
        // The first try may only reveal that the session was lost.
        const state = copyData(await hazard.end(role, known).catch(() => hazard.end(role, known)));
        this.stopped.add(`${device} ${name}`);
        if (state && !isDeepStrictEqual(state, known)) this.noteSafe({ device, role: name, state });
      } catch (error) {
        unsafe.push({ device, activity: hazard.activity, reason: messageOf(error) });
      }
    };
    await Promise.all(
      [...this.devices].flatMap(([device, { roles }]) =>
        ROLE_NAMES.flatMap((name) => (roles[name] ? [end(device, name, roles[name])] : [])),
      ),
    );
    return unsafe;
  }

  /** Planning has checked what the settings show. This catches what a procedure works out as it goes. */
  requireAllowed(change: Change): void {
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

  private stateful<Name extends RoleName>(device: string, role: Name): Stateful<RoleStates[Name]> {
    return this.role(device, role);
  }

  /** The twin's scene may be what has failed, and safety must not wait for it. */
  private noteSafe(change: Change): void {
    this.onSet?.(change);
    this.acknowledge(change)?.catch(() => undefined);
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
