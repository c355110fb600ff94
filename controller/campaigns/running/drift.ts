import type { Warn } from '../../../core/errors.js';
import type { ReferenceRecord } from '../../../db/records.js';
import { readReference, type Reading, type Reference } from '../../procedures/reference.js';
import type { Devices } from '../../open-rig/devices.js';
import { Measurement } from '../../open-rig/measurement.js';
import type { Plan } from '../planning/plan.js';

interface Context {
  readonly plan: Plan;
  readonly devices: Devices;
  readonly warn: Warn;
  readonly checkpoint: () => Promise<void>;
}

/** Measures an experiment's reference state between its runs, and compares it with what it was at the start. */
export class DriftWatch {
  /** @param baselineDeg the phases at the start, where a resumed campaign has logged them */
  constructor(private baselineDeg?: readonly number[]) {}

  /** Before a run. Only the first takes it. */
  async takeBaseline(context: Context): Promise<void> {
    const { plan, warn } = context;
    const { reference } = plan.points[0];
    if (!reference || this.baselineDeg) return;
    const { phasesDeg, noiseDeg } = await measure(reference, 0, 'baseline', context);
    this.baselineDeg = phasesDeg;
    if (noiseDeg < reference.thresholdDeg / 4) return;
    const cure = 'Aim reference.azimuthDeg at the source, or raise reference.samples.';
    warn('REFERENCE_WEAK', `Noise alone moves the reference by about ${noiseDeg.toFixed(1)}°. ${cure}`);
  }

  /** After a run, if it is due. */
  async check(ordinal: number, context: Context): Promise<ReferenceRecord | undefined> {
    const { plan, warn } = context;
    const [{ reference }, { baselineDeg }] = [plan.points[0], this];
    const isLast = ordinal + 1 === plan.points.length * plan.experiment.trials;
    if (!reference || !baselineDeg || !(isLast || (ordinal + 1) % reference.everyRuns === 0)) return undefined;
    const { phasesDeg } = await measure(reference, ordinal, `reference ${ordinal}`, context);
    const changes = phasesDeg.map((phaseDeg, channel) => (phaseDeg - baselineDeg[channel]) / 360);
    const driftDeg = 360 * Math.max(...changes.map((turns) => Math.abs(turns - Math.round(turns))));
    const exceeded = driftDeg > reference.thresholdDeg;
    if (exceeded) {
      const problem = `The reference has moved by ${driftDeg.toFixed(1)}°, past the threshold of ${reference.thresholdDeg}°.`;
      warn(
        'DRIFT',
        `${problem} The view "drift" flags the affected runs; "beamrig calibrate" measures the array again.`,
      );
    }
    return { ordinal, driftDeg, exceeded, phasesDeg, baselineDeg };
  }
}

/** Always at the first point, and in the twin with its first trial's scene: only the hardware has aged. */
async function measure(reference: Reference, ordinal: number, branch: string, context: Context): Promise<Reading> {
  const { plan, devices, warn, checkpoint } = context;
  const [{ rig, carrierHz }] = plan.points;
  const run = { seed: plan.experiment.seed, point: 0, trial: 0, ordinal };
  const measurement = new Measurement({ devices, rig, parts: plan.parts, carrierHz, run, warn, checkpoint });
  await devices.adopt(rig);
  await measurement.begin();
  await measurement.branch(branch);
  const found = reference.step.flatMap(({ device, role }) => {
    const state = devices.state[device][role];
    return state ? [{ device, role, state }] : [];
  });
  const reading = await readReference(measurement, reference);
  // A procedure may leave a beam or a positioner as it finds it.
  await measurement.apply(found);
  return reading;
}
