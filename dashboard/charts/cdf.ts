import { theoryOf } from '../../db/summary-tables.js';
import type { Datum } from '../figures/figure.js';
import type { ChartKind } from './chart.js';
import { layOut } from './layout.js';

const MARKED_SHARES = [0.1, 0.3, 0.5, 0.7, 0.9];

/** The empirical distribution, with a step at each value. */
function staircase(sorted: Float64Array): Datum[] {
  return [...sorted].flatMap((x, i) => [i, i + 1].map((rank) => ({ x, y: rank / sorted.length })));
}

export const cdf: ChartKind = {
  options: ['metric', 'estimators', 'where'],
  overlays: true,
  figureOf(log, sources, subject) {
    const { metric, entries, said, appearances } = layOut(log, sources, subject, 'runs');
    // Theory predicts the average, not the spread, so it is drawn only on request or where there is nothing else.
    const wanted = entries.filter(({ estimator }) => !theoryOf(estimator) || subject.estimators?.includes(estimator));
    const series = (wanted.length > 0 ? wanted : entries).map((entry) => {
      const { group, source, point } = entry;
      const sorted = Float64Array.from(entry.values).sort();
      const marked = MARKED_SHARES.map((y) => ({ x: sorted[Math.ceil(y * sorted.length) - 1], y }));
      return { name: entry.estimator, group, campaign: source.id, point, data: staircase(sorted), marked };
    });
    const positive = series.every(({ data }) => Number(data[0].x) > 0);
    return {
      form: 'lines',
      x: { title: metric.title, scale: positive ? metric.axis : 'linear' },
      y: { title: 'Share of runs at or below', scale: 'linear', range: [0, 1] },
      series,
      ...said,
      ...appearances,
    };
  },
};
