/** From settings and what is known of the channel to a filter, with every refusal on the way. */
import type { ComplexMatrix } from '../../core/arrays.js';
import type { Warn } from '../../core/errors.js';
import { hermitianEigen } from '../../core/linalg/hermitian-eigen.js';
import { phaseSteps, waveResponses } from '../../core/antennas/plane-waves.js';
import { toeplitzEigen } from '../../core/linalg/symmetric-eigen.js';
import { badSetting } from '../../core/validation.js';
import { badInput } from '../inputs.js';
import { iterativeMmseFilter } from './conjugate-gradients.js';
import { binPowersOf, isLags, plusWhite, type Covariance } from './covariance.js';
import {
  dftFilter,
  leastSquaresFilter,
  mmseFilter,
  subspaceFilter,
  wienerGains,
  type ChannelFilter,
} from './filters.js';
import { learnBinPowers, learnCovariance, type Learning } from './learning.js';
import { isotropicCovariance } from './scattering.js';
import type { HolographicSettings } from './settings.js';
import { requireDenseSize, theStatistic, type Statistic, type Statistics } from './statistics.js';

type Settings = HolographicSettings & Learning & { readonly noisePower: number };

/** Refuses a method that does not suit the array's shape or size. */
export function checkArray(elements: number, { method, rows, learn }: HolographicSettings): void {
  if (elements % rows !== 0) {
    throw badSetting(['rows'], `is ${rows}, which does not divide ${elements} elements.`, 'Give the number of rows.');
  }
  if (rows > 1 && (learn === 'toeplitz' || learn === 'tapered')) {
    throw badSetting(['learn'], `is ${learn}, which needs a line, but rows is ${rows}.`, 'Use sample or shrinkage.');
  }
  if (rows > 1 && method === 'los') {
    throw badSetting(['rows'], `is ${rows}, but the method los needs a line.`, 'Use another method.');
  }
  if (rows > 1 && method === 'iso') requireDenseSize(elements);
}

/** Refuses past blocks from which `mmse` cannot learn. */
export function checkLearning(blocks: number, elements: number, { learn, clip, rows }: HolographicSettings): void {
  if ((learn ?? defaultLearning('mmse', rows)) === 'sample' && !clip && blocks < elements) {
    const problem = `has ${blocks} blocks for ${elements} elements, so with learn=sample and clip=false it has no inverse.`;
    throw badInput('past', problem, `Supply ${elements} blocks or more, set clip=true, or learn by another rule.`);
  }
  requireDenseSize(elements);
}

function defaultLearning(method: HolographicSettings['method'], rows: number): Learning['learn'] {
  return method === 'mmse' && rows === 1 ? 'tapered' : 'sample';
}

export function designFilter(
  elements: number,
  statistics: Statistics,
  given: HolographicSettings,
  warn: Warn,
): ChannelFilter {
  const { method, noisePower, rows, learn = defaultLearning(method, rows) } = given;
  checkArray(elements, given);
  if (method === 'ls') return leastSquaresFilter;
  if (noisePower === undefined) {
    throw badSetting(['noisePower'], 'is missing.', `The method ${method} needs it, in the units of the samples.`);
  }
  const settings = Object.assign({}, given, { noisePower, learn }); // a spread that adds a key takes microseconds
  if (method === 'los') return lineOfSight(elements, settings);
  if (method === 'iso') return isotropic(elements, settings);
  const statistic = theStatistic(statistics, elements, rows);
  return method === 'dft' ? dft(statistic, settings) : mmse(statistic, settings, warn);
}

/** Eq 9 */
function lineOfSight(elements: number, { angleDeg, spacing, channelPower, noisePower }: Settings): ChannelFilter {
  if (angleDeg === undefined) throw badSetting(['angleDeg'], 'is missing.', 'The method los needs the direction.');
  const gain = channelPower / (noisePower + elements * channelPower);
  return subspaceFilter(waveResponses(elements, phaseSteps(spacing, [angleDeg])), Float64Array.of(gain));
}

/** Eq 10, with the channel's power, which the paper leaves out. */
function isotropic(elements: number, settings: Settings): ChannelFilter {
  const { rows, spacing, channelPower, noisePower } = settings;
  const covariance = isotropicCovariance({ rows, columns: elements / rows, spacing }, channelPower);
  return mmseFilter(covariance, noisePower) ?? byEigenvectors(covariance, { ...settings, clip: true });
}

function dft({ name, array }: Statistic, settings: Settings): ChannelFilter {
  const { rows, noisePower } = settings;
  const powers =
    name === 'past'
      ? learnBinPowers(array, settings, rows).map((power) => power - noisePower)
      : binPowersOf(array, rows);
  return dftFilter(usablePowers(powers, settings), noisePower, rows);
}

function mmse(statistic: Statistic, settings: Settings, warn: Warn): ChannelFilter {
  const { name, array } = statistic;
  if (settings.solver === 'cg') {
    if (name === 'lags') return iterativeMmseFilter(array, settings.noisePower, settings);
    throw badSetting(['solver'], `is cg, which needs "lags", not "${name}".`, 'Supply lags, or set solver=direct.');
  }
  if (name === 'past') return learntMmse(array, settings);
  const filter = mmseFilter(array, settings.noisePower);
  if (filter) return filter;
  warn('INDEFINITE_COVARIANCE', `The input "${name}" has negative eigenvalues that outweigh noisePower.`);
  return byEigenvectors(array, settings);
}

function learntMmse(past: ComplexMatrix, settings: Settings): ChannelFilter {
  checkLearning(...past.shape, settings);
  return byEigenvectors(plusWhite(learnCovariance(past, settings), -settings.noisePower), settings);
}

/** MMSE for an R that may be indefinite. */
function byEigenvectors(covariance: Covariance, settings: Settings): ChannelFilter {
  requireDenseSize(covariance.shape[0]);
  const gainsOf = (values: Float64Array): Float64Array =>
    wienerGains(usablePowers(values, settings), settings.noisePower);
  if (!isLags(covariance)) {
    const { values, vectors } = hermitianEigen(covariance);
    return subspaceFilter(vectors, gainsOf(values));
  }
  const eigen = toeplitzEigen(covariance);
  const gains = gainsOf(eigen.values);
  const unclipped = Math.max(1, gains.findLastIndex((gain) => gain !== 0) + 1);
  return subspaceFilter(eigen.leading(unclipped), gains.subarray(0, unclipped));
}

/** Clips the eigenvalues of R, or else makes sure that R + σ² I has an inverse. */
function usablePowers(powers: Float64Array, { clip, noisePower }: Settings): Float64Array {
  if (clip) return powers.map((power) => Math.max(power, 0));
  const rounding = 16 * Number.EPSILON * powers.reduce((most, power) => Math.max(most, power), noisePower);
  if (powers.some((power) => power < 0 && Math.abs(power + noisePower) <= rounding)) {
    const cure = 'Set clip=true, or learn from more past blocks.';
    throw badSetting(['clip'], 'is false, and the covariance of the samples has no inverse.', cure);
  }
  return powers;
}
