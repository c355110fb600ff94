import { Catalog } from '../../core/catalog.js';
import type { ChartKind } from './chart.js';

export const chartKinds = new Catalog<ChartKind>('kind of chart', {
  curve: {
    summary: 'a metric against a swept key, with 95% intervals and theory',
    load: async () => (await import('./curve.js')).curve,
  },
  cdf: {
    summary: "the distribution of a metric's values over the runs",
    load: async () => (await import('./cdf.js')).cdf,
  },
  spectrum: {
    summary: "one run's angle spectra, with the estimated and the true angles",
    load: async () => (await import('./spectrum.js')).spectrum,
  },
});
