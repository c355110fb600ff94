/** How good estimated angles are. A weak path is often missed outright, so most of these are medians and rates. */
import { mean } from '../../core/statistics.js';
import { separationsDeg, type Angles } from './directions.js';
import { defineMetric, type Metric } from './metric.js';

const MISS_DEG = 1;
/** The error where there is no angle to compare with. */
const WORST_DEG = 180;

/** For each true path, its angle from the nearest estimate. */
function pathErrorsDeg(found: Angles, truth: Angles): number[] {
  const separations = separationsDeg(found, truth);
  return truth.anglesDeg.map((_, path) => Math.min(WORST_DEG, ...separations.map((toPaths) => toPaths[path])));
}

/** Errors spread over decades, so between two middle values take the geometric mean. */
function middle(errors: readonly number[]): number {
  const sorted = errors.toSorted((a, b) => a - b);
  return Math.sqrt(sorted[(sorted.length - 1) >> 1] * sorted[sorted.length >> 1]);
}

const angleMetric = (
  description: Pick<Metric, 'title' | 'statistic' | 'axis' | 'domain'>,
  valueOf: (errorsDeg: readonly number[]) => number,
): Metric =>
  defineMetric<Angles, Angles>({
    domain: 'nonNegative',
    ...description,
    needs: { result: ['anglesDeg'], reference: ['anglesDeg'] },
    score: ({ result, reference }) =>
      reference.anglesDeg.length > 0 ? { value: valueOf(pathErrorsDeg(result, reference)) } : undefined,
  });

export const angleErrorDeg = angleMetric({ title: 'Angle error (°)', statistic: 'median', axis: 'log' }, middle);

/** The one to hold against the Cramér-Rao bound. */
export const directionErrorDeg = angleMetric(
  { title: 'RMS direction error (°)', statistic: 'rms', axis: 'log' },
  (errorsDeg) => Math.sqrt(mean(errorsDeg.map((errorDeg) => errorDeg ** 2))),
);

export const pathAngleErrorDeg = defineMetric<Angles, Angles>({
  title: 'Angle error of a path (°)',
  statistic: 'median',
  axis: 'log',
  needs: { result: ['anglesDeg'], reference: ['anglesDeg'] },
  score: ({ result, reference }) => pathErrorsDeg(result, reference).map((value) => ({ value })),
});

export const missRate = angleMetric(
  { title: 'Share of runs that miss a path', statistic: 'mean', axis: 'linear', domain: 'share' },
  (errorsDeg) => Number(errorsDeg.some((error) => error > MISS_DEG)),
);

export const pointingErrorDeg = defineMetric<Angles, Angles>({
  title: 'Pointing error (°)',
  statistic: 'median',
  axis: 'linear',
  domain: 'nonNegative',
  needs: { result: ['anglesDeg'], reference: ['anglesDeg'] },
  score({ result, reference }) {
    if (reference.anglesDeg.length === 0) return undefined;
    const errorsDeg = separationsDeg(result, reference).map((toPaths) => Math.min(...toPaths));
    return { value: errorsDeg.length > 0 ? Math.max(...errorsDeg) : WORST_DEG };
  },
});

export const anglesFound = defineMetric<Angles>({
  title: 'Angles found',
  statistic: 'mean',
  axis: 'linear',
  domain: 'nonNegative',
  needs: { result: ['anglesDeg'], reference: [] },
  score: ({ result }) => ({ value: result.anglesDeg.length }),
});

export const manifoldSnrDb = defineMetric<{ manifoldSnrDb: number }>({
  title: "SNR of the weakest point's response (dB)",
  statistic: 'mean',
  axis: 'linear',
  needs: { result: ['manifoldSnrDb'], reference: [] },
  score: ({ result }) => ({ value: result.manifoldSnrDb }),
});
