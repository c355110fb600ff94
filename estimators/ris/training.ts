import { complexArray, range, reshape, slice, slices, stack } from '../../core/arrays.js';
import type { ComplexArray, ComplexCube, RealArray } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { pairwiseProducts } from '../../core/linalg/outer-products.js';
import { badInput } from '../inputs.js';
import type { ModelSettings } from './settings.js';
import { evenTimes, leastGap } from './symbol-times.js';

/** Whether a path goes by way of the surface. */
export type Route = 'ris' | 'direct';

export interface TrainingArrays {
  /** symbols × rows × columns */
  readonly risStates: ComplexCube;
  /** antennas × rows × columns */
  readonly risToBs: ComplexCube;
  readonly symbolStartsSamples?: RealArray;
}

/** How the channel was sounded: everything but the samples. */
export interface Training {
  readonly settings: ModelSettings;
  /** W(Φₖ) of eq. (11): symbols × antennas × rows × columns */
  readonly weights: ComplexArray<readonly [number, number, number, number]>;
  /** In samples from the recording's first symbol. */
  readonly times: readonly number[];
  /** For each symbol, whether the surface reflects. */
  readonly isOn: readonly boolean[];
  readonly windowSamples: number;
  /** In cycles a sample. At 0 the Doppler shift is known, not estimated. */
  readonly maxDoppler: number;
}

export function describeTraining(arrays: TrainingArrays, windowSamples: number, settings: ModelSettings): Training {
  const [antennas, rows, columns] = arrays.risToBs.shape;
  const toAntennas = reshape(arrays.risToBs, [antennas, rows * columns]);
  const [symbols] = arrays.risStates.shape;
  const states = reshape(arrays.risStates, [symbols, rows * columns]);
  const times = arrays.symbolStartsSamples
    ? timesFromStarts(Array.from(arrays.symbolStartsSamples.data), windowSamples)
    : evenTimes(symbols, settings.zcLength + settings.cyclicPrefixSamples);
  const { maxDopplerHz, sampleRateHz } = settings;
  return {
    settings,
    weights: reshape(pairwiseProducts(states, toAntennas), [symbols, antennas, rows, columns]),
    times,
    isOn: slices(states).map((state) => energy(state) > 0),
    windowSamples,
    maxDoppler: maxDopplerHz === undefined ? 1 / (2 * leastGap(times)) : maxDopplerHz / sampleRateHz,
  };
}

function timesFromStarts(starts: readonly number[], windowSamples: number): number[] {
  const gap = leastGap(starts);
  if (gap <= 0) throw badInput('symbolStartsSamples', 'does not ascend.', 'Put the symbols in order of time.');
  if (gap < windowSamples) {
    const problem = `has symbols ${gap} apart, though each holds ${windowSamples} samples.`;
    throw badInput('symbolStartsSamples', problem, 'Give the times in samples, not seconds or symbols.');
  }
  return starts.map((start) => start - starts[0]);
}

/** The times of the symbols in which a route is heard. */
export function timesOf({ times, isOn }: Training, route: Route): readonly number[] {
  return route === 'direct' ? times : times.filter((_, k) => isOn[k]);
}

/** Of an array whose first axis runs over the symbols, or over their channels, the part with the surface off. */
export function whileOff({ isOn }: Training, array: ComplexArray): Float64Array {
  const bySymbol = reshape(array, [isOn.length, array.data.length / 2 / isOn.length]);
  const off = range(isOn.length).filter((k) => !isOn[k]);
  return stack(off.map((k) => slice(bySymbol, k))).data;
}

/** The symbols with the surface off, on the same clock. */
export function offTraining(training: Training): Training {
  const times = training.times.filter((_, k) => !training.isOn[k]);
  const [, antennas, rows, columns] = training.weights.shape;
  const weights = complexArray([times.length, antennas, rows, columns]);
  return { ...training, weights, times, isOn: times.map(() => false) };
}
