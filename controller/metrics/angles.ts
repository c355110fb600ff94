/** How good estimated angles are. A weak path is often missed outright, so these are medians and rates, not RMS. */
import { separationsDeg, type Directions, type TrueDirections } from './directions.js';
import { defineMetric, type Metric } from './metric.js';

const MISS_DEG = 1;
/** The error where there is no angle to compare with. */
const WORST_DEG = 180;

interface Angles {
  readonly anglesDeg: readonly number[];
}

/** For each angle, the distance to the nearest of the others. */
function distancesDeg(anglesDeg: readonly number[], othersDeg: readonly number[]): number[] {
  return anglesDeg.map((angle) => Math.min(WORST_DEG, ...othersDeg.map((other) => separationDeg(other, angle))));
}

/** The short way round: a bearing of 350° is −10°. */
function separationDeg(a: number, b: number): number {
  return Math.abs(a - b - 360 * Math.round((a - b) / 360));
}

/** Errors spread over decades, so between two middle values take the geometric mean. */
function middle(errors: readonly number[]): number {
  const sorted = errors.toSorted((a, b) => a - b);
  return Math.sqrt(sorted[(sorted.length - 1) >> 1] * sorted[sorted.length >> 1]);
}

const angleMetric = (
  description: Pick<Metric, 'title' | 'statistic' | 'axis'>,
  valueOf: (foundDeg: readonly number[], trueDeg: readonly number[]) => number,
): Metric =>
  defineMetric<Angles, Angles>({
    domain: 'nonNegative',
    ...description,
    needs: { result: ['anglesDeg'], reference: ['anglesDeg'] },
    score: ({ result, reference }) =>
      reference.anglesDeg.length > 0 ? { value: valueOf(result.anglesDeg, reference.anglesDeg) } : undefined,
  });

export const angleErrorDeg = angleMetric(
  { title: 'Angle error (°)', statistic: 'median', axis: 'log' },
  (found, truth) => middle(distancesDeg(truth, found)),
);

export const pathAngleErrorDeg = defineMetric<Angles, Angles>({
  title: 'Angle error of a path (°)',
  statistic: 'median',
  axis: 'log',
  needs: { result: ['anglesDeg'], reference: ['anglesDeg'] },
  score: ({ result, reference }) => distancesDeg(reference.anglesDeg, result.anglesDeg).map((value) => ({ value })),
});

export const missRate = angleMetric(
  { title: 'Share of runs that miss a path', statistic: 'mean', axis: 'linear' },
  (found, truth) => Number(distancesDeg(truth, found).some((error) => error > MISS_DEG)),
);

export const pointingErrorDeg = defineMetric<Directions, TrueDirections>({
  title: 'Pointing error (°)',
  statistic: 'median',
  axis: 'linear',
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
