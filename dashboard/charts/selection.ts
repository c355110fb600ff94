/** Picks the metric, the points, the estimators, the run or the capture that a chart was asked for. */
import { range, sum } from 'd3-array';
import { InputError } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import { suggestName } from '../../core/names.js';
import type { Campaign, Capture, Log, Run } from '../../db/log.js';
import { NOT_SERIES, type MetricDescription } from '../../db/records.js';
import { matchesValue, meets, parseCondition } from '../../db/search.js';
import { theoryOf } from '../../db/summary-tables.js';
import type { Scores } from '../../db/summary.js';
import { fullKey, sweptKeys } from '../../db/sweep-keys.js';
import type { Captioned } from '../figures/figure.js';
import type { Sweep } from './alignment.js';
import type { Source, Subject } from './chart.js';
import { valuesOfKey } from './sweep-axes.js';
import { captionOfPoint, titleOfMetric } from './titles.js';

const POINTS_SAMPLED = 200;

/** One estimator's scores at one point of one campaign. */
export interface Entry extends Scores {
  readonly source: Source;
  readonly place: Sweep['places'][number];
}

export function nothingToPlot(problem: string, cure: string): InputError {
  return new InputError({ code: 'NOTHING_TO_PLOT', problem, cure });
}

export function unknownName(problem: string, typed: string, valid: readonly string[]): InputError {
  return new InputError({ code: 'UNKNOWN_NAME', problem, cure: suggestName(typed, valid) });
}

/**
 * Keeps the estimators that were asked for, and their theory.
 *
 * @param others may be asked for too, though they have no item
 */
export function ofEstimators<Item extends { readonly estimator: string }>(
  items: readonly Item[],
  asked: readonly string[] | undefined,
  what: string,
  others: readonly string[] = [],
): readonly Item[] {
  if (!asked) return items;
  const known = [...new Set(items.map(({ estimator }) => estimator))];
  const unknown = asked.find((name) => ![...known, ...others].includes(name) && !known.includes(`theory:${name}`));
  if (unknown !== undefined) throw unknownName(`There is no estimator "${unknown}" with ${what}.`, unknown, known);
  return items.filter(({ estimator }) => asked.includes(estimator) || asked.includes(theoryOf(estimator) ?? estimator));
}

/** Whether a point meets every condition. A campaign that does not sweep a key is not held to it. */
export function pointFilter(points: readonly JsonObject[], where: readonly string[]): (params: JsonObject) => boolean {
  const conditions = where.map(parseCondition).map((condition) => {
    const key = fullKey(condition.key, sweptKeys(points));
    const swept = points.filter((params) => Object.hasOwn(params, key));
    const listed = condition.operator === '=' ? condition.values : [];
    const absent = listed.find((value) => !swept.some((params) => matchesValue(params[key], value)));
    if (absent === undefined) return { ...condition, key };
    throw unknownName(`No point has ${key} = ${absent}.`, absent, valuesOfKey(swept, key).map(String));
  });
  return (params) => conditions.every((one) => !Object.hasOwn(params, one.key) || meets(params[one.key], one));
}

/** Those that have a score at a campaign's first points, less theory. */
export function scoredEstimators(log: Log, campaign: number): { estimator: string; metric: string }[] {
  return log.rows(
    `SELECT DISTINCT estimator, name AS metric FROM metrics WHERE estimator NOT LIKE 'theory:%' AND ${NOT_SERIES}
     AND run_id IN (
       SELECT min(id) FROM runs WHERE campaign_id = ? AND status = 'done' GROUP BY point LIMIT ${POINTS_SAMPLED}
     )`,
    campaign,
  );
}

export interface ChosenScores {
  readonly metric: MetricDescription;
  readonly entries: readonly Entry[];
  /** How many scores have no value. */
  readonly failed: number;
  /** The estimators that were asked for or were scored, and have no value at all. */
  readonly lacking: readonly string[];
}

/**
 * The metric that was asked for, by default the first with a value, and its scores.
 *
 * @param peaked prefers a metric that has a peak, as a phase has not
 */
export function chooseScores(
  log: Log,
  sweeps: readonly Sweep[],
  { metric: asked, estimators, where = [] }: Subject,
  peaked = false,
): ChosenScores {
  const sources = sweeps.map(({ source }) => source);
  const metrics = sources.flatMap((source) => source.metrics);
  const which = `campaign ${sources.map(({ id }) => id).join(' or ')}`;
  const candidates = metrics.filter(({ name }) => name === (asked ?? name));
  if (asked !== undefined && candidates.length === 0) {
    throw unknownName(`There is no metric "${asked}" in ${which}.`, asked, [
      ...new Set(metrics.map(({ name }) => name)),
    ]);
  }
  const isShared = (name: string): boolean => sources.every((one) => one.metrics.some((own) => own.name === name));
  const worth = ({ name }: MetricDescription): number =>
    Number(isShared(name)) - 2 * Number(peaked && /phase/i.test(name));
  for (const metric of candidates.sort((a, b) => worth(b) - worth(a))) {
    const all = sweeps.flatMap(({ source, places }) => {
      const byPoint = new Map(places.map((place) => [place.point, place]));
      const scores = log.scores(source.id, metric.name, byPoint.keys());
      return scores.map((one) => Object.assign(one, { source, place: byPoint.get(one.point) }) as Entry);
    });
    if (all.every(({ values }) => values.length === 0)) continue;
    const others = estimators && sources.flatMap(({ id }) => scoredEstimators(log, id).map((one) => one.estimator));
    const scored = ofEstimators(all, estimators, `a value of ${metric.name}`, others);
    const entries = scored.filter(({ values }) => values.length > 0);
    if (entries.length === 0) continue;
    const shown = new Set(entries.flatMap(({ estimator }) => [estimator, theoryOf(estimator)]));
    const expected = new Set([...(estimators ?? []), ...scored.map(({ estimator }) => estimator)]);
    return {
      metric: { ...metric, title: titleOfMetric(metric) },
      entries,
      failed: sum(scored, (one) => (shown.has(one.estimator) ? one.failed : 0)),
      lacking: [...expected].filter((name) => !shown.has(name)),
    };
  }
  const whose = estimators ? ` from ${estimators.join(' or ')}` : '';
  throw new InputError({
    code: 'NO_VALUES',
    problem: `No run of ${which} has a value of ${asked ?? 'any metric'}${whose}${where.length > 0 ? ' at those points' : ''}.`,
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

export const cutOfCapture = ({ id }: Capture): Captioned['cut'] => [['Capture', id]];

/** The channel that was asked for, or else the first few. */
export function chooseChannels(
  { id }: Capture,
  channels: number,
  most: number,
  { channel }: Subject,
): { chosen: number[]; note?: string } {
  if ((channel ?? 0) >= channels) {
    const problem = `Capture ${id} has no channel ${channel}.`;
    throw new InputError({ code: 'UNKNOWN_CHANNEL', problem, cure: `Its channels are 0 to ${channels - 1}.` });
  }
  if (channel !== undefined) return { chosen: [channel] };
  const chosen = range(Math.min(channels, most));
  return {
    chosen,
    note: channels > most ? `Only the first ${most > 1 ? `${most} ` : ''}of ${channels} channels.` : undefined,
  };
}
