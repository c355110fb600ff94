import { groups, min } from 'd3-array';
import type { Log } from '../../db/log.js';
import { theoryOf } from '../../db/summary-tables.js';
import { formatParam } from '../../db/sweep-keys.js';
import { withNotes, type Axis, type Datum, type LineFigure } from '../figures/figure.js';
import type { ChartKind, Source, Subject } from './chart.js';
import { layOut, type Layout } from './layout.js';
import { readMetric, type Reading } from './readings.js';
import { sweepAxis } from './sweep-axes.js';

const OPTIONS = ['metric', 'statistic', 'estimators', 'x', 'xOffsets', 'where'] as const;

/** A rate is zero wherever its errors are too rare to count. Its axis stays logarithmic, but does not follow theory down there. */
function errorRateAxis({ title }: Axis, metric: Layout['metric'], readings: readonly Reading[]): Axis | undefined {
  if (metric.axis !== 'log' || metric.domain !== 'share') return undefined;
  const rates = readings.filter(({ entry }) => theoryOf(entry.estimator) === undefined).map(({ height }) => height.y);
  const least = min(rates.filter((rate) => rate > 0));
  return least !== undefined && rates.includes(0) ? { title, scale: 'log', range: [least / 10, 1] } : undefined;
}

function curveOf(form: LineFigure['form'], log: Log, sources: readonly Source[], subject: Subject): LineFigure {
  const layout = layOut(log, sources, subject, form);
  const { axis, readings, note } = readMetric(layout, subject);
  const y = (form === 'lines' && errorRateAxis(axis, layout.metric, readings)) || axis;
  const key = layout.axes.at(0);
  const points = readings.map(({ entry }) => entry.place.params);
  const x: Axis = key === undefined ? { title: 'Estimator', scale: 'category' } : sweepAxis(points, key);
  const datumOf = ({ entry: { place, estimator, point }, height }: Reading): Datum => {
    if (key === undefined) return { x: theoryOf(estimator) ?? estimator, ...height, point };
    return { x: x.scale === 'category' ? formatParam(place.params[key]) : Number(place.params[key]), ...height, point };
  };
  const series = groups(readings, ({ entry }) => JSON.stringify([entry.estimator, entry.group])).map(([, own]) => {
    const { estimator: name, group, source } = own[0].entry;
    const data = own.map(datumOf).sort((a, b) => (typeof a.x === 'number' ? a.x - Number(b.x) : 0));
    return { name, group, campaign: source.id, data };
  });
  const unitless = form === 'polar' && !/\((°|rad)\)$/.test(x.title);
  return withNotes(
    { form, ...layout.said, x, y, series, ...layout.appearances },
    note,
    unitless && `${x.title} has no unit of angle, and is drawn as degrees.`,
  );
}

export const curve: ChartKind = { options: OPTIONS, overlays: true, figureOf: (...all) => curveOf('lines', ...all) };
export const polar: ChartKind = { options: OPTIONS, overlays: true, figureOf: (...all) => curveOf('polar', ...all) };
