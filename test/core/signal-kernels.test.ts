import { describe, expect, it } from 'vitest';
import { range, slice, slices, stack, tabulate, valueAt } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { decibelsOf } from '../../core/decibels.js';
import { addScaled, energy, scale, subtract } from '../../core/elementwise.js';
import { fft, inverseFft } from '../../core/fft.js';
import { climbLikelihood } from '../../core/grid-likelihood.js';
import { GridTransform } from '../../core/grid-transform.js';
import { invertPositive } from '../../core/inverse.js';
import { findNotFinite, sumOfSquares } from '../../core/magnitude.js';
import { addToDiagonal, gram } from '../../core/matrix.js';
import { mixField } from '../../core/mixing.js';
import { phaseSteps, waveResponses } from '../../core/plane-waves.js';
import { hermitianPolynomial, polynomialRoots } from '../../core/polynomials.js';
import { withScratch } from '../../core/scratch.js';
import { ShapeBank } from '../../core/shape-bank.js';
import { covarianceOfRows, meanLagSums, meanSquaredOverlaps, placeResidualLags } from '../../core/sparse-array.js';
import { filterBins, powerSpectrum } from '../../core/spectra.js';
import { placeStateChoice } from '../../core/state-choice.js';
import { planeWaveSums, toneSums } from '../../core/tone-sums.js';
import { sumWaves } from '../../core/wave-sums.js';
import { WaveTable } from '../../core/wave-table.js';
import { ZoomFft } from '../../core/zoom-fft.js';
import { turn, waves } from '../support/line-array.js';
import {
  at,
  expectClose,
  forSizes,
  matrixOf,
  naiveAdjoint,
  naiveProduct,
  product,
  real,
  star,
  sum,
} from '../support/naive.js';
import { distrustScratch } from '../support/scratch.js';

distrustScratch();

const draw = (random, count, low, high) => range(count).map(() => random.uniform(low, high));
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

