import { describe, expect, it } from 'vitest';
import { range, slice, slices, stack, tabulate, valueAt } from '../../core/arrays.js';
import { roundToDecibels, toDecibels } from '../../core/signal/decibels.js';
import { addScaled, energy, scale } from '../../core/elementwise.js';
import { fft, inverseFft } from '../../core/signal/fft.js';
import { hermitianPolynomial } from '../../core/linalg/polynomials.js';
import { Random } from '../../core/signal/random.js';
import { filterBins, powerSpectrum } from '../../core/signal/spectra.js';
import { keepForToneSums, planeWaveSums, toneSums } from '../../core/signal/tone-sums.js';
import { ZoomFft } from '../../core/signal/zoom-fft.js';
import { turn } from '../support/line-array.js';
import {
  at,
  draw,
  expectClose,
  forSizes,
  matrixOf,
  naiveAdjoint,
  naiveProduct,
  product,
  real,
  sum,
} from '../support/naive.js';
import { distrustScratch } from '../support/scratch.js';

distrustScratch();

/** The derivative of exp(j 2π t n) by t, over itself, to the given order of 0 or 1. */
const slope = (n, order) => (order ? { re: 0, im: 2 * Math.PI * n } : real(1));

describe('spectra', () => {
  it('come from an FFT of any length along an inner axis', () => {
    forSizes(
      [
        [1, 3],
        [1, 61],
        [1, 3],
      ],
      (random, blocks, length, lines) => {
        const x = random.complexNormals([blocks, length, lines]);
        const dft = matrixOf(length, length, (k, n) => turn((-k * n) / length));
        expectClose(fft(x, 1), stack(slices(x).map((block) => naiveProduct(dft, block))));
        expectClose(inverseFft(fft(x, 1), 1), x);
      },
    );
  });

  it('are taken and filtered across the face of an array', () => {
    forSizes(
      [
        [1, 3],
        [1, 7],
        [1, 7],
      ],
      (random, blocks, rows, columns) => {
        const size = rows * columns;
        const [x, gains] = [random.complexNormals([blocks, size]), Float64Array.from(draw(random, size, 0, 1))];
        const dft = matrixOf(size, size, (n, k) =>
          turn(-(Math.floor(n / columns) * Math.floor(k / columns)) / rows - (n * k) / columns),
        );
        const bins = naiveProduct(x, dft);
        expectClose(
          powerSpectrum(x, { rows, factor: 2 }),
          slices(naiveAdjoint(bins)).map((bin) => 2 * energy(bin)),
        );
        const weighed = matrixOf(blocks, size, (b, k) => product(at(bins, b, k), real(gains[k] / size)));
        expectClose(filterBins(x, gains, rows), naiveProduct(weighed, naiveAdjoint(dft)));
      },
    );
  });

  it('are zoomed into, over more than a whole turn too', () => {
    forSizes(
      [
        [1, 3],
        [1, 11],
        [0, 6],
        [1, 30],
      ],
      (random, rows, length, padding, count) => {
        const [x, window, size] = [
          random.complexNormals([rows, length]),
          random.complexNormals([length]),
          length + padding,
        ];
        const expected = matrixOf(count, rows, (k, row) =>
          sum(length, (n) => product(valueAt(window, n), at(x, row, n), turn(-(0.3 + k / size) * (n - 4)))),
        );
        expectClose(new ZoomFft({ first: 0.3, size, count }, length, -4).of(x, window), expected);
      },
    );
  });

  it.each([1200, 2 * 7 * 11, 2 * 101])('are zoomed into by short transforms, at the size %d', (size) => {
    const x = new Random([size]).complexNormals([2, size / 2]);
    const expected = matrixOf(60, 2, (k, row) => sum(size / 2, (n) => product(at(x, row, n), turn((-k * n) / size))));
    expectClose(new ZoomFft({ first: 0, size, count: 60 }, size / 2, 0).of(x), expected);
  });

  it('come with their slopes at a few tones or plane waves', () => {
    forSizes(
      [
        [1, 3],
        [1, 6],
        [1, 9],
        [0, 3],
      ],
      (random, matrices, rows, columns, count) => {
        const [cube, turns] = [random.complexNormals([matrices, rows, columns]), draw(random, count, -1, 1)];
        const x = slice(cube, 0);
        const expected = matrixOf(2 * count, rows, (i, row) =>
          sum(columns, (n) => product(at(x, row, n), turn(turns[i >> 1] * (n - 3)), slope(n - 3, i & 1))),
        );
        expectClose(toneSums(x, turns, -3), expected);

        const planes = turns.map((u) => ({ u, v: random.uniform() }));
        planeWaveSums(cube, planes).forEach((sums, i) => {
          const term = (order, w, p, q) =>
            product(at(w, p, q), turn(q * planes[i].u + p * planes[i].v), slope(q, order & 1), slope(p, order >> 1));
          expectClose(
            sums,
            matrixOf(4, matrices, (order, m) =>
              sum(rows, (p) => sum(columns, (q) => term(order, slice(cube, m), p, q))),
            ),
          );
        });
      },
    );
  });

  it('agree in single precision, at any scale, and are the same for rows that the kernels keep', () => {
    forSizes(
      [
        [1, 9],
        [1, 40],
        [1, 3],
      ],
      (random, rows, length, count) => {
        const [x, turns] = [scale(random.complexNormals([rows, length]), 1e90), draw(random, count, -0.5, 0.5)];
        const inBoth = () => ['double', 'single'].map((precision) => toneSums(x, turns, -3, precision));
        const [double, single] = inBoth();
        expectClose(scale(single, 1e-90), scale(double, 1e-90), 2e-6);
        expect(keepForToneSums(x, inBoth)).toEqual([double, single]);
      },
    );
  });

  it('change the energy of a tone at 0 dB by under a hundredth of one noise power in single precision', () => {
    const [rows, length, turns] = [36, 600, 0.123];
    const heard = new Random([]).complexNormals([rows, length]);
    addScaled(
      heard,
      matrixOf(rows, length, (row, n) => turn(row / 7 - turns * n)),
      1,
    );
    const explained = (precision) => energy(slice(toneSums(heard, [turns], 0, precision), 0)) / length;
    expect(explained('double') / (rows * length)).toBeCloseTo(1, 1);
    expect(Math.abs(explained('single') - explained('double'))).toBeLessThan(0.01);
  });

  it('give no level for a power or a reference that is not finite', () => {
    const [overflowed, sound] = [Float64Array.of(Infinity, 10), Float64Array.of(10)];
    toDecibels(overflowed, 1, 1e-9, 1);
    toDecibels(sound, NaN, 1e-9, 1);
    expect([...overflowed, ...sound]).toEqual([NaN, expect.closeTo(10, 12), NaN]);
  });

  it('are put in decibels over the whole range of doubles', () => {
    forSizes([[0, 9]], (random, count) => {
      const powers = Float64Array.from(draw(random, count, -300, 300), (exponent) => 10 ** exponent);
      const levelsDb = powers.slice();
      toDecibels(levelsDb, 3, 1e-250, -1);
      expectClose(
        levelsDb,
        powers.map((power) => -10 * Math.log10(Math.max(power, 1e-250) / 3)),
        1e-14,
      );
    });
  });

  it.each([1, -1])('are rounded to 0.1 dB, whether their level stays, creeps or leaps, with the sign %i', (sign) => {
    const levelsDb = [...range(4000).map((i) => 30 * Math.sin(i / 700) ** 5), 250, 250.2, -250, -251, -400, 0];
    const powers = Float64Array.from(levelsDb, (levelDb) => 3 * 10 ** (levelDb / 10));
    roundToDecibels(powers, 3, 3e-30, sign);
    expect([...powers]).toEqual(levelsDb.map((levelDb) => 0 + Math.round(10 * sign * Math.max(levelDb, -300)) / 10));
  });
});

