import { describe, expect, it } from 'vitest';
import { complexArray, range, realArray, slices, tabulate, valueAt } from '../../core/arrays.js';
import { cholesky, invertPositive, solveCholesky, solveRealPositive } from '../../core/linalg/cholesky.js';
import { scaleColumns } from '../../core/linalg/columns.js';
import { energy, scale, subtract } from '../../core/elementwise.js';
import { fixedProduct } from '../../core/linalg/fixed-product.js';
import { hermitianEigen, tallGramEigen } from '../../core/linalg/hermitian-eigen.js';
import { leadingToeplitzVectors } from '../../core/linalg/lanczos.js';
import { adjointMultiply, gram, identity, multiply, multiplyByAdjoint } from '../../core/linalg/matrix.js';
import { pairwiseProducts, subtractOuterProducts } from '../../core/linalg/outer-products.js';
import { withRows } from '../../core/linalg/placed-rows.js';
import { weighComponents } from '../../core/linalg/projection.js';
import { leastSquares, qr } from '../../core/linalg/qr.js';
import { exactProduct } from '../../core/signal/exact-product.js';
import { Random } from '../../core/signal/random.js';
import { withScratch } from '../../core/scratch.js';
import { smooth } from '../../core/antennas/smoothing.js';
import { toeplitzEigen } from '../../core/linalg/symmetric-eigen.js';
import { toeplitzInverse } from '../../core/linalg/toeplitz.js';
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
  star,
  sum,
} from '../support/naive.js';
import { distrustScratch } from '../support/scratch.js';
import { toeplitzMatrix } from '../support/toeplitz.js';

distrustScratch();

const expectOrthonormal = (q) => expectClose(adjointMultiply(q, q), identity(q.shape[1]));

function expectEigenpairs(matrix, count, unit = 1) {
  const { values, vectors } = hermitianEigen(scale(matrix, unit), count);
  expectOrthonormal(vectors);
  expectClose(
    multiply(matrix, vectors),
    scaleColumns(
      vectors,
      values.map((value) => value / unit),
    ),
  );
}