describe('a line array', () => {
  const rulerOf = (random, elements) => range(elements).filter((mark) => mark === 0 || random.uniform() < 0.6);
  const atMarks = (a, marks) => stack(marks.map((mark) => slice(a, mark)));
  const lagSumsOf = (x, marks, elements) =>
    tabulate([elements], (lag) =>
      sum(marks.length, (i) => (marks.includes(marks[i] + lag) ? at(x, i, marks.indexOf(marks[i] + lag)) : real(0))),
    );
  const formsOf = (x, a) => {
    const forms = naiveProduct(naiveAdjoint(a), x, a);
    return range(a.shape[1]).map((i) => at(forms, i, i).re);
  };
  const covarianceOf = (a, powers) =>
    naiveProduct(
      matrixOf(...a.shape, (m, i) => product(at(a, m, i), real(powers[i]))),
      naiveAdjoint(a),
    );

  it('sums waves in every band', () => {
    forSizes(
      [
        [2, 9],
        [1, 4],
        [1, 5],
      ],
      (random, elements, count, rows) => {
        const [anglesDeg, spacings] = [draw(random, count, -90, 90), [0.4, 0.7]];
        const gains = spacings.map(() => random.complexNormals([rows, count]));
        const sums = sumWaves(
          spacings.map((spacing) => waveResponses(elements, phaseSteps(spacing, anglesDeg))),
          gains,
        );
        const responses = spacings.map((spacing) => waves(elements, anglesDeg, spacing));
        slices(sums).forEach((row, k) =>
          expectClose(
            row,
            matrixOf(2, elements, (band, m) =>
              sum(count, (i) => product(at(gains[band], k, i), at(responses[band], m, i))),
            ),
          ),
        );
      },
    );
  });

  it('goes between lags and a grid of angles, at any spacing', () => {
    forSizes(
      [
        [1, 20],
        [1, 14],
        [1, 30],
      ],
      (random, elements, count, tenths) => {
        const [anglesDeg, powers] = [[-90, 0, ...draw(random, count, -90, 90)], draw(random, count + 2, 0, 1)];
        const [grid, a] = [
          new GridTransform(elements, tenths / 10, anglesDeg),
          waves(elements, anglesDeg, tenths / 10),
        ];
        const x = gram(random.complexNormals([elements, 2]));
        const sums = lagSumsOf(x, range(elements), elements);
        expectClose(grid.forms(sums), formsOf(x, a));
        expectClose(hermitianPolynomial(sums, phaseSteps(tenths / 10, anglesDeg)), formsOf(x, a));
        expectClose(
          grid.lags(Float64Array.from(powers)),
          tabulate([elements], (m) => at(covarianceOf(a, powers), m, 0)),
        );
      },
    );
  });

  it('seen at a few marks, has the lag sums of what is left outside some waves', () => {
    forSizes(
      [
        [1, 14],
        [1, 3],
        [1, 3],
      ],
      (random, elements, blocks, most) => {
        const marks = rulerOf(random, elements);
        const anglesDeg = draw(random, Math.min(most, marks.length), -60, 60);
        const [y, psi] = [random.complexNormals([blocks, marks.length]), atMarks(waves(elements, anglesDeg), marks)];
        const s = matrixOf(marks.length, marks.length, (i, j) =>
          sum(blocks, (b) => product(at(y, b, i), star(at(y, b, j)), real(1 / blocks))),
        );
        expectClose(covarianceOfRows(y), s);
        const overlaps = naiveProduct(naiveAdjoint(psi), psi);
        expectClose(
          meanSquaredOverlaps(elements, phaseSteps(0.5, anglesDeg), [marks, marks]),
          range(anglesDeg.length ** 2).map((i) => powerOf(valueAt(overlaps, i))),
        );

        const views = [{ marks, covariance: blocks === 1 ? slice(y, 0) : s }];
        const sums = meanLagSums(views, elements);
        expectClose(sums, lagSumsOf(s, marks, elements));
        const left = withScratch((scratch) => {
          const { residual, takeOut } = placeResidualLags(scratch, views, sums, anglesDeg.length);
          for (const angleDeg of anglesDeg) takeOut(phaseSteps(0.5, [angleDeg]));
          return scratch.take(residual, 2 * elements);
        });
        const p = naiveProduct(psi, invertPositive(overlaps), naiveAdjoint(psi));
        expectClose(left, lagSumsOf(subtract(s, naiveProduct(p, s, p)), marks, elements).data, 1e-7);
      },
    );
  });

  it('climbs the likelihood by the ratio of two forms', () => {
    forSizes(
      [
        [1, 12],
        [1, 9],
      ],
      (random, elements, count) => {
        const [marks, anglesDeg, start] = [
          rulerOf(random, elements),
          draw(random, count, -90, 90),
          draw(random, count, 0, 1),
        ];
        const [psi, s] = [atMarks(waves(elements, anglesDeg), marks), gram(random.complexNormals([marks.length, 3]))];
        const step = (powers) => {
          const c = covarianceOf(psi, powers);
          addToDiagonal(c, 0.5);
          const inverse = invertPositive(c);
          const [above, below] = [formsOf(naiveProduct(inverse, s, inverse), psi), formsOf(inverse, psi)];
          return powers.map((power, i) => (power * above[i]) / below[i]);
        };
        const views = [{ grid: new GridTransform(elements, 0.5, anglesDeg), covariance: s }];
        expectClose(climbLikelihood(views, marks, 0.5, Float64Array.from(start), 2), step(step(start)), 1e-9);
      },
    );
  });
});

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
      const [mixed] = mixField([{ outputs, rows, weights }], {
        shape: field.shape,
        waves: [wave],
        noise: random.fork('noise'),
        noisePower: 2,
      });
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
      const { codes, outputs } = withScratch((scratch) => placeStateChoice(scratch, c, d, states)(w));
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

it.each([0, 1, 7, 4096, 9001])('sums %d squares, and finds what is not finite', (count) => {
  const numbers = new Float64Array(count).fill(2);
  expect(sumOfSquares(numbers)).toBe(4 * count);
  expect(findNotFinite(numbers.fill(1e200))).toBe(-1);
  expect(findNotFinite(numbers.fill(NaN, -1))).toBe(count - 1);
});
