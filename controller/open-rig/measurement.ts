import { createHash } from 'node:crypto';
import { elementCount } from '../../core/antennas/geometry.js';
import type { ComplexMatrix } from '../../core/arrays.js';
import { requireWanted } from '../../core/checkpoint.js';
import { BeamrigError, type Warn } from '../../core/errors.js';
import { sha256Hex } from '../../core/hash.js';
import { copyData, type JsonObject } from '../../core/json.js';
import { Random } from '../../core/signal/random.js';
import { clippedShare } from '../../core/samples.js';
import { SERIES, type RunId, type RunSink } from '../../db/records.js';
import type { SweepRequest, TimedSamples } from '../../drivers/roles/receiver.js';
import { change, ROLE_NAMES, type Bound, type Change, type RigState } from '../../drivers/roles/roles.js';
import type { RunSeed, TruthSource } from '../../drivers/roles/scene.js';
import { asCarrier } from '../../drivers/roles/transmitter.js';
import { withOwnState, withPackedState } from '../procedures/capture-copy.js';
import { warnOfCalibrations } from './calibration-validity.js';
import type { Rig } from '../rig/rig.js';
import type { Fields } from '../metrics/metric.js';
import type { Parts } from '../rig/parts.js';
import { requireAllowedCarrier, requireTunable } from '../rig/limits.js';
import { warnOfWeights } from '../procedures/weights.js';
import { estimate } from '../procedures/estimating.js';
import type { EstimatorEntry } from '../procedures/estimator-entry.js';
import {
  checkRecording,
  type Capture,
  type Dataset,
  type IqRecording,
  type Recording,
  type Run,
} from '../procedures/procedure.js';
import type { Devices } from './devices.js';
import { move, startMove } from './moving.js';
import { excerpt, planTables, planSweeps, type TablePlan } from './tables.js';

/** Hashes join the digest in bunches, since each update costs as much as hashing a small capture. */
const DIGEST_AFTER_CHARACTERS = 4096;
/** From here on, the codes of a sweep's captures would take more memory than all else. */
const MIN_ELEMENTS_TO_PACK = 1024;

export interface MeasurementContext {
  readonly devices: Devices;
  readonly rig: Rig;
  readonly parts: Parts;
  readonly carrierHz: number;
  readonly run: RunSeed;
  /** Absent where nothing is logged. */
  readonly sink?: RunSink;
  /** Only the captures' digest is then logged. */
  readonly discardsCaptures?: boolean;
  /** Throws unless the states held through a `capture`. For work in which no check at the end of a run could undo it. */
  readonly confirmCapture?: () => Promise<void>;
  readonly warn: Warn;
  /** Called between steps. It throws if the work is to stop. */
  readonly checkpoint: () => Promise<void>;
}

/** One run on a rig's devices: it sets them, waits for them to settle, and stamps and logs each capture. */
export class Measurement implements Run {
  readonly random: Random;
  /** Those of `sequence`, for assembling. */
  readonly captures: Capture[] = [];
  /** The devices that have made any capture, kept or not. */
  readonly listeners = new Set<string>();
  /** What the procedure has added to the run's truth. */
  references: Fields = {};
  /** Of all captures so far. */
  count = 0;
  carrierHz: number;
  private readonly id: RunId;
  private readonly hashes = createHash('sha256');
  private readonly packsStates: boolean;
  private undigested = '';
  private startMs = performance.now();
  /** The last call of `transmit` for each device, since no state holds the waveform. */
  private readonly transmissions = new Map<string, Parameters<Run['transmit']>>();

  constructor(private readonly context: MeasurementContext) {
    const { seed, point, trial } = context.run;
    this.random = new Random(['procedure', seed, point, trial]);
    this.id = { point, trial };
    this.packsStates = Object.values(context.rig.devices).some(({ specs: { beamformer } }) => {
      return beamformer && elementCount(beamformer.geometry) >= MIN_ELEMENTS_TO_PACK;
    });
    this.carrierHz = context.carrierHz;
  }

