/** Picks the metric, the points, the estimators, the run or the capture that a chart was asked for. */
import { InputError } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import { suggestName } from '../../core/names.js';
import type { Campaign, Capture, Log, Run } from '../../db/log.js';
import type { MetricDescription } from '../../db/records.js';
import { theoryOf } from '../../db/summary-tables.js';
import type { Scores } from '../../db/summary.js';
import { fullKey, matchesValue, parseCondition, sweptKeys } from '../../db/sweep-keys.js';
import type { Source, Subject } from './chart.js';
import { valuesOfKey } from './sweep-axes.js';
import { captionOfPoint, titleOfMetric } from './titles.js';

/** One estimator's scores at one point of one campaign. */
export interface Entry extends Scores {
  readonly source: Source;
  readonly params: JsonObject;
}

export function nothingToPlot(problem: string, cure: string): InputError {
  return new InputError({ code: 'NOTHING_TO_PLOT', problem, cure });
}

export function unknownName(problem: string, typed: string, valid: readonly string[]): InputError {
  return new InputError({ code: 'UNKNOWN_NAME', problem, cure: suggestName(typed, valid) });
}

/** Keeps the estimators that were asked for, and their theory. */
export function ofEstimators<Item extends { readonly estimator: string }>(
  items: readonly Item[],
  asked: readonly string[] | undefined,
  what: string,
): readonly Item[] {
  if (!asked) return items;
  const known = [...new Set(items.map(({ estimator }) => estimator))];
  const unknown = asked.find((name) => !known.includes(name) && !known.includes(`theory:${name}`));
  if (unknown !== undefined) throw unknownName(`There is no estimator "${unknown}" with ${what}.`, unknown, known);
  return items.filter(({ estimator }) => asked.includes(estimator) || asked.includes(theoryOf(estimator) ?? estimator));
}

/** Whether a point meets every condition. A campaign that does not sweep a key is not held to it. */
export function pointFilter(points: readonly JsonObject[], where: readonly string[]): (params: JsonObject) => boolean {
  const conditions = where.map(parseCondition).map(({ key: typed, values }) => {
    const key = fullKey(typed, sweptKeys(points));
    const swept = points.filter((params) => Object.hasOwn(params, key));
    const absent = values.find((value) => !swept.some((params) => matchesValue(params[key], value)));
    if (absent === undefined) return { key, values };
    throw unknownName(`No point has ${key} = ${absent}.`, absent, valuesOfKey(swept, key).map(String));
  });
  return (params) =>
    conditions.every(
      ({ key, values }) => !Object.hasOwn(params, key) || values.some((value) => matchesValue(params[key], value)),
    );
}

/** The metric that was asked for, by default the first with a value, and its scores. */
export function chooseScores(
  log: Log,
  sources: readonly Source[],
  { metric: asked, estimators, where = [] }: Subject,
): { metric: MetricDescription; entries: readonly Entry[] } {
  const metrics = sources.flatMap((source) => source.metrics);
  const which = `campaign ${sources.map(({ id }) => id).join(' or ')}`;
  const candidates = metrics.filter(({ name }) => name === (asked ?? name));
  if (asked !== undefined && candidates.length === 0) {
    throw unknownName(`There is no metric "${asked}" in ${which}.`, asked, [
      ...new Set(metrics.map(({ name }) => name)),
    ]);
  }
  const isWanted = pointFilter(
    sources.flatMap(({ points }) => points),
    where,
  );
  const shared = candidates.filter(({ name }) => sources.every((one) => one.metrics.some((own) => own.name === name)));
  for (const metric of new Set([...shared, ...candidates])) {
    const entries = sources.flatMap((source) => {
      const points = [...source.points.keys()].filter((point) => isWanted(source.points[point]));
      const scores = log.scores(source.id, metric.name, points).filter(({ values }) => values.length > 0);
      return scores.map((one) => Object.assign(one, { source, params: source.points[one.point] }));
    });
    if (entries.length === 0) continue;
    const titled = { ...metric, title: titleOfMetric(metric) };
    return { metric: titled, entries: ofEstimators(entries, estimators, `a value of ${metric.name}`) };
  }
  throw new InputError({
    code: 'NO_VALUES',
    problem: `No run of ${which} has a value of ${asked ?? 'any metric'}${where.length > 0 ? ' at those points' : ''}.`,
    cure: `"beamrig show ${sources[0].id}" says how far it got and what failed.`,
  });
}

/** The run that was asked for, by default one in which some result has the given field. */
export function chooseRun(log: Log, { id: campaign }: Campaign, subject: Subject, field: string): Run {
  const { run: id, point, trial } = subject;
  if ([id, point, trial].every((option) => option === undefined)) {
    const run = log.lastRunWith(campaign, field);
    if (run) return run;
    throw noResult(`Campaign ${campaign}`, field);
  }
  if (id !== undefined) return log.runOf(campaign, id);
  const place = { point: point ?? 0, trial: trial ?? 0 };
  const run = log.runAt(campaign, place);
  if (run) return run;
  throw new InputError({
    code: 'UNKNOWN_RUN',
    problem: `Campaign ${campaign} has no run at point ${place.point}, trial ${place.trial}.`,
    cure: `See its runs with: beamrig query "SELECT id, params, trial FROM runs WHERE campaign_id = ${campaign}"`,
  });
}

export function noResult(holder: string, field: string): InputError {
  const cure = 'Only some estimators give that, and an experiment that says "keep: metrics" logs no results.';
  return nothingToPlot(`${holder} holds no result with "${field}".`, cure);
}

export function describeRun({ id, params, trial }: Run): string {
  return `Run ${id}: ${[captionOfPoint(params), `trial ${trial}`].filter(Boolean).join(', ')}`;
}

export function chooseCapture(log: Log, { id: campaign }: Campaign, { capture: asked, run }: Subject): Capture {
  const id = asked ?? (run === undefined ? log.newestCapture(campaign) : log.lastCapture(log.runOf(campaign, run).id));
  const capture = id === undefined ? undefined : log.capture(id);
  if (capture?.campaign === campaign && capture.run === (run ?? capture.run)) return capture;
  const holder = run === undefined ? `Campaign ${campaign}` : `Run ${run}`;
  throw new InputError({
    code: 'UNKNOWN_CAPTURE',
    problem: `${holder} holds no capture${asked === undefined ? 's' : ` ${asked}`}.`,
    cure: `See its captures with: beamrig query "SELECT id, run_id, tag FROM captures WHERE campaign_id = ${campaign}"`,
  });
}
