import { reshape, stack } from '../core/arrays.js';
import { Random } from '../core/random.js';
import { antennasOf, type Change, type RoleName, type RoleStates } from '../drivers/roles/roles.js';
import type { RunSeed, SceneTruth, TruthQuery } from '../drivers/roles/scene.js';
import type { TwinConfig } from './config.js';
import { AntennaArray } from './hardware/antenna-array.js';
import { ReceiverHardware } from './hardware/receiver.js';
import { TransmitterHardware } from './hardware/transmitter.js';
import { Renderer } from './scene/renderer.js';
import type { SceneKind } from './scene/scene.js';
import { Timeline } from './timeline.js';

const MOST_CAPTURE_VALUES = 1 << 26;

interface Registers<State> {
  readonly state: State;
  set(state: State, timeline: Timeline): void;
}

export interface SimulatedCapture {
  readonly startSample: number;
  readonly data: Uint8Array;
}

/** The simulated hardware of one rig, and the air between it. Emulators act on this, whatever their protocol. */
export class World {
  timeline!: Timeline;
  private renderer!: Renderer;
  private readonly arrays = new Map<string, AntennaArray>();
  private readonly receivers = new Map<string, ReceiverHardware>();
  private readonly transmitters = new Map<string, TransmitterHardware>();

  constructor(
    readonly config: TwinConfig,
    private readonly sceneKind: SceneKind,
  ) {
    const { devices, carrierHz, sampleRateHz, seed } = config;
    const errors = new Random(['hardware', seed]);
    for (const [name, { specs, impairments }] of Object.entries(devices)) {
      const design = { name, antennas: antennasOf(specs), beamformer: specs.beamformer, impairments, sampleRateHz };
      this.arrays.set(name, new AntennaArray(design, errors.fork(name, 'elements')));
    }
    for (const [name, { specs, impairments }] of Object.entries(devices)) {
      const { receiver, transmitter } = specs;
      if (transmitter) this.transmitters.set(name, new TransmitterHardware(transmitter, this.array(name), carrierHz));
      if (receiver) {
        const array = this.array(receiver.behind ?? name);
        const design = { name, spec: receiver, impairments, array, carrierHz, sampleRateHz };
        this.receivers.set(name, new ReceiverHardware(design, errors.fork(name, 'receiver')));
      }
    }
    this.start({ seed: 0, point: 0, trial: 0 });
  }

  start(run: RunSeed): void {
    const { carrierHz, sampleRateHz } = this.config;
    const context = { trial: run.trial, carrierHz, sampleRateHz };
    const scene = this.sceneKind.draw(this.config.scene.settings, new Random(['scene', run.seed, run.trial]), context);
    this.renderer = new Renderer(scene, sampleRateHz);
    this.timeline = new Timeline(run);
  }

  /** Rounds up to whole samples, but not for the last bit of a product that is whole on paper. */
  advance(seconds: number): void {
    this.timeline.nowSamples += Math.max(0, Math.ceil(seconds * this.config.sampleRateHz - 1e-6));
  }

  read<Name extends RoleName>(device: string, role: Name): RoleStates[Name] {
    return this.registers(device, role).state;
  }

  /** Gives the state that the hardware then holds. */
  set<Name extends RoleName>({ device, role, state }: Change<Name>): RoleStates[Name] {
    this.registers(device, role).set(state, this.timeline);
    return this.read(device, role);
  }

  transmitter(name: string): TransmitterHardware {
    return present(this.transmitters.get(name), name, 'transmitter');
  }

  capture(name: string, samples: number, alignSamples: number): SimulatedCapture {
    const receiver = present(this.receivers.get(name), name, 'receiver');
    const { array } = receiver.design;
    const { carrierHz } = receiver.state;
    const mostSamples = Math.floor(MOST_CAPTURE_VALUES / array.positionsM.length);
    if (samples < 1 || samples > mostSamples)
      throw new RangeError(`a capture has 1 to ${mostSamples} samples, not ${samples}`);

    const { timeline, renderer } = this;
    const grid = Math.max(alignSamples, 1);
    const startSample = (timeline.nowSamples = Math.ceil(timeline.nowSamples / grid) * grid);
    const rays = [...this.transmitters.values()]
      .flatMap((transmitter) => transmitter.emission() ?? [])
      .filter(({ from }) => from !== array)
      .flatMap((emission) => renderer.rays(emission, { to: array, carrierHz, startSample, samples }));
    const data = receiver.capture({ rays, samples, carrierHz, noisePower: renderer.scene.noisePower }, timeline);
    timeline.nowSamples += samples;
    return { startSample, data };
  }

  truth({ carrierHz, timesS, offsetsHz, withoutPaths, ...link }: TruthQuery): SceneTruth {
    const [from, to] = [this.array(link.from), this.array(link.to)];
    const responses = timesS.flatMap((timeS) =>
      offsetsHz.map((offsetHz) => this.renderer.response(from, to, carrierHz, offsetHz, timeS)),
    );
    return {
      paths: withoutPaths ? [] : this.renderer.paths(from, to, timesS[0]),
      channel: reshape(stack(responses), [timesS.length, offsetsHz.length, ...responses[0].shape]),
      noisePower: this.renderer.scene.noisePower,
      statistics: this.renderer.scene.statistics?.(from, to),
    };
  }

  private registers<Name extends RoleName>(device: string, role: Name): Registers<RoleStates[Name]> {
    const byRole: { [Role in RoleName]?: Registers<RoleStates[Role]> } = {
      beamformer: this.arrays.get(device)?.shifters,
      receiver: this.receivers.get(device),
      transmitter: this.transmitters.get(device),
    };
    return present<Registers<RoleStates[Name]>>(byRole[role], device, role);
  }

  private array(name: string): AntennaArray {
    return present(this.arrays.get(name), name, 'device');
  }
}

function present<Part>(part: Part | undefined, name: string, role: string): Part {
  if (part === undefined) throw new RangeError(`the twin has no ${role} "${name}"`);
  return part;
}