describe('products', () => {
  it('follow their sums at every shape, empty ones too', () => {
    forSizes(
      [
        [0, 9],
        [0, 9],
        [0, 9],
      ],
      (random, rows, depth, columns) => {
        const [a, b] = [random.complexNormals([rows, depth]), random.complexNormals([depth, columns])];
        const expected = naiveProduct(a, b);
        expectClose(multiply(a, b), expected);
        expectClose(exactProduct(a, b), expected);
        expectClose(adjointMultiply(naiveAdjoint(a), b), expected);
        expectClose(multiplyByAdjoint(a, naiveAdjoint(b)), expected);
        const factors = range(columns).map((column) => column - 2);
        expectClose(multiplyByAdjoint(a, naiveAdjoint(b), factors), scaleColumns(expected, factors));
        expectClose(gram(a, 3), scale(naiveProduct(a, naiveAdjoint(a)), 3));
      },
    );
  });

  it('take any run of the rows that the kernels hold', () => {
    forSizes(
      [
        [0, 3],
        [1, 6],
        [1, 9],
      ],
      (random, first, count, columns) => {
        const [a, x] = [random.complexNormals([first + count + 1, columns]), random.complexNormals([columns])];
        const weights = draw(random, count, -1, 1);
        withRows(a, ({ correlate, combine }) => {
          expectClose(
            correlate(first, count, x),
            tabulate([count], (i) => sum(columns, (j) => product(at(a, first + i, j), star(valueAt(x, j))))),
          );
          expectClose(
            combine(first, weights),
            tabulate([columns], (j) => sum(count, (i) => product(at(a, first + i, j), real(weights[i])))),
          );
        });
      },
    );
  });

  it('hold across the panels that keep long rows in the cache', () => {
    const a = new Random([]).complexNormals([11, 4001]);
    const expected = naiveProduct(a, naiveAdjoint(a));
    expectClose(gram(a), expected);
    expectClose(multiplyByAdjoint(a, a), expected);
  });

  it.each([
    [32, 32],
    [35, 129],
    [42, 257],
  ])('hold for a Gram matrix of %i × %i, which is made of real products', (...shape) => {
    const a = new Random([]).complexNormals(shape);
    expectClose(gram(a, 3), scale(naiveProduct(a, naiveAdjoint(a)), 3));
  });

  it.each([2, 5, 7])('give %i eigenvectors of a tall matrix’s Gram matrix, also beyond its rank', (count) => {
    const a = new Random([]).complexNormals([9, 5]);
    const eigen = tallGramEigen(a, 3);
    const vectors = eigen.leading(count);
    const images = scale(naiveProduct(naiveProduct(a, naiveAdjoint(a)), vectors), 3);
    expectClose(images, scaleColumns(vectors, eigen.values.subarray(0, count)));
    expectClose(naiveProduct(naiveAdjoint(vectors), vectors), identity(count));
  });

  it('are the same for a fixed matrix that is dense, sparse or a DFT', () => {
    forSizes(
      [
        [1, 14],
        [1, 14],
        [1, 6],
      ],
      (random, rows, depth, columns) => {
        const x = random.complexNormals([depth, columns]);
        const sparse = matrixOf(rows, depth, (i, j) => (j === (3 * i) % depth ? turn(i / 7) : real(0)));
        const dft = matrixOf(rows, depth, (i, j) => turn((i * (j + 2)) / rows));
        for (const a of [random.complexNormals([rows, depth]), sparse, dft])
          expectClose(fixedProduct(a)(x), naiveProduct(a, x));
      },
    );
  });

  it('of rank one are subtracted, paired and weighed', () => {
    forSizes(
      [
        [1, 7],
        [1, 7],
        [0, 4],
      ],
      (random, rows, columns, count) => {
        const [c, rest] = [random.complexNormals([rows, columns]), complexArray([rows, columns])];
        const [a, b] = [random.complexNormals([count, rows]), random.complexNormals([count, columns])];
        const expected = subtract(
          c,
          matrixOf(rows, columns, (i, j) => sum(count, (k) => product(at(a, k, i), at(b, k, j)))),
        );
        expectClose(subtractOuterProducts(rest, c, slices(a), slices(b)), slices(expected).map(energy));
        expectClose(rest, expected);

        slices(pairwiseProducts(b, c)).forEach((part, k) =>
          expectClose(
            part,
            matrixOf(rows, columns, (i, j) => product(at(b, k, j), at(c, i, j))),
          ),
        );

        const [basis, gains] = [naiveAdjoint(b), Float64Array.from(range(count), (k) => k + 0.5)];
        const w = naiveProduct(scaleColumns(basis, gains), b);
        expectClose(
          weighComponents(c, basis, gains),
          matrixOf(rows, columns, (i, j) => sum(columns, (k) => product(at(w, j, k), at(c, i, k)))),
        );
      },
    );
  });
});

