/** Five ways from a covariance to angles, for far sources and a uniform line of identical elements. */
import { range, tabulate, valueAt, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { dividedBy, powerOf, times, type Complex } from '../../core/complex.js';
import { scale } from '../../core/elementwise.js';
import { eigenvalues } from '../../core/linalg/general-eigen.js';
import { invertPositive } from '../../core/linalg/cholesky.js';
import { addToDiagonal, adjoint, submatrix, trace } from '../../core/linalg/matrix.js';
import { polynomialRoots } from '../../core/linalg/polynomials.js';
import { phaseTurns, phasor } from '../../core/portable-math.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { autocorrelationSum } from '../../core/linalg/toeplitz.js';
import { badSetting } from '../../core/validation.js';
import { anglesOf } from './aliases.js';
import { EIGENVALUE_FLOOR } from './mdl.js';
import { diagonalSums } from './quadratic-form.js';
import { scan, type Spectrum } from './scan.js';
import type { AngleSettings, FieldOfView } from './settings.js';
import type { Subspace } from './subspace.js';

export interface Located {
  /** In no order, and at most one a source. */
  readonly anglesDeg: number[];
  readonly spectrum?: Spectrum;
}

export const METHOD_NAMES = ['bartlett', 'capon', 'music', 'root-music', 'esprit'] as const;

export type MethodName = (typeof METHOD_NAMES)[number];

export const METHODS: Record<MethodName, (subspace: Subspace, settings: AngleSettings) => Located> = {
  bartlett,
  capon,
  music,
  'root-music': rootMusic,
  esprit,
};

/** Outer coefficients below this share of the middle one only add roots near zero and infinity, and cost precision. */
const COEFFICIENT_FLOOR = 1e-10;
/** A root so near the unit circle is all but double. */
const DOUBLE_ROOT_GAP = 1e-6;

/** The peaks of aᴴ R a, the power of a beam steered at each angle. */
function bartlett({ covariance, sources }: Subspace, settings: AngleSettings): Located {
  return scan(diagonalSums(covariance), 'form', sources, settings);
}

/** The peaks of 1 / aᴴ R⁻¹ a. Capon, "High-Resolution Frequency-Wavenumber Spectrum Analysis" (1969). */
function capon({ covariance, eigenvalues, sources }: Subspace, settings: AngleSettings): Located {
  const { loading = 0 } = settings;
  const [size] = covariance.shape;
  const loaded = scale(covariance, size / trace(covariance));
  addToDiagonal(loaded, loading);
  // Rounding can carry a singular matrix through its factorisation, so the eigenvalues are asked too.
  const inverse =
    loading > 0 || eigenvalues[size - 1] > EIGENVALUE_FLOOR * eigenvalues[0] ? invertPositive(loaded) : undefined;
  if (!inverse) {
    const problem = `is ${loading}, but Capon cannot invert this covariance: it is singular, as with too few snapshots or no noise.`;
    throw badSetting(['loading'], problem, `Raise it, for instance to ${Math.max(0.01, 10 * loading)}.`);
  }
  return scan(diagonalSums(inverse), 'reciprocal', sources, settings);
}

/** The peaks of 1 / aᴴ (I − U Uᴴ) a. Schmidt, "Multiple Emitter Location and Signal Parameter Estimation" (1986). */
function music({ basis, sources }: Subspace, settings: AngleSettings): Located {
  return scan(noiseProjectorSums(basis()), 'reciprocal', sources, settings);
}

/**
 * The roots of MUSIC's denominator that lie nearest the unit circle. Barabell, "Improving the Resolution Performance
 * of Eigenstructure-Based Direction-Finding Algorithms" (1983).
 */
function rootMusic({ basis, sources }: Subspace, view: FieldOfView): Located {
  const sums = noiseProjectorSums(basis());
  const least = COEFFICIENT_FLOOR * sums.data[0];
  const order = valuesOf(sums).findLastIndex(({ re, im }) => Math.hypot(re, im) > least);
  const coefficients = tabulate([2 * order + 1], (k) => {
    const { re, im } = valueAt(sums, Math.abs(k - order));
    return { re, im: Math.sign(k - order) * im };
  });
  const roots = outermostPairs(valuesOf(polynomialRoots(coefficients)), sources);
  return locate(
    roots.map((root) => (1 - powerOf(root) < DOUBLE_ROOT_GAP ? atMinimum(sums, root) : root)),
    view,
  );
}

/**
 * The eigenvalues of the Φ that best shifts the subspace by one element, in the least-squares sense. Roy and Kailath,
 * "ESPRIT: Estimation of Signal Parameters via Rotational Invariance Techniques" (1989).
 */
function esprit({ basis, sources }: Subspace, view: FieldOfView): Located {
  const signal = basis();
  const [first, second] = [0, 1].map((top) => submatrix(signal, top, 0, signal.shape[0] - 1, sources));
  const shift = leastSquares(first, second);
  return locate(shift ? valuesOf(eigenvalues(shift)) : [], view);
}

/** The diagonal sums of I − U Uᴴ. */
function noiseProjectorSums(basis: ComplexMatrix): ComplexVector {
  const sums = scale(autocorrelationSum(adjoint(basis)), -1);
  sums.data[0] += basis.shape[0];
  return sums;
}

/**
 * Roots come in pairs, z and 1 / z*. Without noise a pair meets on the circle, and rounding may put both on one side
 * of it. So all are reflected inside and each is merged with its partner.
 */
function outermostPairs(roots: readonly Complex[], count: number): Complex[] {
  const inside = roots
    .map((z) => (powerOf(z) > 1 ? dividedBy(z, { re: powerOf(z), im: 0 }) : z))
    .sort((a, b) => powerOf(b) - powerOf(a));
  return range(Math.min(count, roots.length / 2)).map(() => {
    const [root] = inside.splice(0, 1);
    const distances = inside.map(({ re, im }) => Math.hypot(re - root.re, im - root.im));
    const [partner] = inside.splice(distances.indexOf(Math.min(...distances)), 1);
    return { re: (root.re + partner.re) / 2, im: (root.im + partner.im) / 2 };
  });
}

/** A double root is found to half the digits. It is a minimum along the circle, so one Newton step gives the rest. */
function atMinimum(sums: ComplexVector, root: Complex): Complex {
  const turns = phaseTurns(root);
  let [slope, curvature] = [0, 0];
  valuesOf(sums).forEach((sum, k) => {
    const { re, im } = times(sum, phasor(k * turns));
    slope -= k * im;
    curvature -= k * k * re;
  });
  return curvature > 0 ? phasor(turns - slope / curvature / (2 * Math.PI)) : root;
}

/** The angle of each phase step that has one in range. */
function locate(phaseSteps: readonly Complex[], view: FieldOfView): Located {
  return { anglesDeg: phaseSteps.flatMap((step) => anglesOf(phaseTurns(step), view).slice(0, 1)) };
}

function valuesOf(vector: ComplexVector): Complex[] {
  return range(vector.shape[0]).map((index) => valueAt(vector, index));
}
