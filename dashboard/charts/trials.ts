/** Each run's own value, in the order of the trials. Drift and jumps show here, and not in an average. */
import { ticks } from 'd3-array';
import type { ChartKind } from './chart.js';
import { layOut } from './layout.js';

const TICKS = 6;

export const trials: ChartKind = {
  options: ['metric', 'estimators', 'where'],
  overlays: true,
  figureOf(log, sources, subject) {
    const { metric, entries, said, appearances } = layOut(log, sources, subject, 'runs');
    const series = entries.map((entry) => ({
      name: entry.estimator,
      group: entry.group,
      campaign: entry.source.id,
      point: entry.point,
      data: entry.values.map((y, i) => ({ x: entry.trials[i], y, trial: entry.trials[i] })),
    }));
    const positive = entries.every(({ values }) => values.every((value) => value > 0));
    const last = Math.max(1, ...sources.map((source) => source.trials - 1));
    return {
      form: 'lines',
      x: { title: 'Trial', scale: 'linear', ticks: ticks(0, last, Math.min(last, TICKS)) },
      y: { title: metric.title, scale: positive ? metric.axis : 'linear' },
      series,
      ...said,
      ...appearances,
    };
  },
};
