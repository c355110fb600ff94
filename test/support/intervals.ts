import { expect } from 'vitest';

/** The summary's row for an estimator and a metric, at the first sweep point unless another is given. */
export const rowOf = ({ summary }, estimator, metric, point = 0) =>
  summary.filter((row) => row.estimator === estimator && row.metric === metric)[point];

/**
 * Expects a mean to lie within 3.3 standard errors of a value, which chance misses once in a thousand. The 95% interval
 * must also be narrower than `precision`, a share of the value, or the agreement would say nothing.
 */
export function expectAgreement({ value, low, high, failed }, expected, precision) {
  const margin = (high - low) / 2;
  expect(failed).toBe(0);
  expect(margin).toBeLessThan(precision * expected);
  expect(Math.abs(value - expected)).toBeLessThan((3.3 / 1.96) * margin);
}
