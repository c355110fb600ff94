import { describe, it } from 'vitest';
import { range, slice, slices, stack, tabulate, valueAt } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { subtract } from '../../core/elementwise.js';
import { climbLikelihood } from '../../core/antennas/grid-likelihood.js';
import { GridTransform } from '../../core/antennas/grid-transform.js';
import { invertPositive } from '../../core/linalg/cholesky.js';
import { addToDiagonal, gram } from '../../core/linalg/matrix.js';
import { phaseSteps, waveResponses } from '../../core/antennas/plane-waves.js';
import { hermitianPolynomial } from '../../core/linalg/polynomials.js';
import { withScratch } from '../../core/scratch.js';
import {
  covarianceOfRows,
  meanLagSums,
  meanSquaredOverlaps,
  placeResidualLags,
} from '../../core/antennas/sparse-array.js';
import { sumWaves } from '../../core/antennas/wave-sums.js';
import { waves } from '../support/line-array.js';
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
  star,
  sum,
} from '../support/naive.js';
import { distrustScratch } from '../support/scratch.js';

distrustScratch();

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
