import { powerToDb } from '../../core/portable-math.js';
import { defineMetric } from './metric.js';

export const bestPowerDbfs = defineMetric<{ bestPowerDb: number }>({
  title: 'Power of the best beam (dBFS)',
  statistic: 'powerMean',
  axis: 'linear',
  needs: { result: ['bestPowerDb'], reference: [] },
  score: ({ result }) => ({ value: result.bestPowerDb }),
});

export const bestPowerDbm = defineMetric<{ bestPowerDb: number }, { fullScaleDbm: number }>({
  title: 'Power of the best beam (dBm)',
  statistic: 'powerMean',
  axis: 'linear',
  needs: { result: ['bestPowerDb'], reference: ['fullScaleDbm'] },
  score: ({ result, reference }) => ({ value: result.bestPowerDb + reference.fullScaleDbm }),
});

export const meanPowerDbfs = defineMetric<object, { meanPowerFs: number }>({
  title: 'Mean power of all beams (dBFS)',
  statistic: 'powerMean',
  axis: 'linear',
  needs: { result: [], reference: ['meanPowerFs'] },
  score: ({ reference }) => ({ value: powerToDb(reference.meanPowerFs) }),
});