  get trial(): number {
    return this.id.trial;
  }

  get state(): RigState {
    return copyData(this.context.devices.state);
  }

  /** Of the captures' hashes so far. */
  get digest(): string {
    return this.hashes.copy().update(this.undigested).digest('hex');
  }

  /** Puts the devices where every run starts, whatever the last one did. */
  async begin(): Promise<void> {
    const { devices, run, rig, warn } = this.context;
    warnOfCalibrations(rig, this.carrierHz, devices, warn);
    await devices.scene?.start(run);
    this.startMs = performance.now();
    await devices.silence();
    await devices.follow('rest', rig, this.carrierHz);
  }

  /** After a fault: asks the devices who they are, and puts them back into the states that they had. */
  async restore(wanted: RigState): Promise<void> {
    const { devices, rig } = this.context;
    await devices.identify(rig);
    await devices.silence();
    await devices.follow('rest', rig, this.carrierHz);
    const changes = Object.entries(wanted).flatMap(([device, states]) =>
      ROLE_NAMES.flatMap((role) =>
        role !== 'transmitter' && states[role] ? [{ device, role, state: states[role] }] : [],
      ),
    );
    await this.apply(changes.filter((each) => !devices.isWithinTolerance(each)));
    await this.transmitAgain(wanted);
  }

  async tune(carrierHz: number): Promise<void> {
    const { devices, rig, parts, warn } = this.context;
    requireAllowedCarrier(rig, carrierHz, ['carrierHz']);
    await requireTunable(rig, carrierHz, parts);
    warnOfCalibrations(rig, carrierHz, devices, warn);
    await devices.follow('tune', rig, carrierHz);
    this.carrierHz = carrierHz;
    await this.transmitAgain(devices.state);
  }

  async transmit(transmitter: Bound<'transmitter'>, waveform: ComplexMatrix, levelDb = 0): Promise<void> {
    const { devices, rig } = this.context;
    const { carrierOnly, powerDbm } = transmitter.spec;
    const played = carrierOnly ? asCarrier(waveform, rig.sampleRateHz) : { waveform, offsetHz: 0 };
    const on = change(transmitter, {
      on: true,
      carrierHz: this.carrierHz + played.offsetHz,
      powerDbm: powerDbm + levelDb,
    });
    devices.requireAllowed(on);
    await devices.load(transmitter.device, played.waveform);
    await devices.set(on);
    this.transmissions.set(transmitter.device, [transmitter, waveform, levelDb]);
  }

  async silence(transmitter: Bound<'transmitter'>): Promise<void> {
    const held = this.context.devices.state[transmitter.device].transmitter;
    if (held?.on) await this.context.devices.set(change(transmitter, { ...held, on: false }));
  }

  startMove({ device, state: target }: Change<'positioner'>): ReturnType<Run['startMove']> {
    const { devices, rig, checkpoint } = this.context;
    const spec = rig.devices[device].specs.positioner;
    if (!spec) throw new RangeError(`"${device}" is no positioner`);
    return startMove({ device, spec, target }, devices, checkpoint);
  }

  async makeSafe(): Promise<void> {
    const [unsafe] = await this.context.devices.makeSafe();
    if (!unsafe) return;
    const problem = `"${unsafe.device}" may still be ${unsafe.activity}. ${unsafe.reason}`;
    throw new BeamrigError({ code: 'NOT_SAFE', problem, cure: 'Switch it off by hand.' });
  }

  async apply(changes: readonly Change[], signal?: AbortSignal): Promise<void> {
    const { devices, rig, checkpoint } = this.context;
    await checkpoint();
    let settlingS = 0;
    for (const each of changes) {
      const { device, state } = each;
      warnOfWeights(each, this.context.warn);
      const spec = rig.devices[device].specs.positioner;
      if (spec && 'azimuthDeg' in state) await move({ device, spec, target: state, signal }, devices, checkpoint);
      else await devices.set(each);
      settlingS = Math.max(settlingS, this.settlingS(each));
    }
    if (settlingS > 0) await devices.wait(settlingS, checkpoint);
  }

