import { messageOf, type Warn } from '../../../core/errors.js';
import type { RunEnd, RunId, RunSink } from '../../../db/records.js';
import { antennasOf } from '../../../drivers/roles/roles.js';
import { trueAngles } from '../../metrics/directions.js';
import { withOwnState } from '../../procedures/capture-copy.js';
import type { Plan } from '../planning/plan.js';
import type { PointPlan } from '../planning/point.js';
import type { Capture } from '../../procedures/procedure.js';
import type { Devices } from '../../open-rig/devices.js';
import { Interrupted } from '../../../core/checkpoint.js';
import type { DriftWatch } from './drift.js';
import { Measurement } from '../../open-rig/measurement.js';
import { scoreRun, type Truth } from './scoring.js';

export interface RunContext {
  readonly plan: Plan;
  readonly devices: Devices;
  readonly sink: RunSink;
  readonly drift: DriftWatch;
  readonly warn: Warn;
  readonly checkpoint: () => Promise<void>;
  /** In place of `scoreAndEnd`. It may return first, and see to the run's end later. */
  readonly score?: (measured: MeasuredRun) => Promise<void>;
}

type Totals = Pick<RunEnd, 'captures' | 'digest' | 'reference'>;

/** A run that the devices are done with, as plain data. */
export interface MeasuredRun {
  readonly run: RunId;
  readonly captures: readonly Capture[];
  readonly truth: Truth;
  readonly totals: Totals;
}

/** Measures and scores one run. However it ends, the sink is told. */
export async function executeRun(run: RunId, context: RunContext): Promise<void> {
  const { plan, devices, sink, drift, warn, checkpoint } = context;
  const { seed, keep, trials, draws } = plan.experiment;
  const ordinal = run.point * trials + run.trial;
  const point = plan.points[run.point];
  const measurement = new Measurement({
    devices,
    rig: point.rig,
    parts: plan.parts,
    carrierHz: point.carrierHz,
    run: { seed, point: run.point, trial: run.trial, ordinal, draws },
    sink,
    discardsCaptures: keep !== 'all',
    warn,
    checkpoint,
  });
  const { captures } = measurement;
  const totals = (reference?: Totals['reference']): Totals => ({
    captures: measurement.count,
    digest: measurement.digest,
    reference,
  });

  await sink.write({ type: 'run-start', run });
  try {
    await drift.takeBaseline(context);
    await devices.adopt(point.rig);
    for (const { code, message } of plan.warnings) warn(code, message);
    await measurement.begin();
    await plan.procedure.measure(measurement, point.setup);
    await devices.confirm();
    await devices.silence();
    const truth = await truthOf(measurement, plan, point, devices);
    const reference = await drift.check(ordinal, context);
    const values = { ...truth.values, ...measurement.references, ...(reference && { driftDeg: reference.driftDeg }) };
    const measured = { run, captures, truth: { values, simulated: truth.simulated }, totals: totals(reference) };
    await (context.score ? context.score(measured) : scoreAndEnd(measured, context));
  } catch (error) {
    devices.distrust();
    await endUnfinished(run, error, sink, totals());
    throw error;
  }
}

/** The half of a run that needs no device. */
export async function scoreAndEnd(
  { run, captures, truth, totals }: MeasuredRun,
  { plan, sink, warn }: Pick<RunContext, 'plan' | 'sink' | 'warn'>,
): Promise<void> {
  const point = plan.points[run.point];
  if (plan.experiment.keep === 'all' && point.estimators.length > 0) sink.flush?.();
  const scores = await scoreRun(captures, truth, { plan, point, warn });
  await sink.write({ type: 'run-end', run, end: Object.assign({ status: 'done' } as const, totals, scores) });
}

export function endUnfinished(
  run: RunId,
  error: unknown,
  sink: RunSink,
  { captures, digest }: Totals = {},
): Promise<void> {
  const outcome: Pick<RunEnd, 'status' | 'error'> =
    error instanceof Interrupted ? { status: 'interrupted' } : { status: 'failed', error: messageOf(error) };
  return sink.write({ type: 'run-end', run, end: { ...outcome, captures, digest, estimates: [], metrics: [] } });
}

/** A real receiver is never scored against the twin's scene. */
async function truthOf(
  { captures, listeners }: Measurement,
  { procedure }: Plan,
  { rig, setup }: PointPlan,
  devices: Devices,
): Promise<Truth> {
  const { scene } = devices;
  if (!scene || !procedure.truth || ![...listeners].every((device) => devices.isSimulated(device))) {
    return { values: surveyedTruth(rig, [...listeners]), simulated: false };
  }
  return { values: await procedure.truth(scene, captures.map(withOwnState), setup), simulated: true };
}

function surveyedTruth({ survey = {}, devices }: PointPlan['rig'], [listener]: readonly string[]): Truth['values'] {
  if (!survey.directions || !listener) return survey;
  const { receiver, meter } = devices[listener].specs;
  return trueAngles(survey.directions, antennasOf(devices[(receiver ?? meter)?.behind ?? listener].specs).geometry);
}
