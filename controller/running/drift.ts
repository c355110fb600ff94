/** Measures an experiment's reference state between its runs, and compares it with what it was at the start. */
import type { ReferenceRecord } from '../../db/records.js';
import { readReference, type Reading, type Reference } from '../calibration/reference.js';
import type { RunContext } from './execute-run.js';
import { Measurement } from '../open-rig/measurement.js';

type Context = Omit<RunContext, 'sink'>;

/** Before a run: the first on this bench takes the baseline, unless the log had one. */
export async function takeBaseline(context: Context): Promise<void> {
  const { plan, bench, warn } = context;
  const { reference } = plan.points[0];
  if (!reference || bench.baselineDeg) return;
  const { phasesDeg, noiseDeg } = await measure(reference, 0, 'baseline', context);
  bench.baselineDeg = phasesDeg;
  if (noiseDeg < reference.thresholdDeg / 4) return;
  const cure = 'Aim reference.azimuthDeg at the source, or raise reference.samples.';
  warn('REFERENCE_WEAK', `Noise alone moves the reference by about ${noiseDeg.toFixed(1)}°. ${cure}`);
}

/** After a run, if it is due. */
export async function checkDrift(ordinal: number, context: Context): Promise<ReferenceRecord | undefined> {
  const { plan, bench, warn } = context;
  const [{ reference }, { baselineDeg }] = [plan.points[0], bench];
  const isLast = ordinal + 1 === plan.points.length * plan.experiment.trials;
  if (!reference || !baselineDeg || !(isLast || (ordinal + 1) % reference.everyRuns === 0)) return undefined;
  const { phasesDeg } = await measure(reference, ordinal, `reference ${ordinal}`, context);
  const changes = phasesDeg.map((phaseDeg, channel) => (phaseDeg - baselineDeg[channel]) / 360);
  const driftDeg = 360 * Math.max(...changes.map((turns) => Math.abs(turns - Math.round(turns))));
  const exceeded = driftDeg > reference.thresholdDeg;
  if (exceeded) {
    const problem = `The reference has moved by ${driftDeg.toFixed(1)}°, past the threshold of ${reference.thresholdDeg}°.`;
    warn('DRIFT', `${problem} The view "drift" flags the runs in doubt; "beamrig calibrate" measures the array anew.`);
  }
  return { ordinal, driftDeg, exceeded, phasesDeg, baselineDeg };
}

/** Always at the first point, and in the twin with its first trial's scene: only the hardware has aged. */
async function measure(reference: Reference, ordinal: number, branch: string, context: Context): Promise<Reading> {
  const { plan, bench, warn, checkpoint } = context;
  const [point] = plan.points;
  const run = { seed: plan.experiment.seed, point: 0, trial: 0, ordinal };
  const estimators = plan.parts.estimators;
  const measurement = new Measurement({
    bench,
    point,
    run,
    estimators,
    warn,
    checkpoint,
  });
  await bench.adopt(point.rig);
  await measurement.begin();
  await measurement.branch(branch);
  const found = reference.step.flatMap(({ device, role }) => {
    const state = bench.state[device][role];
    return state ? [{ device, role, state }] : [];
  });
  const reading = await readReference(measurement, reference);
  // A procedure may leave a beam or a positioner as it finds it.
  await measurement.apply(found);
  return reading;
}
