import { createHash } from 'node:crypto';
import type { ComplexMatrix } from '../../core/arrays.js';
import type { Catalog } from '../../core/catalog.js';
import type { Warn } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import { Random } from '../../core/random.js';
import type { CaptureRecord } from '../../db/records.js';
import { change, type Bound, type Change } from '../../drivers/roles/roles.js';
import type { RunSeed } from '../../drivers/roles/scene.js';
import type { Estimator } from '../../estimators/estimator.js';
import type { Fields } from '../metrics/metric.js';
import type { PointPlan } from '../planning/point.js';
import type { EstimatorEntry } from '../procedures/estimator-entry.js';
import type { Capture, Dataset, Recording, Run } from '../procedures/procedure.js';
import type { Bench } from './bench.js';
import { clippedShare } from './clipping.js';
import { estimate } from './estimating.js';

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
  readonly captures: Capture[] = [];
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
      if (!specs.receiver) continue;
      const state = { carrierHz, sampleRateHz: rig.sampleRateHz, gainDb: specs.receiver.gainDb };
      await bench.set({ device, role: 'receiver', state });
    }
  }

  async transmit(transmitter: Bound<'transmitter'>, waveform: ComplexMatrix, levelDb = 0): Promise<void> {
    const { bench } = this.context;
    const { carrierHz } = this.context.point;
    await bench.load(transmitter.device, waveform);
    await bench.set(change(transmitter, { on: true, carrierHz, powerDbm: transmitter.spec.powerDbm + levelDb }));
  }

  async silence(transmitter: Bound<'transmitter'>): Promise<void> {
    const { bench } = this.context;
    const held = bench.state[transmitter.device].transmitter;
    if (held?.on) await bench.set(change(transmitter, { ...held, on: false }));
  }

  async sequence(
    tag: string,
    steps: readonly (readonly Change[])[],
    { receiver, ...request }: Recording,
  ): Promise<Capture[]> {
    const { bench, checkpoint } = this.context;
    const role = bench.role(receiver.device, 'receiver');
    const captures: Capture[] = [];
    for (const step of steps) {
      await checkpoint();
      for (const each of step) await bench.set(each);
      await bench.wait(Math.max(0, ...step.map((each) => this.settlingS(each))));
      for (let stale = 0; stale < receiver.spec.staleCaptures; stale++) await role.capture(request);
      const capture = { ...(await role.capture(request)), device: receiver.device, tag, state: bench.state };
      await this.keep(capture);
      captures.push(capture);
    }
    return captures;
  }

  async branch(name: string): Promise<void> {
    await this.context.bench.scene?.branch(name);
  }

  async estimate(entry: EstimatorEntry, dataset: Dataset): Promise<Fields | undefined> {
    const { estimators: catalog, warn } = this.context;
    return (await estimate(entry, dataset, { catalog, warn })).result;
  }

  private settlingS({ device, role }: Change): number {
    const spec = this.context.point.rig.devices[device].specs[role];
    return spec && 'settleS' in spec ? spec.settleS : 0;
  }

  private async keep(capture: Capture): Promise<void> {
    const { save, warn } = this.context;
    const sha256 = createHash('sha256').update(capture.data).digest('hex');
    this.hashes.update(sha256);
    const seq = this.captures.push(capture) - 1;
    await save({ ...capture, state: capture.state as JsonObject, seq, sha256 });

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
