import { greatest } from 'd3-array';
import type { JsonObject } from '../../core/json.js';
import type { Log } from '../../db/log.js';
import { theoryOf } from '../../db/summary-tables.js';
import { formatParam, fullKey, sweptKeys } from '../../db/sweep-keys.js';
import type { Axis, Datum, LineFigure, Series } from '../figures/figure.js';
import type { ChartKind, Source, Subject } from './chart.js';
import { cutThroughPeak, groupOf, readMetric, type Reading } from './readings.js';
import { nothingToPlot } from './selection.js';
import { combinations, isAngleKey, isNumericKey, sweepAxis, varyingKeys } from './sweep-axes.js';

const OPTIONS = ['metric', 'statistic', 'estimators', 'x', 'where'] as const;
const MAX_GROUPS = { lines: 16, polar: 6 };

/** The key that was asked for. By default the first that varies and that every campaign sweeps; for a disc, the finest angle. */
function chooseX(points: readonly JsonObject[], form: LineFigure['form'], asked?: string): string | undefined {
  const key = asked === undefined ? undefined : fullKey(asked, sweptKeys(points));
  const shared = (name: string): boolean => points.every((params) => Object.hasOwn(params, name));
  const candidates = key === undefined ? varyingKeys(points).filter(shared) : [key];
  if (form === 'lines') return candidates.at(0);
  const angles = candidates.filter((name) => isNumericKey(points, name) && (name === key || isAngleKey(name)));
  const angle = greatest(angles, (name) => combinations(points, [name]));
  if (angle !== undefined) return angle;
  throw nothingToPlot('A polar chart needs a swept angle.', 'Name one with --x, or choose another --kind.');
}

function gather(
  readings: readonly Reading[],
  splits: readonly string[],
  placeOf: (one: Reading) => Datum['x'],
): Series[] {
  const byName = new Map<string, Series & { data: Datum[] }>();
  for (const reading of readings) {
    const [name, group] = [reading.estimator, groupOf(reading, splits)];
    const key = JSON.stringify([name, group]);
    if (!byName.has(key)) byName.set(key, { name, group, data: [] });
    byName.get(key)?.data.push({ x: placeOf(reading), ...reading.height });
  }
  for (const { data } of byName.values()) data.sort((a, b) => (typeof a.x === 'number' ? a.x - Number(b.x) : 0));
  return [...byName.values()];
}

function curveOf(form: LineFigure['form'], log: Log, sources: readonly Source[], subject: Subject): LineFigure {
  const { axis: y, readings: all } = readMetric(log, sources, subject);
  const points = [...new Set(all.map(({ params }) => params))];
  // A campaign that has only reached its first point is drawn on the axis that it is going to have.
  const key = chooseX(points.length > 1 || subject.where ? points : sources[0].points, form, subject.x);
  const x: Axis = key === undefined ? { title: 'Estimator', scale: 'category' } : sweepAxis(points, key);
  const placeOf = ({ params, estimator }: Reading): Datum['x'] => {
    if (key === undefined) return theoryOf(estimator) ?? estimator;
    return x.scale === 'category' ? formatParam(params[key]) : Number(params[key]);
  };
  const { readings, splits, caption } = cutThroughPeak(all, key === undefined ? [] : [key], MAX_GROUPS[form]);
  const order = sources.flatMap(({ id }) => log.estimators(id));
  return { form, caption, x, y, series: gather(readings, splits, placeOf), order };
}

export const curve: ChartKind = { options: OPTIONS, overlays: true, figureOf: (...all) => curveOf('lines', ...all) };
export const polar: ChartKind = { options: OPTIONS, overlays: true, figureOf: (...all) => curveOf('polar', ...all) };
