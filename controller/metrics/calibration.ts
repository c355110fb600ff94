import { defineMetric } from './metric.js';

export const phaseUncertaintyDeg = defineMetric<{ uncertaintyDeg: number }>({
  title: "Uncertainty of an element's phase (°)",
  statistic: 'rms',
  axis: 'linear',
  needs: { result: ['uncertaintyDeg'], reference: [] },
  score: ({ result }) => ({ value: result.uncertaintyDeg }),
});

export const driftDeg = defineMetric<object, { driftDeg: number }>({
  title: 'Drift of the reference (°)',
  statistic: 'mean',
  axis: 'linear',
  domain: 'nonNegative',
  needs: { result: [], reference: ['driftDeg'] },
  score: ({ reference }) => ({ value: reference.driftDeg }),
});
