import { slice, valueAt, type ComplexVector } from '../core/arrays.js';
import type { Complex } from '../core/complex.js';
import { scale } from '../core/elementwise.js';
import { copyData } from '../core/json.js';
import type { FeedbackLevels } from '../core/signal/feedback.js';
import type { OfdmFormat } from '../core/signal/ofdm.js';
import { dbToAmplitude, phasor } from '../core/portable-math.js';
import { Random } from '../core/signal/random.js';
import { sourceOf } from '../drivers/roles/meter.js';
import type { Change, RoleName, RoleSpecs, RoleStates } from '../drivers/roles/roles.js';
import { BEACON, type RunSeed, type SceneTruth, type TruthQuery } from '../drivers/roles/scene.js';
import { lightBeacon } from './beacon.js';
import { withBeacon, type TwinConfig, type TwinDevice } from './config.js';
import type { AntennaArray } from './hardware/antenna-array.js';
import { drawClock, nextTick, sceneSample, SHARED_CLOCK, windowOf, type Clock } from './hardware/clock.js';
import { CommandDelay } from './hardware/command-delay.js';
import { MeterHardware, type Air } from './hardware/meter.js';
import { PositionerHardware } from './hardware/positioner.js';
import { ReceiverHardware } from './hardware/receiver.js';
import { SurfaceHardware } from './hardware/surface.js';
import { TransmitterHardware } from './hardware/transmitter.js';
import { buildArrays, mountArrays } from './nodes.js';
import type { Emission } from './scene/emission.js';
import { reciprocal } from './scene/reciprocity.js';
import type { Reflector } from './scene/reflector.js';
import { Renderer, type Ray, type Window } from './scene/renderer.js';
import type { SceneContext, SceneKind } from './scene/scene.js';
import { Timeline } from './timeline.js';
import { truthOf } from './truth.js';

const MAX_CAPTURE_VALUES = 1 << 26;

interface Registers<State> {
  readonly state: State;
  set(state: State, timeline: Timeline): void;
}

export interface SimulatedCapture {
  readonly startSample: number;
  readonly data: Uint8Array;
}

export interface SimulatedReport extends FeedbackLevels {
  readonly startSample: number;
}

export interface SimulatedReading {
  readonly timeS: number;
  /** A power in dB, or each point's S21 with its parts side by side. */
  readonly values: Float64Array;
}

/** Between two antennas: what passes no surface, and what passes each element of one for a reflection of 1. */
export interface SurfaceChannel {
  readonly direct: Complex;
  readonly cascade: ComplexVector;
}

/** The simulated hardware of one rig, and the air between it. Emulators act on this, whatever their protocol. */
export class World {
  timeline!: Timeline;
  private renderer!: Renderer;
  private context!: SceneContext;
  private readonly arrays: ReadonlyMap<string, AntennaArray>;
  private readonly receivers = new Map<string, ReceiverHardware>();
  private readonly transmitters = new Map<string, TransmitterHardware>();
  private readonly surfaces = new Map<string, SurfaceHardware>();
  private readonly meters = new Map<string, MeterHardware>();
  private readonly positioners = new Map<string, PositionerHardware>();
  private readonly delays = new Map<string, CommandDelay>();
  private readonly clocks = new Map<string, Clock>();

  constructor(
    readonly config: TwinConfig,
    private readonly sceneKind: SceneKind,
  ) {
    const errors = new Random(['hardware', config.seed]);
    const devices = withBeacon(config);
    this.arrays = buildArrays({ ...config, devices }, errors);
    for (const [name, device] of Object.entries(devices)) this.install(name, device, errors);
    this.start({ seed: 0, point: 0, trial: 0 });
  }

  start(run: RunSeed): void {
    const { carrierHz, sampleRateHz, devices, scene, fileData } = this.config;
    // The first point is drawn alike either way, since a reference state is always measured in its scene.
    const key = [run.seed, run.trial, ...(run.draws === 'independent' && run.point > 0 ? [run.point] : [])];
    for (const positioner of this.positioners.values()) positioner.reset();
    mountArrays(this.arrays, this.positioners);
    for (const array of this.arrays.values()) array.age(run.ordinal ?? 0);
    for (const [name, { specs, impairments }] of Object.entries(devices)) {
      if (!specs.receiver) continue;
      this.clocks.set(name, drawClock(impairments, sampleRateHz, new Random(['clock', ...key, name])));
    }
    if (scene.beacon) lightBeacon(this.transmitter(BEACON), scene.beacon, new Random(['beacon', ...key]));
    const [table] = this.positioners.values();
    this.context = { trial: run.trial, carrierHz, sampleRateHz, position: table && (() => table.state) };
    const draw = this.sceneKind.draw(scene.settings, new Random(['scene', ...key]), this.context, fileData?.scene);
    this.renderer = new Renderer(reciprocal(draw, devices), this.context, scene.blockages);
    this.timeline = new Timeline(run);
  }

