/** The received power as a function of the surface's state, summed over antennas and averaged over the flat band. */
import { complexArray, range, realArray, reshape, sizeOf, stack, tabulate, valueAt } from '../../core/arrays.js';
import type { ComplexArray, ComplexCube, ComplexMatrix, ComplexVector } from '../../core/arrays.js';
import { addScaled, energy } from '../../core/elementwise.js';
import { multiply } from '../../core/linalg/matrix.js';
import { pairwiseProducts } from '../../core/linalg/outer-products.js';
import { sinc } from '../../core/signal/pulse.js';
import { symmetricEigen } from '../../core/linalg/symmetric-eigen.js';
import { antennaTap, surfaceTap, type Projection, type Tap } from './channel.js';
import type { Paths } from './paths.js';
import type { ModelSettings } from './settings.js';

/** The power under the state φ is ‖C φ + d‖². */
export interface Cascade {
  /** The surface's rows and columns. */
  readonly shape: readonly [number, number];
  /** C: outputs × elements. An output is one antenna in one of the band's orthogonal modes. */
  readonly reflected: ComplexMatrix;
  /** d, for each output */
  readonly direct: ComplexVector;
}

/**
 * For one user's paths, true or estimated, at least one of them by way of the surface. The direct link counts if its
 * paths are given.
 *
 * @param risToBs antennas × rows × columns
 */
export function cascadeOfPaths(
  { paths, directPaths = [] }: Paths,
  risToBs: ComplexCube,
  settings: Projection & Pick<ModelSettings, 'rollOff'>,
): Cascade {
  const [antennas, rows, columns] = risToBs.shape;
  const onSurface = paths.map((path) => surfaceTap(path, [rows, columns], settings));
  const direct = directPaths.map((path) => antennaTap(path, antennas, settings));
  const modes = bandModes([...onSurface, ...direct], settings.rollOff);
  const reflected = pairwiseProducts(
    mix(modes, onSurface, 0, rows * columns),
    reshape(risToBs, [antennas, rows * columns]),
  );
  return cascadeOf(reflected, mix(modes, direct, onSurface.length, antennas), [rows, columns]);
}

/** @param reflected taps of antennas × rows × columns; the `direct` ones have a value for each antenna */
export function cascadeOfTaps(
  reflected: readonly Tap[],
  direct: readonly Tap[],
  [antennas, rows, columns]: readonly [number, number, number],
  rollOff: number,
): Cascade {
  const modes = bandModes([...reflected, ...direct], rollOff);
  const mixed = mix(modes, reflected, 0, antennas * rows * columns);
  return cascadeOf(mixed, mix(modes, direct, reflected.length, antennas), [rows, columns]);
}

/** @param direct modes × antennas */
function cascadeOf(reflected: ComplexArray, direct: ComplexMatrix, shape: Cascade['shape']): Cascade {
  const outputs = sizeOf(direct.shape);
  return { shape, reflected: reshape(reflected, [outputs, sizeOf(shape)]), direct: reshape(direct, [outputs]) };
}

/** modes × size, for taps whose responses have `size` values, and whose shares in a mode start at `first`. */
function mix(modes: readonly Float64Array[], taps: readonly Tap[], first: number, size: number): ComplexMatrix {
  const count = taps.length;
  if (count === 0) return complexArray([modes.length, size]);
  const shares = tabulate([modes.length, count], (at) => ({
    re: modes[Math.floor(at / count)][first + (at % count)],
    im: 0,
  }));
  return multiply(shares, reshape(stack(taps.map(({ response }) => response)), [count, size]));
}

/** The columns of F, where F Fᵀ holds the taps' correlations over the flat band, sinc((1 − μ)(τᵢ − τⱼ)). */
function bandModes(taps: readonly Tap[], rollOff: number): Float64Array[] {
  const count = taps.length;
  const correlations = taps.flatMap((a) =>
    taps.map((b) => sinc((1 - rollOff) * Math.abs(a.delaySamples - b.delaySamples))),
  );
  const eigen = symmetricEigen(realArray([count, count], Float64Array.from(correlations)));
  const vectors = eigen.leading(count);
  return range(count)
    .filter((r) => eigen.values[r] > 1e-12)
    .map((r) => vectors.subarray(r * count, (r + 1) * count).map((value) => value * Math.sqrt(eigen.values[r])));
}

/** C φ + d, for a reflection coefficient at each element. */
function outputsOf({ reflected, direct }: Cascade, state: ComplexArray): ComplexVector {
  const outputs = multiply(reflected, reshape(state, [reflected.shape[1]]));
  addScaled(outputs, direct, 1);
  return outputs;
}

/** @param state the reflection coefficient of each element */
export function predictedPower(cascade: Cascade, state: ComplexArray): number {
  return energy(outputsOf(cascade, state));
}

/** The mean power when each element draws its state from the table, evenly and independently. */
export function randomPower(cascade: Cascade, stateTable: ComplexVector): number {
  const [count] = stateTable.shape;
  const states = range(count).map((code) => valueAt(stateTable, code));
  const mean = states.reduce((sum, { re, im }) => ({ re: sum.re + re / count, im: sum.im + im / count }), {
    re: 0,
    im: 0,
  });
  const variance = states.reduce((sum, { re, im }) => sum + (re - mean.re) ** 2 + (im - mean.im) ** 2, 0) / count;
  const meanState = tabulate(cascade.shape, () => mean);
  return predictedPower(cascade, meanState) + variance * energy(cascade.reflected);
}
