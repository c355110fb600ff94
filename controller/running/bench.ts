import { setTimeout as sleep } from 'node:timers/promises';
import type { ComplexMatrix } from '../../core/arrays.js';
import { messageOf } from '../../core/errors.js';
import type { CampaignSource } from '../../db/records.js';
import type { Device } from '../../drivers/driver.js';
import type { Change, RigState, RoleName, Roles, RoleStates, Stateful } from '../../drivers/roles/roles.js';
import type { Scene } from '../../drivers/roles/scene.js';
import { twinConfigOf, type Rig } from '../files/rig.js';
import type { Connections } from './connections.js';

/** A rig's devices while they are connected, and the state that each last acknowledged. */
export class Bench {
  /** Replaced, never changed, so that a capture can keep it. */
  state: RigState = {};
  private readonly devices = new Map<string, Device>();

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

  /** What each device is, and the state that it is in. */
  get inventory(): object {
    return Object.fromEntries(
      [...this.devices].map(([name, { identity, simulated }]) => [
        name,
        { identity, simulated, state: this.state[name] },
      ]),
    );
  }

  /** Makes the twin match a sweep point's rig, checks that the devices do, and reads their states. Sets nothing. */
  async adopt(rig: Rig): Promise<void> {
    await this.scene?.configure(twinConfigOf(rig));
    for (const [name, connection] of this.connections.devices) {
      const device = await connection.identify(rig.devices[name].specs);
      this.devices.set(name, device);
      this.state = { ...this.state, [name]: {} };
      for (const role of Object.keys(device.roles) as RoleName[]) {
        await this.read(name, role);
      }
    }
  }

  role<Name extends RoleName>(device: string, role: Name): Roles[Name] {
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

  async set<Name extends RoleName>({ device, role, state }: Change<Name>): Promise<void> {
    const stateful: Stateful<RoleStates[Name]> = this.role(device, role);
    await this.acknowledge({ device, role, state: await stateful.set(state) });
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
    for (const off of this.transmittersOff()) if (this.state[off.device].transmitter?.on) await this.set(off);
  }

  /**
   * Tells every transmitter to switch off and every positioner to stop, whatever each was last known to do and
   * whichever of the others fail.
   *
   * @returns a sentence on each that may still be on or moving
   */
  async makeSafe(): Promise<string[]> {
    const silenced = this.transmittersOff().map(({ device, state }) =>
      insist(() => this.role(device, 'transmitter').set(state), `The transmitter "${device}" may still be on`),
    );
    const stopped = [...this.devices].flatMap(([device, { roles }]) => {
      const { positioner } = roles;
      return positioner ? [insist(() => positioner.stop(), `The positioner "${device}" may still be moving`)] : [];
    });
    return (await Promise.all([...silenced, ...stopped])).flat();
  }

  private transmittersOff(): Change<'transmitter'>[] {
    return Object.entries(this.state).flatMap(([device, { transmitter }]) =>
      transmitter ? [{ device, role: 'transmitter' as const, state: { ...transmitter, on: false } }] : [],
    );
  }

  private async acknowledge(change: Change): Promise<void> {
    const { device, role, state } = change;
    this.state = { ...this.state, [device]: { ...this.state[device], [role]: state } };
    if (!this.isSimulated(device)) await this.scene?.mirror(change);
  }
}

/** Tries twice, since the first try may only reveal that the session was lost. Gives the danger if both fail. */
async function insist(act: () => Promise<unknown>, danger: string): Promise<string[]> {
  try {
    await act().catch(act);
    return [];
  } catch (error) {
    return [`${danger}: ${messageOf(error)}`];
  }
}
