import { expect, it } from 'vitest';
import { range } from '../../core/arrays.js';
import { Random } from '../../core/signal/random.js';

it('depends on its key alone', () => {
  const parent = new Random([7]);
  parent.uniform();
  expect(parent.fork('noise').uniform()).toBe(new Random([7, 'noise']).uniform());
  expect(new Random([1, 23]).uniform()).not.toBe(new Random([12, 3]).uniform());
});

it('starts neighbouring keys far apart', () => {
  const firsts = range(20_001).map((trial) => new Random([1, trial]).normal());
  const correlation = firsts.slice(1).reduce((sum, x, i) => sum + x * firsts[i], 0) / 20_000;
  expect(Math.abs(correlation)).toBeLessThan(4 / Math.sqrt(20_000));
});

it('draws the normal law, far into its tail', () => {
  const draws = new Random([1]).complexNormals([2e6], 2).data;
  // 1 − Φ(x), from tables
  for (const [x, share] of [
    [0, 0.5],
    [0.5, 0.308538],
    [1, 0.158655],
    [2, 0.0227501],
    [3, 1.3499e-3],
    [4, 3.1671e-5],
  ]) {
    const expected = share * draws.length;
    for (const sign of [1, -1]) {
      const found = draws.reduce((count, draw) => count + (sign * draw > x ? 1 : 0), 0);
      expect(Math.abs(found - expected)).toBeLessThan(4 * Math.sqrt(expected));
    }
  }
});