  get nowS(): number {
    return this.timeline.nowSamples / this.config.sampleRateHz;
  }

  /** Rounds up to whole samples, but not for the last bit of a product that is whole on paper. */
  advance(seconds: number): void {
    this.timeline.nowSamples += Math.max(0, Math.ceil(seconds * this.config.sampleRateHz - 1e-6));
  }

  spec<Name extends RoleName>(device: string, role: Name): RoleSpecs[Name] {
    return present<RoleSpecs[Name]>(this.config.devices[device]?.specs[role], device, role);
  }

  read<Name extends RoleName>(device: string, role: Name): RoleStates[Name] {
    return this.registers(device, role).state;
  }

  /** Gives the state that the hardware then holds. It takes a copy, since an emulator may change its own object later. */
  set<Name extends RoleName>({ device, role, state }: Change<Name>): RoleStates[Name] {
    const registers = this.registers(device, role);
    if (role === 'surface' || role === 'beamformer') this.delays.get(device)?.pass(this.timeline);
    registers.set(copyData(state), this.timeline);
    return this.read(device, role);
  }

  transmitter(name: string): TransmitterHardware {
    return present(this.transmitters.get(name), name, 'transmitter');
  }

  positioner(name: string): PositionerHardware {
    return present(this.positioners.get(name), name, 'positioner');
  }

  surface(name: string): SurfaceHardware {
    return present(this.surfaces.get(name), name, 'surface');
  }

  /** As the run starts, with the positioners where they now stand. */
  surfaceChannel(names: readonly [from: string, via: string, to: string], frequencyHz: number): SurfaceChannel {
    const nodes = names.map((name) => this.array(name));
    return {
      direct: valueAt(this.renderer.response(nodes[0], nodes[2], frequencyHz, 0, 0), 0),
      cascade: slice(this.renderer.cascade(nodes, frequencyHz, 0, 0), 0),
    };
  }

  capture(name: string, samples: number, alignSamples: number): SimulatedCapture {
    const receiver = present(this.receivers.get(name), name, 'receiver');
    const { array } = receiver.design;
    const { carrierHz } = receiver.state;
    const maxSamples = Math.floor(MAX_CAPTURE_VALUES / array.positionsM.length);
    if (samples < 1 || samples > maxSamples)
      throw new RangeError(`a capture has 1 to ${maxSamples} samples, not ${samples}`);

    const { timeline, renderer } = this;
    const clock = this.clock(name);
    const startSample = nextTick(clock, timeline.nowSamples, Math.max(alignSamples, 1));
    const window = windowOf(clock, startSample, samples, array, carrierHz);
    timeline.nowSamples = Math.ceil(window.startSample);
    const arriving = this.rays(window).concat(this.leakage(name, window));
    const rays =
      clock === SHARED_CLOCK
        ? arriving
        : arriving.map((ray) => ({ ...ray, response: scale(ray.response, phasor(-clock.phaseTurns)) }));
    const data = receiver.capture({ rays, samples, carrierHz, noisePower: renderer.scene.noisePower }, timeline);
    timeline.nowSamples = Math.max(timeline.nowSamples + samples, Math.ceil(sceneSample(clock, startSample + samples)));
    return { startSample, data };
  }

  /** A capture that the receiver demodulates and quantises itself. */
  report(name: string, samples: number, alignSamples: number, format: OfdmFormat): SimulatedReport {
    const reporter = present(this.receivers.get(name)?.reporter, name, 'user with feedbackBits');
    const { startSample, data } = this.capture(name, samples, alignSamples);
    return { startSample, ...reporter.report(data, format, this.timeline) };
  }

  measure(name: string): SimulatedReading {
    const meter = present(this.meters.get(name), name, 'meter');
    const { timeline, renderer } = this;
    const [to, startSample, reflectors] = [meter.design.array, timeline.nowSamples, this.reflectors()];
    const air: Air = {
      noisePower: renderer.scene.noisePower,
      signals: (carrierHz) => {
        const samples = Math.max(1, ...this.emissions(to).map(({ periods }) => periods[0].shape[1]));
        return { rays: this.rays({ to, carrierHz, startSample, step: 1, samples }), samples };
      },
      tone: (frequencyHz, sample) => renderer.tone(this.array(sourceOf(name)), to, reflectors, frequencyHz, sample),
    };
    return { timeS: startSample / this.config.sampleRateHz, values: meter.measure(air, timeline) };
  }

