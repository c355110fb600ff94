import { range } from '../../core/arrays.js';
import { theoryOf } from '../../db/summary-tables.js';
import { describePoint } from '../../db/sweep-keys.js';
import type { ChartKind } from './chart.js';
import { lineChart } from './line-chart.js';
import { chooseScores } from './selection.js';
import type { Datum } from './series.js';
import { splittingKeys } from './sweep-axes.js';

const MOST_STEPS = 250;
const MARKED_SHARES = [0.1, 0.3, 0.5, 0.7, 0.9];

/** The empirical distribution as a staircase: a step at each value, or at evenly spaced ranks of many values. */
function staircase(sorted: Float64Array): Datum[] {
  const n = sorted.length;
  const steps = Math.min(n, MOST_STEPS);
  const rankOf = (step: number): number => (step < 0 ? 0 : 1 + Math.round((step * (n - 1)) / Math.max(1, steps - 1)));
  return range(steps).flatMap((step) => {
    const x = sorted[rankOf(step) - 1];
    return [rankOf(step - 1), rankOf(step)].map((rank) => ({ x, y: rank / n }));
  });
}

export const cdf: ChartKind = {
  options: ['metric', 'estimators'],
  draw(log, campaign, options, canvas) {
    const { metric, scores } = chooseScores(log, campaign, options);
    const splits = splittingKeys(campaign.points);
    // Theory predicts the average, not the spread, so it is drawn only on request or where there is nothing else.
    const wanted = scores.filter(({ estimator }) => !theoryOf(estimator) || options.estimators?.includes(estimator));
    const series = (wanted.length > 0 ? wanted : scores).map(({ estimator, point, values }) => {
      const sorted = Float64Array.from(values).sort();
      const marked = MARKED_SHARES.map((y) => ({ x: sorted[Math.ceil(y * sorted.length) - 1], y }));
      return { estimator, group: describePoint(campaign.points[point], splits), data: staircase(sorted), marked };
    });
    const positive = series.every(({ data }) => Number(data[0].x) > 0);
    return lineChart(
      {
        x: { title: metric.title, scale: positive ? metric.axis : 'linear' },
        y: { title: 'Share of runs at or below', scale: 'linear', domain: [0, 1] },
        series,
        order: log.estimators(campaign.id),
      },
      canvas,
    );
  },
};
