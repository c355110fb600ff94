import { expect, it } from 'vitest';
import { complexArray, range, slices } from '../../core/arrays.js';
import { energy, innerProduct, subtract } from '../../core/elementwise.js';
import { feedbackErrorPower, quantiseFeedback } from '../../core/signal/feedback.js';
import { Random } from '../../core/signal/random.js';
import { reduceRuns } from '../../db/intervals.js';
import { expectAgreement } from '../support/intervals.js';

const COUNT = 100_000;
const POWER = 1e-10;
const samples = new Random(['feedback']).complexNormals([COUNT], POWER);

/** Max, "Quantizing for minimum distortion" (1960), table II: the error of 2 to 32 equally spaced levels. */
const MAX_DISTORTION = [0.3634, 0.1188, 0.03744, 0.01154, 0.00349];

it.each(MAX_DISTORTION.map((distortion, i) => [i + 1, distortion]))("%i bits have Max's distortion", (bits, rho) => {
  const squares = slices(subtract(quantiseFeedback(samples, bits).values, samples)).map((error) => energy(error));
  const errors = { values: squares.map((square) => square / POWER), weights: squares.map(() => 1) };
  expectAgreement({ ...reduceRuns('mean', errors), failed: 0 }, rho / (1 - rho), 0.03);
});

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