  truth(query: TruthQuery): SceneTruth {
    const { from, to, via } = query;
    const surface = via === undefined ? undefined : this.surface(via);
    const link = { from: this.sender(from), to: this.array(to), surface, clock: this.clock(to) };
    const truth = truthOf(query, link, this.renderer);
    return from === BEACON ? { ...truth, toneHz: this.transmitter(BEACON).state.carrierHz } : truth;
  }

  private install(name: string, { specs, impairments }: TwinDevice, errors: Random): void {
    const { receiver, transmitter, surface, meter, positioner } = specs;
    const { carrierHz, sampleRateHz } = this.config;
    const [node, common] = [this.array(name), { name, impairments, carrierHz, sampleRateHz }];
    this.delays.set(name, new CommandDelay(common));
    if (transmitter) this.transmitters.set(name, new TransmitterHardware(transmitter, this.sender(name), carrierHz));
    if (receiver) {
      const design = { ...common, spec: receiver, array: this.array(receiver.behind ?? name) };
      this.receivers.set(name, new ReceiverHardware(design, errors.fork(name, 'receiver')));
    }
    if (surface) {
      this.surfaces.set(name, new SurfaceHardware({ ...common, spec: surface, node }, errors.fork(name, 'surface')));
    }
    if (meter)
      this.meters.set(name, new MeterHardware({ ...common, spec: meter, array: this.array(meter.behind ?? name) }));
    if (positioner) {
      const onMove = (): void => {
        mountArrays(this.arrays, this.positioners);
        this.renderer = new Renderer(this.renderer.scene, this.context, this.config.scene.blockages);
      };
      this.positioners.set(name, new PositionerHardware({ ...common, spec: positioner, base: node.restFrame, onMove }));
    }
  }

  private rays(window: Window): Ray[] {
    const reflectors = this.reflectors();
    let rays: Ray[] = [];
    for (const emission of this.emissions(window.to)) {
      if (isInBand(emission, window, this.config.sampleRateHz))
        rays = rays.concat(this.renderer.rays(emission, window, reflectors));
    }
    return rays;
  }

  /** What passes from a radio's transmitter to its receiver without going on the air. */
  private leakage(name: string, window: Window): Ray[] {
    const { leakageDb } = this.config.devices[name].impairments;
    if (leakageDb === undefined) return [];
    const emission = this.transmitter(name).emission();
    const isHeard = emission && isInBand(emission, window, this.config.sampleRateHz);
    return isHeard ? [this.renderer.leak(emission, window, dbToAmplitude(leakageDb))] : [];
  }

  /** An array does not hear itself. */
  private emissions(listener: Window['to']): Emission[] {
    const emissions: Emission[] = [];
    for (const transmitter of this.transmitters.values()) {
      const emission = transmitter.emission();
      if (emission && emission.from !== listener) emissions.push(emission);
    }
    return emissions;
  }

  private reflectors(): Reflector[] {
    return [...this.surfaces.values()].map((surface) => surface.reflector(this.timeline));
  }

  private clock(device: string): Clock {
    return this.clocks.get(device) ?? SHARED_CLOCK;
  }

  private registers<Name extends RoleName>(device: string, role: Name): Registers<RoleStates[Name]> {
    const byRole: { [Role in RoleName]?: Registers<RoleStates[Role]> } = {
      beamformer: this.arrays.get(device)?.shifters,
      receiver: this.receivers.get(device),
      transmitter: this.transmitters.get(device),
      surface: this.surfaces.get(device),
      meter: this.meters.get(device),
      positioner: this.positioners.get(device),
    };
    return present<Registers<RoleStates[Name]>>(byRole[role], device, role);
  }

  private sender(name: string): AntennaArray {
    return this.array(this.config.devices[name]?.specs.transmitter?.separateAntenna ? sourceOf(name) : name);
  }

  private array(name: string): AntennaArray {
    return present(this.arrays.get(name), name, 'device');
  }
}

/** A receiver's filter stops what lies wholly outside its band. A constant waveform has no width of its own. */
function isInBand({ carrierHz, periods }: Emission, window: Window, sampleRateHz: number): boolean {
  const widthHz = periods[0].shape[1] === 1 ? 0 : sampleRateHz;
  return Math.abs(carrierHz - window.carrierHz) <= (sampleRateHz + widthHz) / 2;
}

function present<Part>(part: Part | undefined, name: string, role: string): Part {
  if (part === undefined) throw new RangeError(`the twin has no ${role} "${name}"`);
  return part;
}
