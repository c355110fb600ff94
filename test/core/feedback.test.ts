import { expect, it } from 'vitest';
import { complexArray, range } from '../../core/arrays.js';
import { energy, innerProduct, subtract } from '../../core/elementwise.js';
import { feedbackErrorPower, quantiseFeedback } from '../../core/feedback.js';
import { Random } from '../../core/random.js';

const COUNT = 100_000;
const samples = new Random(['feedback']).complexNormals([COUNT], 1e-10);

it.each(range(6).map((i) => i + 1))('%i bits leave an uncorrelated error of the stated power', (bits) => {
  const { values, errorPower } = quantiseFeedback(samples, bits);
  const error = subtract(values, samples);
  expect(new Set(values.data).size).toBe(2 ** bits);
  expect(Math.abs(energy(error) / COUNT / errorPower - 1)).toBeLessThan(0.06);
  expect(Math.abs(innerProduct(samples, error).re / energy(samples))).toBeLessThan(0.005);
  expect(feedbackErrorPower(values, bits) / errorPower).toBeCloseTo(1, 2);
});

it('silence stays silence', () => {
  expect(quantiseFeedback(complexArray([3]), 2)).toEqual({ values: complexArray([3]), errorPower: 0 });
});
