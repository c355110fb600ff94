/** A metric's runs, reduced to a figure at each point. */
import { greatest } from 'd3-array';
import { reduceRuns } from '../../db/intervals.js';
import type { Log } from '../../db/log.js';
import { STATISTIC_NAMES, theoryOf } from '../../db/summary-tables.js';
import type { Axis, Datum } from '../figures/figure.js';
import type { Source, Subject } from './chart.js';
import { chooseScores, nothingToPlot, type Entry } from './selection.js';
import { agreeIn, combinations, splittingKeys } from './sweep-axes.js';
import { captionOfPoint } from './titles.js';

export type Reading = Pick<Entry, 'source' | 'params' | 'estimator'> & { readonly height: Omit<Datum, 'x'> };

export function readMetric(
  log: Log,
  sources: readonly Source[],
  subject: Subject,
): { axis: Axis; readings: Reading[] } {
  const { metric, entries } = chooseScores(log, sources, subject);
  const statistic = subject.statistic ?? metric.statistics[0];
  const readings = entries.flatMap((entry) => {
    const { source, params, estimator, values } = entry;
    if (values.length === 1 && entry.weights[0] > 0 && statistic !== 'rms')
      return { source, params, estimator, height: { y: values[0] } };
    const { value: y, low, high } = reduceRuns(statistic, entry);
    const bare = low === high || values.length < 2 || theoryOf(estimator) !== undefined;
    return y === null ? [] : { source, params, estimator, height: bare ? { y } : { y, low, high } };
  });
  if (readings.length === 0) throw nothingToPlot(`No point has a value of ${metric.name}.`, 'Choose another metric.');
  const unsaid = /mean/i.test(statistic) || entries.every(({ values }) => values.length === 1);
  const said = unsaid || (statistic === 'rms' && /RMS/.test(metric.title)) ? '' : `, ${STATISTIC_NAMES[statistic]}`;
  const scale = readings.every(({ height }) => height.y > 0) ? metric.axis : 'linear';
  return { axis: { title: metric.title + said, scale }, readings };
}

/**
 * Leaves at most `mostGroups` combinations of the keys that are not along an axis. To get there, it holds one key after
 * another at its value in the highest reading, which for a pattern is the cut through its peak.
 */
export function cutThroughPeak(
  all: readonly Reading[],
  axes: readonly string[],
  mostGroups: number,
): { readings: readonly Reading[]; splits: string[]; caption?: string } {
  const points = [...new Set(all.map(({ params }) => params))];
  const splits = splittingKeys(points, axes);
  const held: string[] = [];
  while (combinations(points, splits) > mostGroups) held.unshift(...splits.splice(-1));
  const sweepsHeld = ({ params }: Reading): boolean => held.some((key) => Object.hasOwn(params, key)); // in an overlay, not all do
  const peak = greatest(all.filter(sweepsHeld), ({ height }) => height.y);
  if (!peak) return { readings: all, splits };
  const readings = all.filter((one) => !sweepsHeld(one) || agreeIn(held, one.params, peak.params));
  return {
    readings,
    splits,
    caption: captionOfPoint(
      peak.params,
      held.filter((key) => Object.hasOwn(peak.params, key)),
    ),
  };
}

/** Names a series' campaign and those of the splitting keys that its campaign sweeps. */
export function groupOf({ source, params }: Pick<Entry, 'source' | 'params'>, splits: readonly string[]): string {
  const own = splits.filter((key) => Object.hasOwn(params, key));
  return [source.label, captionOfPoint(params, own)].filter(Boolean).join(', ');
}
