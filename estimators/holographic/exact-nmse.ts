import { complexArray, type ComplexMatrix } from '../../core/arrays.js';
import { energy, innerProduct, subtract } from '../../core/elementwise.js';
import { multiply, trace, transpose } from '../../core/linalg/matrix.js';
import { toeplitzProduct } from '../../core/linalg/toeplitz.js';
import { binPowersOf, isLags, mapBlocks, type Covariance } from './covariance.js';
import { designFilter } from './design.js';
import type { ChannelFilter } from './filters.js';
import { holographicSettings, type HolographicSettings } from './settings.js';

const COLUMNS_AT_ONCE = 64;

/**
 * E‖W y − h‖² / E‖h‖² = (tr((I − W) R (I − W)ᴴ) + σ² tr(W Wᴴ)) / tr R, which is eq 14 without its misprints.
 *
 * @param truth the channel's real covariance R, whatever the filter assumed
 * @param noisePower likewise the real σ²
 */
export function filterNmse(filter: ChannelFilter, truth: Covariance, noisePower: number): number {
  const channelEnergy = isLags(truth) ? truth.shape[0] * truth.data[0] : trace(truth);
  if (!filter.bins) return errorByColumns(filter, truth, noisePower) / channelEnergy;
  const powers = binPowersOf(truth, filter.bins.rows);
  const error = filter.bins.gains.reduce(
    (sum, gain, k) => sum + (1 - gain) ** 2 * powers[k] + gain ** 2 * noisePower,
    0,
  );
  return error / channelEnergy;
}

/** The NMSE of each method that suits the array, when it is given the true covariance and these true settings. */
export function nmseByMethod(
  truth: Covariance,
  known: Partial<HolographicSettings> & { readonly noisePower: number },
): Record<string, number> {
  const statistics = isLags(truth) ? { lags: truth } : { covariance: truth };
  const nmseOf = (method: HolographicSettings['method']): number => {
    const settings = holographicSettings.parse({ ...known, method });
    const filter = designFilter(truth.shape[0], statistics, settings, () => undefined);
    return filterNmse(filter, truth, known.noisePower);
  };
  const ls = known.noisePower / truth.data[0];
  return {
    ls,
    mmse: nmseOf('mmse'),
    dft: nmseOf('dft'),
    iso: nmseOf('iso'),
    ...(isLags(truth) && { los: nmseOf('los') }),
  };
}

/** Filtering unit vectors gives the columns of W. It is Hermitian, so both traces are sums over them. */
function errorByColumns(filter: ChannelFilter, truth: Covariance, noisePower: number): number {
  const [size] = truth.shape;
  const timesTruth = productWith(truth);
  let error = 0;
  for (let first = 0; first < size; first += COLUMNS_AT_ONCE) {
    const units = complexArray([Math.min(COLUMNS_AT_ONCE, size - first), size]);
    for (let i = 0; i < units.shape[0]; i++) units.data[2 * (i * size + first + i)] = 1;
    const kept = filter.apply(units).channel;
    const lost = subtract(units, kept);
    error += innerProduct(lost, timesTruth(lost)).re + noisePower * energy(kept);
  }
  return error;
}

function productWith(covariance: Covariance): (blocks: ComplexMatrix) => ComplexMatrix {
  if (!isLags(covariance)) return (blocks) => transpose(multiply(covariance, transpose(blocks)));
  const product = toeplitzProduct(covariance);
  return (blocks) => mapBlocks(blocks, product);
}