describe('factorisations', () => {
  it('solve and invert positive matrices', () => {
    forSizes(
      [
        [1, 13],
        [0, 3],
      ],
      (random, size, count) => {
        const [a, b] = [gram(random.complexNormals([size, size + 3])), random.complexNormals([size, count])];
        expectClose(naiveProduct(a, solveCholesky(cholesky(a), b)), b);
        expectClose(naiveProduct(a, invertPositive(a)), identity(size));

        const lags = random.complexNormals([size]);
        lags.data.set([4 * size, 0]);
        const solved = toeplitzInverse(lags)(naiveAdjoint(b));
        expectClose(
          naiveProduct(solved, toeplitzMatrix(tabulate([size], (n) => star(valueAt(lags, n))))),
          naiveAdjoint(b),
        );
      },
    );
  });

  it.each([1, 1e-150, 1e-200, 1e200])('keep Q orthonormal for a singular matrix of scale %d', (unit) => {
    const a = matrixOf(32, 30, (i, j) => real(1 / (1 + i + j)));
    const { q, r } = qr(scale(a, unit));
    expectOrthonormal(q);
    expectClose(multiply(q, scale(r, 1 / unit)), a);
  });

  it.each([1, 1e-150, 1e150])('find the eigenvectors of any spectrum at scale %d', (unit) => {
    forSizes(
      [
        [1, 16],
        [0, 16],
        [0, 3],
      ],
      (random, size, count, kind) => {
        const { q } = qr(random.complexNormals([size, size]));
        const values = range(size).map((k) => [k - 2, k % 3, 10 ** -k, 0][kind]);
        expectEigenpairs(multiplyByAdjoint(scaleColumns(q, values), q), Math.min(count, size), unit);
      },
    );
  });

  it.each([360, 1710, 2700, 9210])('part a double eigenvalue on which inverse iteration fails, seed %d', (seed) => {
    const { q } = qr(new Random([seed]).complexNormals([3, 3]));
    expectEigenpairs(multiplyByAdjoint(scaleColumns(q, [-0, -1, -0]), q), 2);
  });

  it('keep eigenvectors orthonormal where the squares of a row underflow', () => {
    expectEigenpairs(
      matrixOf(200, 200, (i, j) => real(1 - ((i + j) % 2))),
      200,
    );
    expectEigenpairs(
      matrixOf(9, 9, (i, j) => real(i === j ? i + 1 : 1e-160)),
      9,
    );
  });

  it('find the leading vectors of a large Toeplitz matrix', () => {
    forSizes(
      [
        [20, 130],
        [1, 4],
        [0, 1],
      ],
      (random, size, count, noise) => {
        const errors = random.complexNormals([size], noise);
        const lags = tabulate([size], (n) => sum(5, (k) => (k < 4 ? turn(0.23 * k * n, k + 1) : valueAt(errors, n))));
        lags.data[1] = 0;
        const vectors = leadingToeplitzVectors(lags, count);
        expectOrthonormal(vectors);
        expectClose(multiply(toeplitzMatrix(lags), vectors), scaleColumns(vectors, toeplitzEigen(lags).values), 1e-9);
      },
    );
  });

  it('end on NaN', () => {
    const spoilt = matrixOf(5, 5, () => real(NaN));
    expect(() => hermitianEigen(spoilt)).toThrow(/did not converge/);
    expect(cholesky(spoilt)).toBeUndefined();
    expect(leastSquares(spoilt, identity(5))).toBeUndefined();
  });
});

it('smooths both ways over every subarray', () => {
  forSizes(
    [
      [1, 8],
      [1, 6],
    ],
    (random, size, blocks) => {
      const a = gram(random.complexNormals([size + blocks - 1, 3]));
      const forward = (i, j) => sum(blocks, (k) => product(at(a, i + k, j + k), real(0.5 / blocks)));
      const both = (i, j) => sum(2, (back) => (back ? star(forward(size - 1 - i, size - 1 - j)) : forward(i, j)));
      expectClose(
        smooth(a, { array: { rows: 1, columns: a.shape[0] }, subarray: { rows: 1, columns: size } }),
        matrixOf(size, size, both),
      );
    },
  );
});

it('refuses what would make a kernel read past an array', () => {
  const [square, reals] = [identity(3), realArray([3, 3])];
  expect(() => hermitianEigen(square, 4)).toThrow(/does not have 4 eigenvectors/);
  expect(() => hermitianEigen(complexArray([3, 2]))).toThrow(/square/);
  for (const call of [
    () => hermitianEigen(reals),
    () => multiply(reals, square),
    () => multiply(square, reals),
    () => leastSquares(reals, square),
    () => leastSquares(square, reals),
    () => multiply(complexArray([3, 3, 0]), square),
  ]) {
    expect(call).toThrow(/not a complex matrix/);
  }
});

it('keeps what an outer calculation placed while an inner one outgrows the memory that is kept', () => {
  withScratch((outer) => {
    const address = outer.put(Float64Array.of(1, 2, 3));
    withScratch((inner) => inner.reserve(9e6));
    expectClose(multiply(identity(2), identity(2)), identity(2));
    expect([...outer.take(address, 3)]).toEqual([1, 2, 3]);
  });
});

it('solves a real positive system from its lower triangle, and refuses an indefinite one', () => {
  // The second difference of n (size + 1 − n) / 2 is −1, with zeros just outside both ends.
  const secondDifference = (row, column) => [2, -1][row - column] ?? (row > column ? 0 : NaN);
  for (const size of [0, 1, 2, 7]) {
    const parabola = range(size).map((i) => expect.closeTo(((i + 1) * (size - i)) / 2, 12));
    expect(solveRealPositive(secondDifference, range(size).fill(1))).toEqual(parabola);
  }
  expect(solveRealPositive((row, column) => (row === column ? 1 : 2), [1, 1])).toBeUndefined();
});
