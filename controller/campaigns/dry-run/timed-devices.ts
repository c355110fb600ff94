import type { CampaignSource } from '../../../db/records.js';
import { travelS, type Position } from '../../../drivers/roles/positioner.js';
import type { CaptureRequest } from '../../../drivers/roles/receiver.js';
import type { Change, RoleName, Roles } from '../../../drivers/roles/roles.js';
import type { Rig } from '../../rig/rig.js';
import { Devices } from '../../open-rig/devices.js';
import type { Connections } from '../../open-rig/connections.js';
import type { Costs } from './costs.js';

const HOME: Position = { azimuthDeg: 0, elevationDeg: 0 };

/** A twin that passes for the rig's real devices, and adds up how long each step would take them. */
export class TimedDevices extends Devices {
  /** A twin's positioner is home at the start of each run, while a real one stays where it was left. */
  readonly positions = new Map<string, Position>();
  private current: Rig;
  private readonly real: readonly string[];

  constructor(
    connections: Connections,
    private planned: Rig,
    private readonly costs: Costs,
  ) {
    super(connections);
    this.current = unplugged(planned);
    const { devices, scene } = planned;
    this.real = scene.link ? [] : Object.keys(devices).filter((name) => devices[name].link);
  }

  override get source(): CampaignSource {
    if (this.real.length === 0) return 'twin';
    return this.real.length === Object.keys(this.current.devices).length ? 'hardware' : 'mixed';
  }

  override isSimulated(device: string): boolean {
    return !this.real.includes(device);
  }

  override adopt(rig: Rig): Promise<void> {
    if (rig !== this.planned) [this.planned, this.current] = [rig, unplugged(rig)];
    return super.adopt(this.current);
  }

  override async wait(seconds: number): Promise<void> {
    this.costs.settlingS += seconds;
    if (seconds > 0) await this.scene?.advance(seconds);
  }

  override async set<Name extends RoleName>(change: Change<Name>): Promise<void> {
    await super.set(change);
    const { device, state }: Change = change;
    const spec = this.current.devices[device].specs.positioner;
    if (!spec || !('azimuthDeg' in state)) return;
    this.costs.movingS += travelS(spec, this.positions.get(device) ?? HOME, state);
    this.positions.set(device, state);
  }

  override role<Name extends RoleName>(device: string, role: Name): Roles[Name] {
    const timed: { [Role in RoleName]?: () => Roles[Role] } = {
      receiver: () => this.timedReceiver(device, super.role(device, 'receiver')),
      meter: () => this.timedMeter(device, super.role(device, 'meter')),
    };
    return timed[role]?.() ?? super.role(device, role);
  }

  /** A capture that must start on a grid waits half a period of it on average. */
  private timedReceiver(device: string, receiver: Roles['receiver']): Roles['receiver'] {
    const secondsOf = (samples: number): number =>
      samples / (this.state[device].receiver?.sampleRateHz ?? this.current.sampleRateHz);
    const captureS = ({ samples, alignSamples = 1 }: CaptureRequest): number =>
      secondsOf(samples + (alignSamples - 1) / 2);
    const sweep = receiver.sweep?.bind(receiver);
    return {
      read: () => receiver.read(),
      set: (state) => receiver.set(state),
      capture: (request) => {
        this.costs.capturingS += captureS(request);
        return receiver.capture(request);
      },
      sweep:
        sweep &&
        ((request) => {
          this.costs.settlingS += request.states.length * secondsOf(request.settleSamples);
          this.costs.capturingS += request.states.length * captureS(request);
          return sweep(request);
        }),
    };
  }

  private timedMeter(device: string, meter: Roles['meter']): Roles['meter'] {
    return {
      read: () => meter.read(),
      set: (state) => meter.set(state),
      measure: () => {
        const sweep = this.state[device].meter;
        if (sweep) this.costs.capturingS += sweep.points / sweep.bandwidthHz;
        return meter.measure();
      },
    };
  }
}

export function unplugged(rig: Rig): Rig {
  const inMemory = { link: undefined, faults: undefined };
  const devices = Object.entries(rig.devices).map(([name, device]) => [name, { ...device, ...inMemory }] as const);
  return { ...rig, devices: Object.fromEntries(devices), scene: { ...rig.scene, ...inMemory } };
}
