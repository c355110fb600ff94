import { describe, it } from 'vitest';
import { slice, slices, stack, valueAt } from '../../core/arrays.js';
import { decibelsOf } from '../../core/decibels.js';
import { energy } from '../../core/elementwise.js';
import { fft, inverseFft } from '../../core/fft.js';
import { filterBins, powerSpectrum } from '../../core/spectra.js';
import { planeWaveSums, toneSums } from '../../core/tone-sums.js';
import { ZoomFft } from '../../core/zoom-fft.js';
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

  it('are put in decibels over the whole range of doubles', () => {
    forSizes([[0, 9]], (random, count) => {
      const powers = Float64Array.from(draw(random, count, -300, 300), (exponent) => 10 ** exponent);
      expectClose(
        decibelsOf(powers, 3, 1e-250, -1),
        powers.map((power) => -10 * Math.log10(Math.max(power, 1e-250) / 3)),
        1e-14,
      );
    });
  });
});
