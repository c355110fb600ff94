import type { JsonObject } from '../../core/json.js';
import type { Statistic } from '../../core/statistics.js';
import { reduceRuns } from '../../db/intervals.js';
import type { Scores } from '../../db/summary.js';
import { STATISTIC_NAMES, theoryOf } from '../../db/summary-tables.js';
import { describePoint, formatParam } from '../../db/sweep-keys.js';
import type { AxisPlan } from './axes.js';
import type { ChartKind } from './chart.js';
import { lineChart } from './line-chart.js';
import { chooseScores, nothingToPlot } from './selection.js';
import type { Datum, Series } from './series.js';
import { chooseX, isNumericKey, splittingKeys } from './sweep-axes.js';
import { titleOfKey } from './text.js';

const MOST_TICKS = 13;

/** The shortest step over the longest: 1 for places that are evenly spaced. */
function evenness(places: readonly number[]): number {
  const steps = places.slice(1).map((place, i) => place - places[i]);
  return steps.reduce((a, b) => Math.min(a, b), Infinity) / steps.reduce((a, b) => Math.max(a, b), 0);
}

/** Ticks at the swept values where they are few, on a log scale where they grow by factors. */
function sweepAxis(points: readonly JsonObject[], key?: string): AxisPlan {
  if (key === undefined) return { title: 'Estimator', scale: 'category' };
  const title = titleOfKey(key);
  if (!isNumericKey(points, key)) return { title, scale: 'category' };
  const values = [...new Set(points.map((params) => Number(params[key])))].sort((a, b) => a - b);
  const logs = values.map(Math.log);
  const geometric = values[0] > 0 && !/\((dB|°)/.test(title) && evenness(logs) > 3 * evenness(values);
  const readable = values.length <= MOST_TICKS && evenness(geometric ? logs : values) >= 0.2;
  return { title, scale: geometric ? 'log' : 'linear', ticks: readable ? values : undefined };
}

function datumOf(x: number | string, scores: Scores, statistic: Statistic): Datum | undefined {
  const { value, low, high } = reduceRuns(statistic, scores);
  if (value === null) return undefined;
  if (low === high || theoryOf(scores.estimator) !== undefined) return { x, y: value };
  return { x, y: value, low: low ?? -Infinity, high: high ?? Infinity };
}

export const curve: ChartKind = {
  options: ['metric', 'x', 'estimators'],
  draw(log, campaign, options, canvas) {
    const { metric, scores } = chooseScores(log, campaign, options);
    const [statistic] = metric.statistics;
    const key = chooseX(campaign.points, options.x);
    const splits = splittingKeys(campaign.points, key);
    const xAxis = sweepAxis(campaign.points, key);
    const placeOf = ({ point, estimator }: Scores): number | string => {
      if (key === undefined) return theoryOf(estimator) ?? estimator;
      const value = campaign.points[point][key];
      return xAxis.scale === 'category' ? formatParam(value) : Number(value);
    };

    const byName = new Map<string, Series & { data: Datum[] }>();
    for (const one of scores) {
      const datum = datumOf(placeOf(one), one, statistic);
      if (!datum) continue;
      const group = describePoint(campaign.points[one.point], splits);
      const name = JSON.stringify([one.estimator, group]);
      if (!byName.has(name)) byName.set(name, { estimator: one.estimator, group, data: [] });
      byName.get(name)?.data.push(datum);
    }
    const series = [...byName.values()];
    if (series.length === 0) throw nothingToPlot(`No point has a value of ${metric.name}.`, 'Choose another metric.');
    if (xAxis.scale !== 'category') for (const { data } of series) data.sort((a, b) => Number(a.x) - Number(b.x));

    const positive = series.every(({ data }) => data.every(({ y }) => y > 0));
    const title = statistic === 'mean' ? metric.title : `${metric.title}, ${STATISTIC_NAMES[statistic]}`;
    const yAxis: AxisPlan = { title, scale: positive ? metric.axis : 'linear' };
    return lineChart({ x: xAxis, y: yAxis, series, order: log.estimators(campaign.id) }, canvas);
  },
};