  /** In a mixed rig the twin's clock is kept up with the wall's, so that its users move while real devices answer. */
  async now(): Promise<number> {
    const { scene, source } = this.context.devices;
    const twinS = (await scene?.now()) ?? 0;
    const wallS = (performance.now() - this.startMs) / 1000;
    if (scene && (source === 'twin' || twinS >= wallS)) return twinS;
    await scene?.advance(wallS - twinS);
    return wallS;
  }

  wait(seconds: number, signal?: AbortSignal): Promise<void> {
    const { devices, checkpoint } = this.context;
    return devices.wait(seconds, () => checkpoint().then(() => requireWanted(signal)));
  }

  async sequence(tag: string, steps: readonly (readonly Change[])[], recording: Recording): Promise<Capture[]> {
    checkRecording(recording);
    const { devices, rig } = this.context;
    const isIq = 'receiver' in recording;
    const plan = isIq && planTables(steps, recording, rig);
    if (plan) return this.runTables(tag, plan, recording);
    const [record, device] = [this.recorder(recording), deviceOf(recording)];
    const captures: Capture[] = [];
    for (const part of isIq ? planSweeps(steps, recording, rig) : steps) {
      if ('states' in part) {
        for (const { samples, state } of await this.sweep(device, part))
          await this.keep(stamp(samples, device, tag, state), captures);
      } else {
        await this.apply(part);
        await this.keep(stamp(await record(), device, tag, devices.state), captures);
      }
    }
    return captures;
  }

  async capture(tag: string, recording: Recording, { log = true } = {}): Promise<Capture> {
    const { checkpoint, confirmCapture } = this.context;
    checkRecording(recording);
    await checkpoint();
    const capture = stamp(await this.recorder(recording)(), deviceOf(recording), tag, this.context.devices.state);
    if (confirmCapture) await confirmCapture();
    if (log) await this.save(capture);
    return withOwnState(capture);
  }

  async stream(tag: string, count: number, recording: Recording): Promise<void> {
    for (let index = 0; index < count; index++) await this.capture(tag, recording);
  }

  async logMetric(name: string, value: number): Promise<void> {
    await this.context.sink?.write({ type: 'metric', run: this.id, metric: { estimator: 'measured', name, value } });
  }

  async logSeries(timeS: number, values: Readonly<Record<string, number>>): Promise<void> {
    for (const [name, value] of Object.entries({ timeS, ...values })) await this.logMetric(SERIES + name, value);
  }

  forgetCaptures(): void {
    this.captures.length = 0;
  }

  addReferences(values: Fields): void {
    this.references = { ...this.references, ...values };
  }

  truthFor(listener: string): TruthSource | undefined {
    const { devices } = this.context;
    return devices.isSimulated(listener) ? devices.scene : undefined;
  }

  warn(code: string, message: string): void {
    this.context.warn(code, message);
  }

  loadPolicy(name: string): Promise<unknown> {
    return this.context.parts.policies.load(name);
  }

  async branch(name: string): Promise<void> {
    await this.context.devices.scene?.branch(name);
  }

  async estimate(entry: EstimatorEntry, dataset: Dataset): Promise<Fields | undefined> {
    const { parts, warn, sink, discardsCaptures } = this.context;
    // What was measured must reach the log, however long the estimator takes.
    if (!discardsCaptures) sink?.flush?.();
    return (await estimate(entry, dataset, { catalog: parts.estimators, warn })).result;
  }

  private async transmitAgain(state: RigState): Promise<void> {
    for (const [device, call] of [...this.transmissions])
      if (state[device].transmitter?.on) await this.transmit(...call);
  }

