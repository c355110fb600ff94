/** Damped Gauss-Newton on the squared residual of eq. (34), with the gains solved by least squares at every step. */
import { slice, tabulate, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { cholesky, solveCholesky, solveRealPositive } from '../../core/linalg/cholesky.js';
import { powerOf, times, type Complex } from '../../core/complex.js';
import { innerProduct } from '../../core/elementwise.js';
import { BeamrigError } from '../../core/errors.js';
import { sumOfSquares } from '../../core/magnitude.js';
import { identity } from '../../core/linalg/matrix.js';
import { toneSums, type Precision } from '../../core/signal/tone-sums.js';
import { columnsOf, normalMatrix, Overlaps, realProduct, termOf, type Column, type Term } from './jacobian.js';
import { windowStart } from './pilot.js';
import { signaturesAt, type Component, type Point, type Signature } from './signature.js';
import type { Training } from './training.js';

const MAX_STEPS = 100;
const FIRST_DAMPING = 1e-5;
const MIN_DAMPING = 1e-10;

/** Keeps the gains finite where two paths coincide. */
const RIDGE = 1e-12;

/** The residual is a difference of energies, and is rounding error below this share of them. */
const ROUNDING = 1e-14;

/** Sums in single precision move the residual by far less than this share of the energy. */
const SINGLE_ROUNDING = 1e-6;

export interface Recording {
  readonly training: Training;
  /** Dechirped: channels × samples */
  readonly samples: ComplexMatrix;
  readonly energy: number;
}

export interface Fit {
  readonly components: readonly Component[];
  /** The residual sum of squares. */
  readonly rss: number;
  readonly converged: boolean;
}

interface Evaluation extends Omit<Fit, 'converged'> {
  readonly overlaps: Overlaps;
  /** termᴴ · samples */
  readonly correlate: (term: Term) => Complex;
}

export function recordingOf(training: Training, samples: ComplexMatrix): Recording {
  return { training, samples, energy: sumOfSquares(samples.data) };
}

/** The fall in the residual that `noisePowers` times the noise of one sample amounts to. */
export function inNoisePowers(recording: Recording, rss: number, noisePowers: number): number {
  return (noisePowers * rss) / (recording.samples.data.length / 2) + ROUNDING * recording.energy;
}

/** @param tolerance stop where a step promises to remove less than this many noise powers */
export function refine(
  recording: Recording,
  start: readonly Signature[],
  tolerance: number,
  precision?: Precision,
): Fit {
  if (start.length === 0) return { components: [], rss: recording.energy, converged: true };
  let current = evaluate(recording, start, precision);
  let damping = FIRST_DAMPING;
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const { components, rss } = current;
    const step = proposeStep(recording.training, current, damping);
    if (step && step.promised < inNoisePowers(recording, rss, tolerance)) return { components, rss, converged: true };
    const signatures = step && signaturesAt(recording.training, step.points, precision);
    const next = signatures && evaluate(recording, signatures, precision);
    const isBetter = next !== undefined && next.rss < rss;
    if (isBetter) current = next;
    damping = isBetter ? Math.max(damping / 10, MIN_DAMPING) : damping * 30;
  }
  return { components: current.components, rss: current.rss, converged: false };
}

/**
 * As `refine`, but in single precision where the noise is so strong that the tolerance hides the rounding.
 *
 * @param rss the residual of a like fit, which tells the noise
 */
export function refineQuickly(recording: Recording, start: readonly Signature[], tolerance: number, rss: number): Fit {
  const hidesRounding = (residual: number): boolean =>
    inNoisePowers(recording, residual, tolerance) > SINGLE_ROUNDING * recording.energy;
  if (!hidesRounding(rss)) return refine(recording, start, tolerance);
  const fit = refine(recording, start, tolerance, 'single');
  return hidesRounding(fit.rss) ? fit : polish(recording, fit, tolerance);
}

/** Refines a fit from its points alone, so that nothing of single precision stays in it. */
export function polish(recording: Recording, { components }: Fit, tolerance: number): Fit {
  const points = components.map(({ point }) => point);
  return refine(recording, signaturesAt(recording.training, points), tolerance);
}

/** For each path, how much the residual would rise without it, if the others kept their places but not their gains. */
export function contributions({ training }: Recording, components: readonly Component[]): number[] {
  const count = components.length;
  if (count === 0) return [];
  const inverse = solveCholesky(factorPaths(new Overlaps(components, training.windowSamples)), identity(count));
  return components.map(({ gain }, i) => powerOf(gain) / valueAt(inverse, i * (count + 1)).re);
}

function factorPaths(overlaps: Overlaps): ComplexMatrix {
  const matrix = overlaps.ofPaths();
  const [count] = matrix.shape;
  for (let i = 0; i < count; i++) matrix.data[2 * i * (count + 1)] *= 1 + RIDGE;
  const factor = cholesky(matrix);
  if (factor) return factor;
  throw new BeamrigError({
    code: 'FIT_FAILED',
    problem: "The paths' gains could not be solved.",
    cure: 'Check that risStates and risToBs are not scaled near the limits of double precision.',
  });
}

/** The least-squares gains, as eq. (36) but for all paths at once. */
function evaluate(recording: Recording, signatures: readonly Signature[], precision?: Precision): Evaluation {
  const { windowSamples } = recording.training;
  const overlaps = new Overlaps(signatures, windowSamples);
  const heard = toneSums(
    recording.samples,
    signatures.map(({ point }) => -point.tone),
    windowStart(windowSamples),
    precision,
  );
  const correlate = ({ spaceRow, timeRow }: Term): Complex => {
    const product = innerProduct(slice(overlaps.spaceRows, spaceRow), slice(heard, timeRow));
    // The derivatives that were summed are by the negated tones.
    return timeRow % 2 === 0 ? product : { re: -product.re, im: -product.im };
  };
  const correlations = tabulate([signatures.length], (path) => correlate(termOf(path)));
  const gains = solveCholesky(factorPaths(overlaps), correlations);
  return {
    components: signatures.map(({ point, space }, path) => ({ point, space, gain: valueAt(gains, path) })),
    rss: Math.max(recording.energy - innerProduct(gains, correlations).re, ROUNDING * recording.energy),
    overlaps,
    correlate,
  };
}

/** Re(columnᴴ · residual), without forming the residual. */
function slopeAlong(column: Column, { components, overlaps, correlate }: Evaluation): number {
  return components.reduce(
    (slope, { gain }, path) => slope - realProduct(column.factor, times(gain, overlaps.between(column, termOf(path)))),
    realProduct(column.factor, correlate(column)),
  );
}

/** @returns undefined where the damping is too light to make the equations solvable */
function proposeStep(
  training: Training,
  current: Evaluation,
  damping: number,
): { points: Point[]; promised: number } | undefined {
  const columns = columnsOf(training, current.components);
  const { entry, lengths } = normalMatrix(current.overlaps, columns);
  const slopes = columns.map((column, i) => slopeAlong(column, current) / lengths[i]);
  const step = solveRealPositive((i, j) => (i === j ? 1 + damping : entry(i, j)), slopes);
  if (!step) return undefined;
  const points = current.components.map(({ point }) => ({ ...point }));
  columns.forEach(({ path, part }, i) => {
    if (part !== 'value') points[path][part] += step[i] / lengths[i];
  });
  return { points, promised: step.reduce((sum, value, i) => sum + value * slopes[i], 0) };
}
