import { createHash } from 'node:crypto';
import type { ComplexMatrix } from '../../core/arrays.js';
import type { Catalog } from '../../core/catalog.js';
import type { Warn } from '../../core/errors.js';
import { sha256Hex } from '../../core/hash.js';
import type { JsonObject } from '../../core/json.js';
import { Random } from '../../core/random.js';
import type { CaptureRecord } from '../../db/records.js';
import { restingState } from '../../drivers/roles/beamformer.js';
import type { TimedSamples } from '../../drivers/roles/receiver.js';
import { change, type Bound, type Change, type RigState } from '../../drivers/roles/roles.js';
import type { RunSeed } from '../../drivers/roles/scene.js';
import { uniformPattern } from '../../drivers/roles/surface.js';
import { asCarrier } from '../../drivers/roles/transmitter.js';
import type { Estimator } from '../../estimators/estimator.js';
import type { Fields } from '../metrics/metric.js';
import type { PointPlan } from '../planning/point.js';
import { warnOfWeights } from '../plugin-weights.js';
import type { EstimatorEntry } from '../procedures/estimator-entry.js';
import { checkRecording, type Capture, type Dataset, type IqRecording, type Recording, type Run } from '../procedures/procedure.js';
import type { Bench } from './devices.js';
import { clippedShare } from './clipping.js';
import { estimate } from '../running/estimating.js';
import { move } from './moving.js';
import { excerpt, planTables, type TablePlan } from './tables.js';

/** Hashes join the digest in bunches, since each update costs as much as hashing a small capture. */
const DIGEST_AFTER_CHARACTERS = 4096;

export interface MeasurementContext {
  readonly bench: Bench;
  readonly point: PointPlan;
  readonly run: RunSeed;
  readonly estimators: Catalog<Estimator>;
  /** Absent where the captures are not kept. */
  readonly save?: (capture: CaptureRecord) => Promise<void>;
  /** Called before an estimator, so that what was saved reaches the log however long that takes. */
  readonly flush?: () => void;
  readonly warn: Warn;
  /** Called between steps. It throws if the campaign is to stop. */
  readonly checkpoint: () => Promise<void>;
}

/** The runner's side of one run: it steps the devices for a procedure, and stamps and saves each capture. */
export class Measurement implements Run {
  readonly random: Random;
  /** Those of `sequence`, for assembling. */
  readonly captures: Capture[] = [];
  /** Of all captures so far. */
  count = 0;
  private readonly hashes = createHash('sha256');
  private undigested = '';

  constructor(private readonly context: MeasurementContext) {
    const { seed, point, trial } = context.run;
    this.random = new Random(['procedure', seed, point, trial]);
  }

  /** Of the captures' hashes so far. */
  get digest(): string {
    return this.hashes.copy().update(this.undigested).digest('hex');
  }

  /** Puts the bench where every run starts, whatever the last one did. */
  async begin(): Promise<void> {
    const { bench, run, point } = this.context;
    const { rig, carrierHz } = point;
    await bench.scene?.start(run);
    await bench.silence();
    for (const [device, { specs }] of Object.entries(rig.devices)) {
      const { beamformer, receiver, meter, surface, positioner } = specs;
      if (beamformer?.ifHz || beamformer?.writeOnly) {
        await bench.role(device, 'beamformer').tune?.(carrierHz);
        await bench.set({ device, role: 'beamformer', state: restingState(beamformer) });
        await bench.wait(beamformer.settleS);
      }
      if (receiver) {
        const state = { carrierHz, sampleRateHz: rig.sampleRateHz, gainDb: receiver.gainDb };
        await bench.set({ device, role: 'receiver', state });
      }
      if (meter) {
        const { spanHz, points, bandwidthHz, powerDbm } = meter;
        await bench.set({
          device,
          role: 'meter',
          state: { centerHz: carrierHz, spanHz, points, bandwidthHz, powerDbm },
        });
      }
      if (surface) await bench.set({ device, role: 'surface', state: { codes: uniformPattern(surface, 0) } });
      if (positioner) await bench.read(device, 'positioner');
    }
  }

  async transmit(transmitter: Bound<'transmitter'>, waveform: ComplexMatrix, levelDb = 0): Promise<void> {
    const { bench } = this.context;
    const { carrierHz, rig } = this.context.point;
    const { carrierOnly, powerDbm } = transmitter.spec;
    const played = carrierOnly ? asCarrier(waveform, rig.sampleRateHz) : { waveform, offsetHz: 0 };
    await bench.load(transmitter.device, played.waveform);
    await bench.set(
      change(transmitter, { on: true, carrierHz: carrierHz + played.offsetHz, powerDbm: powerDbm + levelDb }),
    );
  }