describe('a Hermitian polynomial', () => {
  const onCircle = (turns) => tabulate([turns.length], (i) => turn(turns[i]));

  it('follows its sum on a grid that is its own mirror image, and on one that just is not', () => {
    forSizes(
      [
        [1, 12],
        [1, 19],
      ],
      (random, terms, points) => {
        const c = random.complexNormals([terms]);
        const sumAt = (turns) => 2 * sum(terms, (k) => product(valueAt(c, k), turn(k * turns))).re - c.data[0];
        for (const offset of [0, 1e-10]) {
          const turns = range(points).map((i) => offset + (i - (points - 1) / 2) / 8);
          expectClose(hermitianPolynomial(c, onCircle(turns)), turns.map(sumAt), 1e-13);
        }
      },
    );
  });

  it.each([0, 0.5])("is Dirichlet's kernel to rounding, close to the turn %d, with a thousand terms", (peak) => {
    const [terms, offsets] = [1000, [1e-6, 1e-5, 1e-4, 3e-4, -7e-4]];
    const c = tabulate([terms], (k) => real(peak === 0 || k % 2 === 0 ? 1 : -1));
    const expected = offsets.map((offset) => Math.sin(Math.PI * (2 * terms - 1) * offset) / Math.sin(Math.PI * offset));
    expectClose(hermitianPolynomial(c, onCircle(offsets.map((offset) => peak + offset))), expected, 1e-12);
  });
});
