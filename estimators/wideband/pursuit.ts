/** COMP and DCOMP, the covariance matching pursuits of section V-C. They differ only in how many rulers there are. */
import { complexArray, copy, reshape, slices, type ComplexVector } from '../../core/arrays.js';
import { addScaled, energy, innerProduct, scale } from '../../core/elementwise.js';
import { phaseSteps, waveResponses } from '../../core/plane-waves.js';
import type { Marks } from '../../core/rulers.js';
import { indexOfLargest, meanOfLists } from '../../core/sequences.js';
import type { GridTransform } from './grid-transform.js';
import { sampleLagSums, subtractOuterProduct } from './lag-sums.js';
import { atMarks, type Sounding } from './sounding.js';

/** A response with less than this share of its energy outside the span of the chosen ones adds nothing to it. */
const DEPENDENT_SHARE = 1e-20;

/** One look, and an orthonormal basis of the responses chosen so far. */
interface Span {
  readonly marks: Marks;
  readonly snapshots: readonly ComplexVector[];
  readonly basis: ComplexVector[];
}

/** Again and again, the unused grid index that maximises Σ ψᴴ (S − P S P) ψ, with P the projector on those before. */
export function pursue(
  { subcarriers, elements }: Sounding,
  paths: number,
  gridDeg: readonly number[],
  grids: readonly GridTransform[],
): number[] {
  const residuals = subcarriers.map((subcarrier) => sampleLagSums(subcarrier, elements));
  const spans = subcarriers.map(({ looks }) =>
    looks.map(({ marks, snapshots }): Span => ({ marks, snapshots: slices(snapshots), basis: [] })),
  );
  const chosen: number[] = [];
  for (;;) {
    const scores = meanOfLists(residuals.map((sums, bin) => grids[bin].forms(sums)));
    for (const index of chosen) scores[index] = -Infinity;
    const best = indexOfLargest(scores);
    if (chosen.push(best) === paths) return chosen;
    spans.forEach((looks, bin) => {
      const response = waveResponses(elements, phaseSteps(subcarriers[bin].spacing, [gridDeg[best]]));
      for (const span of looks) {
        widen(span, reshape(atMarks(response, span.marks), [span.marks.length]), residuals[bin], 1 / looks.length);
      }
    });
  }
}

/** With q the new unit vector and P′ = P + q qᴴ, P S P grows by the Hermitian part of (P + P′) S q qᴴ. */
function widen(
  { marks, snapshots, basis }: Span,
  response: ComplexVector,
  residual: ComplexVector,
  share: number,
): void {
  const outside = copy(response);
  // The second pass removes what rounding left of the first, which matters between neighbouring angles.
  for (let pass = 0; pass < 2; pass++) addScaled(outside, sumOfProjections(basis, outside), -1);
  if (energy(outside) < DEPENDENT_SHARE * marks.length) return;
  const unit = scale(outside, 1 / Math.sqrt(energy(outside)));
  const heard = sumOfProjections(snapshots, unit);
  const growth = sumOfProjections([...basis, ...basis, unit], heard);
  subtractOuterProduct(residual, growth, unit, marks, share / snapshots.length);
  basis.push(unit);
}

/** Σ v vᴴ x */
function sumOfProjections(vectors: readonly ComplexVector[], x: ComplexVector): ComplexVector {
  const sum = complexArray(x.shape);
  for (const v of vectors) addScaled(sum, v, innerProduct(v, x));
  return sum;
}