  private recorder(recording: Recording): () => Promise<TimedSamples> {
    const { devices } = this.context;
    if ('meter' in recording) {
      const { device } = recording.meter;
      const measure = (): Promise<TimedSamples> => devices.role(device, 'meter').measure();
      return () => devices.restart(device, 'meter')?.then(measure) ?? measure();
    }
    const { receiver, ...request } = recording;
    const capture = (): Promise<TimedSamples> => devices.role(receiver.device, 'receiver').capture(request);
    if (receiver.spec.staleCaptures === 0) return capture;
    return async () => {
      for (let stale = 0; stale < receiver.spec.staleCaptures; stale++) await capture();
      return capture();
    };
  }

  /** Captures one turn of each table, and keeps what each pattern's step would have given. */
  private async runTables(tag: string, plan: TablePlan, { receiver, samples }: IqRecording): Promise<Capture[]> {
    const { devices, checkpoint } = this.context;
    const { device, tables, settleSamples } = plan;
    const sampleRateHz = devices.state[receiver.device].receiver?.sampleRateHz ?? this.context.rig.sampleRateHz;
    const captures: Capture[] = [];
    for (const running of tables) {
      const { table, dwellSamples } = running;
      const turn = table.length * dwellSamples;
      await checkpoint();
      await devices.set({ device, role: 'surface', state: running });
      const whole = await this.recorder({ receiver, samples: turn, alignSamples: turn })();
      await devices.set({ device, role: 'surface', state: { codes: table[table.length - 1] } });
      for (const [index, codes] of table.entries()) {
        const part = excerpt(whole, index * dwellSamples + settleSamples, samples, sampleRateHz);
        const state = { ...devices.state, [device]: { ...devices.state[device], surface: { codes: [...codes] } } };
        await this.keep(stamp(part, receiver.device, tag, state), captures);
      }
    }
    return captures;
  }

  private async sweep(device: string, request: SweepRequest): ReturnType<Devices['sweep']> {
    const { devices, checkpoint, warn } = this.context;
    await checkpoint();
    for (const state of request.states) warnOfWeights({ device, role: 'beamformer', state }, warn);
    return devices.sweep(device, request);
  }

  private settlingS({ device, role }: Change): number {
    const spec = this.context.rig.devices[device].specs[role];
    return spec && 'settleS' in spec ? spec.settleS : 0;
  }

  /** @param given the procedure's own list */
  private keep(capture: Capture, given: Capture[]): Promise<void> | undefined {
    given.push(withOwnState(capture));
    this.captures.push(this.packsStates ? withPackedState(capture) : capture);
    return this.save(capture);
  }

  private save(capture: Capture): Promise<void> | undefined {
    const { devices, sink, discardsCaptures } = this.context;
    const { dtype, shape, scale, unit, data, timeS, device, tag } = capture;
    devices.requireRunning();
    this.listeners.add(device);
    const [seq, sha256, state] = [this.count++, sha256Hex(data), capture.state as JsonObject];
    this.digestSoon(sha256);
    this.warnOfClipping(capture);
    if (discardsCaptures) return undefined;
    const record = { dtype, shape, scale, unit, data, timeS, device, tag, state, seq, sha256 };
    return sink?.write({ type: 'capture', run: this.id, capture: record });
  }

  private digestSoon(sha256: string): void {
    this.undigested += sha256;
    if (this.undigested.length < DIGEST_AFTER_CHARACTERS) return;
    this.hashes.update(this.undigested);
    this.undigested = '';
  }

  private warnOfClipping(capture: Capture): void {
    const share = clippedShare(capture);
    if (share === 0) return;
    const { device, tag } = capture;
    const percent = Number((100 * share).toPrecision(2));
    this.context.warn(
      `CLIPPING:${device}`,
      `"${device}" clipped ${percent}% of the values in a "${tag}" capture. Lower devices.${device}.receiver.gainDb.`,
    );
  }
}

function deviceOf(recording: Recording): string {
  return ('meter' in recording ? recording.meter : recording.receiver).device;
}

/** Field by field, because a spread that adds fields takes longer than the rest of a step. */
function stamp(samples: TimedSamples, device: string, tag: string, state: RigState): Capture {
  const { dtype, shape, scale, unit, data, timeS } = samples;
  return { dtype, shape, scale, unit, data, timeS, device, tag, state };
}
