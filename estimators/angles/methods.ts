/** The ways from a covariance to directions. `Search` holds all that depends on the array. */
import { range, tabulate, valueAt, type ComplexVector } from '../../core/arrays.js';
import { dividedBy, powerOf, times, type Complex } from '../../core/complex.js';
import { scale } from '../../core/elementwise.js';
import { invertPositive } from '../../core/linalg/cholesky.js';
import { addToDiagonal, trace } from '../../core/linalg/matrix.js';
import { polynomialRoots } from '../../core/linalg/polynomials.js';
import { phaseTurns, phasor } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';
import { shiftPhases, valuesOf } from './esprit.js';
import { EIGENVALUE_FLOOR } from './mdl.js';
import { mostLikelyPlaces } from './ml.js';
import { lagSums } from './quadratic-form.js';
import type { Located, Search } from './search/search.js';
import type { DirectionSettings } from './settings.js';
import type { Subspace } from './subspace.js';

export const METHOD_NAMES = ['bartlett', 'capon', 'music', 'root-music', 'esprit', 'ml-directions'] as const;

export type MethodName = (typeof METHOD_NAMES)[number];

/** `planSearch` has refused the arrays that a method cannot work on. */
export const METHODS: Record<MethodName, (subspace: Subspace, search: Search, settings: DirectionSettings) => Located> =
  {
    bartlett,
    capon,
    music,
    'root-music': rootMusic,
    esprit: ({ basis }, search) => search.locate(search.lattice ? shiftPhases(basis(), search.lattice) : []),
    'ml-directions': ({ covariance, sources }, { grid }) => ({
      places: grid ? mostLikelyPlaces(covariance, sources, grid) : [],
    }),
  };

/** Outer coefficients below this share of the middle one only add roots near zero and infinity, and cost precision. */
const COEFFICIENT_FLOOR = 1e-10;
/** A root so near the unit circle is all but double. */
const DOUBLE_ROOT_GAP = 1e-6;

/** The peaks of aᴴ R a, the power of a beam steered at each angle. */
function bartlett({ covariance, sources }: Subspace, search: Search): Located {
  return search.scan({ matrix: covariance }, 'form', sources);
}

/** The peaks of 1 / aᴴ R⁻¹ a. Capon, "High-Resolution Frequency-Wavenumber Spectrum Analysis" (1969). */
function capon(
  { covariance, eigenvalues, sources }: Subspace,
  search: Search,
  { loading = 0 }: DirectionSettings,
): Located {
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
  return search.scan({ matrix: inverse }, 'reciprocal', sources);
}

/** The peaks of 1 / aᴴ (I − U Uᴴ) a. Schmidt, "Multiple Emitter Location and Signal Parameter Estimation" (1986). */
function music({ basis, sources }: Subspace, search: Search): Located {
  return search.scan({ complementOf: basis() }, 'reciprocal', sources);
}

/**
 * The roots of MUSIC's denominator that lie nearest the unit circle. Barabell, "Improving the Resolution Performance
 * of Eigenstructure-Based Direction-Finding Algorithms" (1983).
 */
function rootMusic({ basis, sources, eigenvalues }: Subspace, search: Search): Located {
  const sums = lagSums({ complementOf: basis() }, { rows: 1, columns: eigenvalues.length });
  const least = COEFFICIENT_FLOOR * sums.data[0];
  const order = valuesOf(sums).findLastIndex(({ re, im }) => Math.hypot(re, im) > least);
  const coefficients = tabulate([2 * order + 1], (k) => {
    const { re, im } = valueAt(sums, Math.abs(k - order));
    return { re, im: Math.sign(k - order) * im };
  });
  const roots = outermostPairs(valuesOf(polynomialRoots(coefficients)), sources);
  return search.locate(
    roots.map((root) => [phaseTurns(1 - powerOf(root) < DOUBLE_ROOT_GAP ? atMinimum(sums, root) : root)]),
  );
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
