/**
 * A line array that is seen only at the marks of a ruler, where its response is ψ. For a Hermitian X over the marks,
 * ψᴴ X ψ depends only on X's sum at each lag, so views through different rulers add up as lag sums.
 */
import { complexArray, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { PlacedMatrix } from '../linalg/placed-matrix.js';
import type { GridTransform } from './grid-transform.js';
import { putWaves } from './plane-waves.js';
import { byIdentity } from '../memo.js';
import type { Marks } from './rulers.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

/** A covariance over the marks. One of rank one, y yᴴ, may be given as its y. */
export interface SparseCovariance {
  readonly marks: Marks;
  readonly covariance: ComplexMatrix | ComplexVector;
}

const wordsOf = byIdentity((marks: Marks) => Int32Array.from(marks));

export function putMarks(scratch: Scratch, marks: Marks): Address {
  return scratch.putWords(wordsOf(marks));
}

/** The mean of y yᴴ over the rows y. */
export function covarianceOfRows(snapshots: ComplexMatrix): ComplexMatrix {
  const [count, size] = snapshots.shape;
  return withScratch((scratch) => {
    const y = PlacedMatrix.transposeOf(scratch, snapshots);
    return new PlacedMatrix(scratch, size, size).setHermitianProduct(y, y, 1 / count).take();
  });
}

/** For each lag n, the sum of X[i, j] over marks[j] − marks[i] = n, averaged over the covariances X. */
export function meanLagSums(views: readonly SparseCovariance[], elements: number): ComplexVector {
  return withScratch((scratch, kernels) => {
    const sums = scratch.zeros(2 * elements);
    for (const { marks, covariance } of views) {
      const [x, ruler] = [scratch.put(covariance.data), putMarks(scratch, marks)];
      if (covariance.shape.length === 1) kernels.addOuterLagSums(sums, x, x, ruler, marks.length, 1 / views.length);
      else kernels.addLagSums(sums, x, ruler, marks.length, 1 / views.length);
    }
    return complexArray([elements], scratch.take(sums, 2 * elements));
  });
}

/** |ψᵢᴴ ψⱼ|² among the waves with these phase steps, averaged over rulers of one size. Row-major. */
export function meanSquaredOverlaps(elements: number, steps: ComplexVector, rulers: readonly Marks[]): Float64Array {
  const [waves] = steps.shape;
  const size = rulers[0].length;
  return withScratch((scratch, kernels) => {
    const [mean, responses] = [scratch.zeros(waves * waves), putWaves(scratch, elements, steps)];
    const work = scratch.reserve(2 * waves * (size + waves));
    for (const marks of rulers) {
      kernels.addSquaredOverlaps(mean, responses, waves, putMarks(scratch, marks), size, 1 / rulers.length, work);
    }
    return scratch.take(mean, waves * waves);
  });
}

/** What one band has heard, through rulers of one size. */
export interface SparseBand {
  readonly grid: GridTransform;
  readonly views: readonly SparseCovariance[];
  /** The `meanLagSums` of the views. */
  readonly sums: ComplexVector;
}

/** S − P S P of each band, where P projects on the responses that have been taken out. */
export interface Residuals {
  /** ψᴴ (S − P S P) ψ at each angle of the grid: the mean over a band's views, summed over the bands. */
  readonly forms: () => Float64Array;
  /** Takes out one more wave, given by its phase step in each band. */
  readonly takeOut: (steps: readonly ComplexVector[]) => void;
}

/** The residuals can be used until `work` returns. It may take out `maxWaves` waves. */
export function withResiduals<Result>(
  bands: readonly SparseBand[],
  maxWaves: number,
  work: (residuals: Residuals) => Result,
): Result {
  const { angles } = bands[0].grid;
  return withScratch((scratch) => {
    const placed = bands.map(({ grid, views, sums }) => ({
      grid: grid.place(scratch),
      ...placeResidualLags(scratch, views, sums, maxWaves),
    }));
    return work({
      forms() {
        const forms = scratch.zeros(angles);
        for (const { grid, residual } of placed) grid.addForms(forms, residual);
        return scratch.take(forms, angles);
      },
      takeOut: (steps) => placed.forEach(({ takeOut }, band) => takeOut(steps[band])),
    });
  });
}

/**
 * Follows the mean lag sums of S − P S P, where P projects on the responses that have been taken out.
 *
 * @param sums the `meanLagSums` of the views, whose rulers have one size
 * @param most how many responses may be taken out
 * @returns where those sums lie, and a function that takes out one more wave, by its phase step
 */
export function placeResidualLags(
  scratch: Scratch,
  views: readonly SparseCovariance[],
  sums: ComplexVector,
  most: number,
): { residual: Address; takeOut: (step: ComplexVector) => void } {
  const { kernels } = scratch;
  const size = views[0].marks.length;
  const spans = views.map(({ marks, covariance }) => ({
    ruler: putMarks(scratch, marks),
    s: scratch.put(covariance.data),
    isSnapshot: covariance.shape.length === 1,
    basis: scratch.reserve(2 * size * most),
  }));
  const residual = scratch.put(sums.data);
  const [growth, work] = [scratch.reserve(2 * size), scratch.reserve(2 * size)];
  let count = 0;
  const [wave, z] = [scratch.reserve(sums.data.length), scratch.reserve(2)];
  const takeOut = (step: ComplexVector): void => {
    scratch.write(z, step.data);
    kernels.fillWaves(wave, sums.shape[0], z, 1);
    for (const { ruler, s, isSnapshot, basis } of spans) {
      kernels.extendBasis(basis, count, wave, ruler, size);
      kernels.projectedGrowth(growth, basis, count, s, isSnapshot, size, work);
      kernels.addOuterLagSums(residual, growth, basis + 16 * size * count, ruler, size, -1 / spans.length);
    }
    count++;
  };
  return { residual, takeOut };
}
