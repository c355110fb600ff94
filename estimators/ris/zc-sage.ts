/**
 * The paths from users to a reconfigurable surface, and past it, from a repeated Zadoff-Chu symbol.
 * Zhou, Yang, Zhang and Jiang, "Channel Estimation and Projection for RIS-assisted MIMO Using Zadoff-Chu Sequences",
 * Algorithms 1 to 4. Equation numbers in this folder are that paper's.
 *
 * Assumes plane waves at the surface, a known, flat and still channel from there to the antennas, white noise, and a
 * carrier whose phase runs on between the symbols.
 */
import { z } from 'zod';
import { slices, type ComplexCube, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import type { Warn } from '../../core/errors.js';
import { keepForToneSums } from '../../core/signal/tone-sums.js';
import { badSetting } from '../../core/validation.js';
import { defineEstimator, type AxisLengths, type InputsOf } from '../estimator.js';
import { badInput } from '../inputs.js';
import { cramerRaoBound, type DirectDeviations, type RisDeviations } from './bound.js';
import { cascadeOfPaths } from './cascade.js';
import { directChannel, risChannel } from './channel.js';
import { allowedStates, bestConfiguration, type Configuration } from './configuration.js';
import { warnOfFewMeasurements, warnOfFit, warnOfSetUp, warnOfSingularity } from './warnings.js';
import { unexplainedLag, type CheckedFit } from './leftover.js';
import { symbolsNeeded } from './training-length.js';
import type { MultipathFit } from './multipath.js';
import { toPaths, type DirectPath, type Paths, type RisPath } from './paths.js';
import { checkReport, dechirp, lagRange } from './pilot.js';
import { recordingOf, type Recording } from './refine.js';
import { fitRoutes } from './routes.js';
import { recordingInputs, zcSageSettings, type ZcSageSettings } from './settings.js';
import { dopplerGrid, evenTimes } from './symbol-times.js';
import { describeTraining, timesOf, type Training } from './training.js';

const inputs = {
  ...recordingInputs,
  risToBs: {
    summary: 'the channel from each element to each antenna, with the efficiency of reflection',
    axes: ['antennas', 'rows', 'columns'],
  },
  symbolStartsSamples: {
    summary: 'when each symbol starts, from any origin; by default back to back',
    axes: ['symbols'],
    real: true,
    optional: true,
  },
} as const;

export interface UserReport extends Partial<Configuration> {
  /** rows × columns × subcarriers */
  readonly channel: ComplexCube;
  /** antennas × subcarriers */
  readonly directChannel?: ComplexMatrix;
}

export interface ZcSageResult extends UserReport {
  readonly pathCount: number;
  readonly paths: readonly (RisPath & { readonly std: RisDeviations })[];
  readonly directPaths: readonly (DirectPath & { readonly std: DirectDeviations })[];
  readonly noisePower: number;
  readonly iterations: number;
  readonly converged: boolean;
}

export const zcSage = defineEstimator({ inputs, settings: zcSageSettings, check, estimate });

export const zcMl = defineEstimator({
  inputs,
  settings: zcSageSettings.extend({ paths: z.literal(1).default(1).describe('Always 1; zc-sage finds more') }),
  check,
  estimate,
});

function check({ symbols, offSymbols, antennas, samples }: AxisLengths, settings: ZcSageSettings): void {
  if (!symbols || offSymbols === undefined || !antennas || !samples) return;
  const { zcLength, cyclicPrefixSamples, maxDopplerHz, sampleRateHz } = settings;
  checkReport(settings);
  lagRange(settings, samples);
  checkCounts(symbols * antennas * samples, offSymbols, settings);
  // Symbols that follow back to back leave the fewest Doppler shifts to search.
  const times = evenTimes(symbols - offSymbols, zcLength + cyclicPrefixSamples);
  dopplerGrid(times, (maxDopplerHz ?? Infinity) / sampleRateHz);
}

function estimate(arrays: InputsOf<typeof inputs>, settings: ZcSageSettings, warn: Warn): ZcSageResult {
  checkReport(settings);
  const stateTable = allowedStates(arrays.stateTable, settings.phaseBits);
  const training = describeTraining(arrays, arrays.samples.shape[2], settings);
  checkSymbols(training, settings);
  const recording = recordingOf(training, dechirp(arrays.samples, settings.zcLength));
  const fit = keepForToneSums(recording.samples, () =>
    keepForToneSums(training.weights, () => fitWithRetry(recording, arrays.risToBs, settings)),
  );

  const found = toPaths(training, fit.components);
  const noisePower = fit.rss / (recording.samples.data.length / 2 - 3 * fit.components.length);
  const bound = cramerRaoBound(training, found, noisePower);
  warnOfSetUp(training, settings, warn);
  warnOfFewMeasurements(arrays, Math.max(found.paths.length, 1), warn);
  warnOfSingularity(training, [...bound.paths, ...bound.directPaths], warn);
  warnOfFit(recording, fit, settings, warn);
  return {
    pathCount: found.paths.length,
    paths: found.paths.map((path, i) => ({ ...path, std: bound.paths[i] })),
    directPaths: found.directPaths.map((path, i) => ({ ...path, std: bound.directPaths[i] })),
    noisePower,
    iterations: fit.cycles,
    converged: fit.converged,
    ...reportUser(found, arrays.risToBs, stateTable, settings, warn),
  };
}

function checkSymbols({ isOn, weights, windowSamples }: Training, settings: ZcSageSettings): void {
  const on = isOn.filter(Boolean).length;
  if (on < 2) {
    const cure = 'Telling delay from Doppler takes at least 2 symbols with the surface on.';
    throw badInput('risStates', `has the surface on for ${on} of ${isOn.length} symbols.`, cure);
  }
  if (energy(weights) === 0) {
    throw badInput('risToBs', 'is zero at every element that reflects.', 'Give the channel to the antennas.');
  }
  checkCounts(isOn.length * weights.shape[1] * windowSamples, isOn.length - on, settings);
  if (settings.directPaths === 0) return;
  const [first, ...others] = slices(weights);
  if (others.every((other) => energy(subtract(other, first)) === 0)) {
    throw badInput('risStates', 'never changes.', 'Only changing patterns tell the surface from the direct link.');
  }
}

function checkCounts(values: number, offSymbols: number, settings: ZcSageSettings): void {
  const most = (count: number | 'auto'): number => (count === 'auto' ? settings.maxPaths : count);
  if (3 * (most(settings.paths) + most(settings.directPaths)) >= values) {
    const cure = 'Lower paths, directPaths or maxPaths, or record more.';
    throw badInput('samples', `has only ${values} values, no more than the paths have unknowns.`, cure);
  }
  if (settings.directPaths !== 0 && settings.separateDirect === 'ris-off' && offSymbols < 2) {
    const cure = 'Record them, or set separateDirect=patterns for a surface that cannot absorb.';
    const problem = `takes at least 2 symbols with the surface off, and risStates has ${offSymbols}.`;
    throw badSetting(['directPaths'], problem, cure);
  }
}

/** With few measurements, a false direction can beat a true one that falls between the lines of the grid. */
function fitWithRetry(recording: Recording, risToBs: ComplexCube, settings: ZcSageSettings): CheckedFit {
  const checked = (fit: MultipathFit): CheckedFit => ({ ...fit, unexplainedLag: unexplainedLag(recording, fit) });
  const fit = checked(fitRoutes(recording, settings));
  const { paths, refine, angleOversampling } = settings;
  const isScarce = paths !== 'auto' && timesOf(recording.training, 'ris').length < symbolsNeeded(risToBs, paths);
  if (refine === 'sage' || !isScarce || fit.unexplainedLag === undefined) return fit;
  const finer = fitRoutes(recording, { ...settings, angleOversampling: 2 * angleOversampling });
  return finer.rss < fit.rss ? checked(finer) : fit;
}

function reportUser(
  found: Required<Paths>,
  risToBs: ComplexCube,
  stateTable: ComplexVector,
  settings: ZcSageSettings,
  warn: Warn,
): UserReport {
  const [antennas, rows, columns] = risToBs.shape;
  const paths = found.paths.filter(({ user }) => user === settings.user);
  const directPaths = found.directPaths.filter(({ user }) => user === settings.user);
  if (settings.steerWithDirect && settings.directPaths === 0) {
    warn('NO_DIRECT_LINK', 'steerWithDirect has no effect while directPaths is 0.');
  }
  if (paths.length === 0) warn('NO_PATH', `No path of user ${settings.user} was found by way of the surface.`);
  const steered = settings.steerWithDirect ? { paths, directPaths } : { paths };
  return {
    channel: risChannel(paths, [rows, columns], settings),
    ...(settings.directPaths !== 0 && { directChannel: directChannel(directPaths, antennas, settings) }),
    ...(paths.length > 0 && bestConfiguration(cascadeOfPaths(steered, risToBs, settings), stateTable)),
  };
}
