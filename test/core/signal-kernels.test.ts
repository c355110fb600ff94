import { expect, it } from 'vitest';
import { copy, range, slice, slices, tabulate, valueAt } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { addScaled, energy, scale, subtract } from '../../core/elementwise.js';
import { findNotFinite, sumOfSquares } from '../../core/magnitude.js';
import { mixField } from '../../core/signal/mixing.js';
import { polynomialRoots } from '../../core/linalg/polynomials.js';
import { ShapeBank } from '../../core/signal/shape-bank.js';
import { withStateChoice } from '../../core/antennas/state-choice.js';
import { WaveTable } from '../../core/antennas/wave-table.js';
import { turn } from '../support/line-array.js';
import { at, draw, expectClose, forSizes, matrixOf, product, real, star, sum } from '../support/naive.js';
import { distrustScratch } from '../support/scratch.js';

distrustScratch();

it('mixes waves and noise as a dense network would', () => {
  forSizes(
    [
      [1, 5],
      [1, 3],
      [1, 4],
      [1, 11],
    ],
    (random, inputs, outputs, terms, samples) => {
      const rows = Int32Array.from(range(outputs * terms), () => random.integer(inputs));
      const [weights, firstSample] = [random.complexNormals([rows.length]), random.integer(samples)];
      const wave = {
        response: random.complexNormals([inputs]),
        signal: random.complexNormals([samples - firstSample]),
        firstSample,
      };
      const field = random.fork('noise').complexNormals([inputs, samples], 2);
      addScaled(
        field,
        matrixOf(inputs, samples, (m, n) =>
          n < firstSample ? real(0) : product(valueAt(wave.response, m), valueAt(wave.signal, n - firstSample)),
        ),
        1,
      );
      const drawn = { shape: field.shape, waves: [wave], noise: random.fork('noise'), noisePower: 2 };
      const mixed = mixField({ mixer: { outputs, rows, weights } }, drawn, (lent) => copy(lent()));
      expectClose(
        mixed,
        matrixOf(outputs, samples, (i, n) =>
          sum(terms, (t) => product(valueAt(weights, i * terms + t), at(field, rows[i * terms + t], n))),
        ),
      );
    },
  );
});

it('finds the roots of zⁿ = c', () => {
  forSizes(
    [
      [1, 70],
      [-20, 20],
    ],
    (_, degree, exponent) => {
      const roots = polynomialRoots(
        tabulate([degree + 1], (k) => real(k === 0 ? -(10 ** exponent) : k === degree ? 1 : 0)),
      );
      const found = range(degree).map((i) => valueAt(scale(roots, 10 ** (-exponent / degree)), i));
      for (const { re, im } of range(degree).map((k) => turn(k / degree))) {
        expect(Math.min(...found.map((root) => Math.hypot(root.re - re, root.im - im)))).toBeLessThan(1e-12);
      }
    },
  );
});

it('stops at roots that rounding moves back and forth', () => {
  const roots = polynomialRoots(tabulate([60], (k) => real(k === 0 ? -10 : k === 59 ? 1 : 0)));
  expect(energy(roots)).toBeCloseTo(59 * 10 ** (2 / 59), 11);
});

it('matches real shapes whatever the gain of each row', () => {
  forSizes(
    [
      [1, 9],
      [1, 6],
      [1, 3],
    ],
    (random, count, length, rows) => {
      const [shapes, z] = [range(count).map(() => draw(random, length, -1, 1)), random.complexNormals([rows, length])];
      const match = (shape, row) =>
        Math.sqrt(powerOf(sum(length, (n) => product(real(shape[n]), valueAt(row, n)))) / energy(row)) /
        Math.hypot(...shape);
      expectClose(
        new ShapeBank(shapes).matches(z),
        shapes.map((shape) => slices(z).reduce((total, row) => total + match(shape, row), 0)),
      );
    },
  );
});

it('gives each element the state that reaches furthest', () => {
  forSizes(
    [
      [1, 4],
      [1, 9],
      [1, 5],
    ],
    (random, rows, elements, count) => {
      const [c, d, w, states] = [[rows, elements], [rows], [rows], [count]].map((shape) =>
        random.complexNormals(shape),
      );
      const { codes, outputs } = withStateChoice(c, d, states, (choose) => choose(w));
      const best = range(elements).map((e) => {
        const reach = range(count).map(
          (code) => sum(rows, (i) => product(star(valueAt(w, i)), at(c, i, e), valueAt(states, code))).re,
        );
        return reach.indexOf(Math.max(...reach));
      });
      expect([...codes]).toEqual(best);
      expectClose(
        subtract(outputs, d),
        tabulate([rows], (i) => sum(elements, (e) => product(at(c, i, e), valueAt(states, best[e])))),
      );
    },
  );
});

it.each([1, 1e-100, 1e100])('finds a plane wave and its rotation in a table, at scale %d', (unit) => {
  forSizes(
    [
      [2, 4],
      [2, 5],
      [2, 3],
      [1, 11],
    ],
    (random, rows, columns, parts, count) => {
      const [channels, height, width] = [3 * parts, 2 * rows, columns + 4];
      const weights = random.complexNormals([channels, rows, columns]);
      const [cells, direction] = [range(count).map((i) => 2 * i + 1), random.integer(count)];
      const rotations = matrixOf(3, parts, (row, part) => turn(0.2 * row * part));
      const phase = (p, q) =>
        turn((-p * Math.floor(cells[direction] / width)) / height - (q * cells[direction]) / width);
      const heard = tabulate([channels], (i) =>
        product(
          star(at(rotations, 2, Math.floor(i / 3))),
          real(unit),
          sum(rows, (p) => sum(columns, (q) => product(at(slice(weights, i), p, q), phase(p, q)))),
        ),
      );
      const table = new WaveTable(scale(weights, unit), [height, width], cells);
      const { score, ...match } = table.bestMatch([scale(heard, 0), heard], rotations);
      expect(match).toEqual({ candidate: 1, direction, rotation: 2 });
      expect(score / energy(heard)).toBeCloseTo(1, 5);
    },
  );
});

it.each([0, 1, 7, 65, 4096, 9001])('sums %d squares, and finds what is not finite', (count) => {
  const numbers = new Float64Array(count).fill(2);
  expect(sumOfSquares(numbers)).toBe(4 * count);
  expect(findNotFinite(numbers.fill(1e200))).toBe(-1);
  expect(findNotFinite(numbers.fill(NaN, -1))).toBe(count - 1);
});
