import { powerToDb } from '../../core/portable-math.js';
import { defineMetric } from './metric.js';

export const bestPowerDbfs = defineMetric<{ bestPowerDb: number }>({
  title: 'Power of the best beam (dBFS)',
  statistic: 'powerMean',
  axis: 'linear',
  needs: { result: ['bestPowerDb'], reference: [] },
  score: ({ result }) => ({ value: result.bestPowerDb }),
});

export const meanPowerDbfs = defineMetric<object, { meanPowerFs: number }>({
  title: 'Mean power of all beams (dBFS)',
  statistic: 'powerMean',
  axis: 'linear',
  needs: { result: [], reference: ['meanPowerFs'] },
  score: ({ reference }) => ({ value: powerToDb(reference.meanPowerFs) }),
});
