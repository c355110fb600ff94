import { range } from '../../core/arrays.js';
import { theoryOf } from '../../db/summary-tables.js';
import type { Datum } from '../figures/figure.js';
import type { ChartKind } from './chart.js';
import { groupOf } from './readings.js';
import { chooseScores } from './selection.js';
import { splittingKeys } from './sweep-axes.js';

const MAX_STEPS = 200;
const MARKED_SHARES = [0.1, 0.3, 0.5, 0.7, 0.9];

/** The empirical distribution as a staircase: a step at each value, or at evenly spaced ranks of many values. */
function staircase(sorted: Float64Array): Datum[] {
  const n = sorted.length;
  const steps = Math.min(n, MAX_STEPS);
  const rankOf = (step: number): number => (step < 0 ? 0 : 1 + Math.round((step * (n - 1)) / Math.max(1, steps - 1)));
  return range(steps).flatMap((step) => {
    const x = sorted[rankOf(step) - 1];
    return [rankOf(step - 1), rankOf(step)].map((rank) => ({ x, y: rank / n }));
  });
}

export const cdf: ChartKind = {
  options: ['metric', 'estimators', 'where'],
  overlays: true,
  figureOf(log, sources, subject) {
    const { metric, entries } = chooseScores(log, sources, subject);
    const splits = splittingKeys([...new Set(entries.map(({ params }) => params))], []);
    // Theory predicts the average, not the spread, so it is drawn only on request or where there is nothing else.
    const wanted = entries.filter(({ estimator }) => !theoryOf(estimator) || subject.estimators?.includes(estimator));
    const series = (wanted.length > 0 ? wanted : entries).map((entry) => {
      const sorted = Float64Array.from(entry.values).sort();
      const marked = MARKED_SHARES.map((y) => ({ x: sorted[Math.ceil(y * sorted.length) - 1], y }));
      return { name: entry.estimator, group: groupOf(entry, splits), data: staircase(sorted), marked };
    });
    const positive = series.every(({ data }) => Number(data[0].x) > 0);
    return {
      form: 'lines',
      x: { title: metric.title, scale: positive ? metric.axis : 'linear' },
      y: { title: 'Share of runs at or below', scale: 'linear', range: [0, 1] },
      series,
      order: sources.flatMap(({ id }) => log.estimators(id)),
    };
  },
};