  async silence(transmitter: Bound<'transmitter'>): Promise<void> {
    const { bench } = this.context;
    const held = bench.state[transmitter.device].transmitter;
    if (held?.on) await bench.set(change(transmitter, { ...held, on: false }));
  }

  async apply(changes: readonly Change[]): Promise<void> {
    const { bench, point, checkpoint } = this.context;
    await checkpoint();
    let settlingS = 0;
    for (const each of changes) {
      const { device, state } = each;
      warnOfWeights(each, this.context.warn);
      const spec = point.rig.devices[device].specs.positioner;
      if (spec && 'azimuthDeg' in state) await move({ device, spec, target: state }, bench, checkpoint);
      else await bench.set(each);
      settlingS = Math.max(settlingS, this.settlingS(each));
    }
    if (settlingS > 0) await bench.wait(settlingS);
  }

  async sequence(tag: string, steps: readonly (readonly Change[])[], recording: Recording): Promise<Capture[]> {
    checkRecording(recording);
    if ('receiver' in recording) {
      const plan = planTables(steps, recording, this.context.point.rig);
      if (plan) return this.runTables(tag, plan, recording);
    }
    const record = this.recorder(recording);
    const captures: Capture[] = [];
    for (const step of steps) {
      await this.apply(step);
      const capture = stamp(await record(), deviceOf(recording), tag, this.context.bench.state);
      captures.push(capture);
      await this.keep(capture);
    }
    return captures;
  }

  async stream(tag: string, count: number, recording: Recording): Promise<void> {
    checkRecording(recording);
    const record = this.recorder(recording);
    for (let index = 0; index < count; index++) {
      await this.context.checkpoint();
      await this.save(stamp(await record(), deviceOf(recording), tag, this.context.bench.state));
    }
  }

  async branch(name: string): Promise<void> {
    await this.context.bench.scene?.branch(name);
  }

  async estimate(entry: EstimatorEntry, dataset: Dataset): Promise<Fields | undefined> {
    const { estimators: catalog, warn } = this.context;
    this.context.flush?.();
    return (await estimate(entry, dataset, { catalog, warn })).result;
  }

  private recorder(recording: Recording): () => Promise<TimedSamples> {
    const { bench } = this.context;
    if ('meter' in recording) return () => bench.role(recording.meter.device, 'meter').measure();
    const { receiver, ...request } = recording;
    const capture = (): Promise<TimedSamples> => bench.role(receiver.device, 'receiver').capture(request);
    if (receiver.spec.staleCaptures === 0) return capture;
    return async () => {
      for (let stale = 0; stale < receiver.spec.staleCaptures; stale++) await capture();
      return capture();
    };
  }

  /** Captures one turn of each table, and keeps what each pattern's step would have given. */
  private async runTables(tag: string, plan: TablePlan, { receiver, samples }: IqRecording): Promise<Capture[]> {
    const { bench, checkpoint } = this.context;
    const { device, tables, settleSamples } = plan;
    const sampleRateHz = bench.state[receiver.device].receiver?.sampleRateHz ?? this.context.point.rig.sampleRateHz;
    const captures: Capture[] = [];
    for (const running of tables) {
      const { table, dwellSamples } = running;
      const turn = table.length * dwellSamples;
      await checkpoint();
      await bench.set({ device, role: 'surface', state: running });
      const whole = await this.recorder({ receiver, samples: turn, alignSamples: turn })();
      await bench.set({ device, role: 'surface', state: { codes: table[table.length - 1] } });
      for (const [index, codes] of table.entries()) {
        const part = excerpt(whole, index * dwellSamples + settleSamples, samples, sampleRateHz);
        const state = { ...bench.state, [device]: { ...bench.state[device], surface: { codes } } };
        const capture = stamp(part, receiver.device, tag, state);
        captures.push(capture);
        await this.keep(capture);
      }
    }
    return captures;
  }

  private settlingS({ device, role }: Change): number {
    const spec = this.context.point.rig.devices[device].specs[role];
    return spec && 'settleS' in spec ? spec.settleS : 0;
  }

  private keep(capture: Capture): Promise<void> | undefined {
    this.captures.push(capture);
    return this.save(capture);
  }

  private save(capture: Capture): Promise<void> | undefined {
    const { bench, save } = this.context;
    const { dtype, shape, scale, unit, data, timeS, device, tag } = capture;
    bench.requireRunning();
    const [seq, sha256, state] = [this.count++, sha256Hex(data), capture.state as JsonObject];
    this.digestSoon(sha256);
    this.warnOfClipping(capture);
    return save?.({ dtype, shape, scale, unit, data, timeS, device, tag, state, seq, sha256 });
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
