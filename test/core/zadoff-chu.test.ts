import { expect, test } from 'vitest';
import { range, valueAt } from '../../core/arrays.js';
import { innerProduct } from '../../core/elementwise.js';
import { cyclicShift, zadoffChu } from '../../core/signal/zadoff-chu.js';

test.each([
  [63, 25],
  [64, -1],
  [12, 5],
])('length %i, root %i follows the formula and is orthogonal to its shifts', (length, root) => {
  const sequence = zadoffChu(length, root);
  for (const n of range(length)) {
    const angle = (-Math.PI * root * n * (n + (length % 2))) / length;
    expect(valueAt(sequence, n).re).toBeCloseTo(Math.cos(angle), 10);
    expect(valueAt(sequence, n).im).toBeCloseTo(Math.sin(angle), 10);
    const { re, im } = innerProduct(sequence, cyclicShift(sequence, n));
    expect(Math.hypot(re, im)).toBeCloseTo(n === 0 ? length : 0, 10);
  }
});

test.each([3, -4, 10])('a shift of %i delays a sequence of 7 by 3', (delay) => {
  const sequence = zadoffChu(7, 2);
  const shifted = cyclicShift(sequence, delay);
  for (const n of range(7)) expect(valueAt(shifted, (n + 3) % 7)).toEqual(valueAt(sequence, n));
});
