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
import { change, type Bound, type Change } from '../../drivers/roles/roles.js';
import type { RunSeed } from '../../drivers/roles/scene.js';
import { uniformPattern } from '../../drivers/roles/surface.js';
import { asCarrier } from '../../drivers/roles/transmitter.js';
import type { Estimator } from '../../estimators/estimator.js';
import type { Fields } from '../metrics/metric.js';
import type { PointPlan } from '../planning/point.js';
import type { EstimatorEntry } from '../procedures/estimator-entry.js';
import type { Capture, Dataset, IqRecording, Recording, Run } from '../procedures/procedure.js';
import type { Bench } from './bench.js';
import { clippedShare } from './clipping.js';
import { estimate } from './estimating.js';
import { move } from './moving.js';
import { excerpt, planTables, type TablePlan } from './tables.js';

export interface MeasurementContext {
  readonly bench: Bench;
  readonly point: PointPlan;
  readonly run: RunSeed;
  readonly estimators: Catalog<Estimator>;
  readonly save: (capture: CaptureRecord) => Promise<void>;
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

  constructor(private readonly context: MeasurementContext) {
    const { seed, point, trial } = context.run;
    this.random = new Random(['procedure', seed, point, trial]);
  }

  /** Of the captures' hashes so far. */
  get digest(): string {
    return this.hashes.copy().digest('hex');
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
    for (const each of changes) {
      const { device, state } = each;
      const spec = point.rig.devices[device].specs.positioner;
      if (spec && 'azimuthDeg' in state) await move({ device, spec, target: state }, bench, checkpoint);
      else await bench.set(each);
    }
    await bench.wait(Math.max(0, ...changes.map((each) => this.settlingS(each))));
  }

  async sequence(tag: string, steps: readonly (readonly Change[])[], recording: Recording): Promise<Capture[]> {
    if ('receiver' in recording) {
      const plan = planTables(steps, recording, this.context.point.rig);
      if (plan) return this.runTables(tag, plan, recording);
    }
    const captures: Capture[] = [];
    for (const step of steps) {
      await this.apply(step);
      captures.push(await this.keep(await this.capture(tag, recording)));
    }
    return captures;
  }

  async stream(tag: string, count: number, recording: Recording): Promise<void> {
    for (let index = 0; index < count; index++) {
      await this.context.checkpoint();
      await this.save(await this.capture(tag, recording));
    }
  }

  async branch(name: string): Promise<void> {
    await this.context.bench.scene?.branch(name);
  }

  async estimate(entry: EstimatorEntry, dataset: Dataset): Promise<Fields | undefined> {
    const { estimators: catalog, warn } = this.context;
    return (await estimate(entry, dataset, { catalog, warn })).result;
  }

  private async capture(tag: string, recording: Recording): Promise<Capture> {
    const { device } = 'meter' in recording ? recording.meter : recording.receiver;
    const samples = await this.record(recording);
    return { ...samples, device, tag, state: this.context.bench.state };
  }

  private async record(recording: Recording): Promise<TimedSamples> {
    const { bench } = this.context;
    if ('meter' in recording) return bench.role(recording.meter.device, 'meter').measure();
    const { receiver, ...request } = recording;
    const role = bench.role(receiver.device, 'receiver');
    for (let stale = 0; stale < receiver.spec.staleCaptures; stale++) await role.capture(request);
    return role.capture(request);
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
      const whole = await this.record({ receiver, samples: turn, alignSamples: turn });
      await bench.set({ device, role: 'surface', state: { codes: table[table.length - 1] } });
      for (const [index, codes] of table.entries()) {
        const part = excerpt(whole, index * dwellSamples + settleSamples, samples, sampleRateHz);
        const state = { ...bench.state, [device]: { ...bench.state[device], surface: { codes } } };
        captures.push(await this.keep({ ...part, device: receiver.device, tag, state }));
      }
    }
    return captures;
  }

  private settlingS({ device, role }: Change): number {
    const spec = this.context.point.rig.devices[device].specs[role];
    return spec && 'settleS' in spec ? spec.settleS : 0;
  }

  private async keep(capture: Capture): Promise<Capture> {
    this.captures.push(capture);
    await this.save(capture);
    return capture;
  }

  private async save(capture: Capture): Promise<void> {
    const { save, warn } = this.context;
    const sha256 = sha256Hex(capture.data);
    await save({ ...capture, state: capture.state as JsonObject, seq: this.count, sha256 });
    this.hashes.update(sha256);
    this.count++;

    const share = clippedShare(capture);
    if (share === 0) return;
    const { device, tag } = capture;
    const percent = Number((100 * share).toPrecision(2));
    warn(
      `CLIPPING:${device}`,
      `"${device}" clipped ${percent}% of the values in a "${tag}" capture. Lower devices.${device}.receiver.gainDb.`,
    );
  }
}
