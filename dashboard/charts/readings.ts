/** A metric's runs, reduced to a figure at each point as `show` reduces them. */
import { reduceRuns } from '../../db/intervals.js';
import { count, STATISTIC_NAMES, theoryOf } from '../../db/summary-tables.js';
import type { Axis, Datum } from '../figures/figure.js';
import type { Subject } from './chart.js';
import type { Layout } from './layout.js';
import { nothingToPlot } from './selection.js';

export interface Reading {
  readonly entry: Layout['entries'][number];
  readonly height: Omit<Datum, 'x'>;
}

export function readMetric(
  { metric, entries }: Layout,
  { statistic = metric.statistics[0] }: Subject,
): { axis: Axis; readings: Reading[]; note?: string } {
  const readings = entries.flatMap((entry) => {
    const { estimator, values } = entry;
    if (values.length === 1 && entry.weights[0] > 0 && statistic !== 'rms') return { entry, height: { y: values[0] } };
    const { value: y, low, high } = reduceRuns(statistic, entry);
    const bare = low === high || values.length < 2 || theoryOf(estimator) !== undefined;
    return y === null ? [] : { entry, height: bare ? { y } : { y, low, high } };
  });
  if (readings.length === 0) throw nothingToPlot(`No point has a value of ${metric.name}.`, 'Choose another metric.');
  const unsaid = /mean/i.test(statistic) || entries.every(({ values }) => values.length === 1);
  const said = unsaid || (statistic === 'rms' && /RMS/.test(metric.title)) ? '' : `, ${STATISTIC_NAMES[statistic]}`;
  const scale = readings.every(({ height }) => height.y > 0) ? metric.axis : 'linear';
  const lost = entries.length - readings.length;
  const note = lost > 0 ? `Left out: ${count(lost, 'point')} with no ${STATISTIC_NAMES[statistic]}.` : undefined;
  return { axis: { title: metric.title + said, scale }, readings, note };
}
