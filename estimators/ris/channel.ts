/** The channel rebuilt from its paths, projected to any time by their Doppler shifts: eqs. (66), (67), (100), (101). */
import { complexArray, reshape, slices } from '../../core/arrays.js';
import type { ComplexArray, ComplexCube, ComplexMatrix } from '../../core/arrays.js';
import { times, type Complex } from '../../core/complex.js';
import { addScaled, scale } from '../../core/elementwise.js';
import { multiply, transpose } from '../../core/linalg/matrix.js';
import { phasor } from '../../core/portable-math.js';
import { raisedCosineSpectrum } from '../../core/signal/pulse-spectrum.js';
import { antennaTurns, surfaceTurns, type DirectPath, type Path, type RisPath } from './paths.js';
import { phaseRamp } from './pilot.js';
import type { ModelSettings } from './settings.js';

/** What an array of elements or antennas receives at one delay. */
export interface Tap {
  readonly delaySamples: number;
  readonly response: ComplexArray;
}

/** `projectSamples` is the time, in samples from time 0 of the paths' gains. */
export type Projection = Pick<ModelSettings, 'spacing' | 'bsSpacing' | 'sampleRateHz'> & {
  readonly projectSamples: number;
};

export type Band = Pick<ModelSettings, 'zcLength' | 'rollOff'> & { readonly subcarriers: readonly number[] };

/** From the user to each element: rows × columns × subcarriers. */
export function risChannel(
  paths: readonly RisPath[],
  [rows, columns]: readonly [number, number],
  settings: Projection & Band,
): ComplexCube {
  const taps = paths.map((path) => surfaceTap(path, [rows, columns], settings));
  return reshape(spectrumOf(taps, rows * columns, settings), [rows, columns, settings.subcarriers.length]);
}

/** From the user to each antenna: antennas × subcarriers. */
export function directChannel(
  paths: readonly DirectPath[],
  antennas: number,
  settings: Projection & Band,
): ComplexMatrix {
  const taps = paths.map((path) => antennaTap(path, antennas, settings));
  return spectrumOf(taps, antennas, settings);
}

export function surfaceTap(path: RisPath, [rows, columns]: readonly [number, number], settings: Projection): Tap {
  const { u, v } = surfaceTurns(path, settings);
  const firstColumn = reshape(scale(phaseRamp(rows, v), projectedGain(path, settings)), [rows, 1]);
  const response = multiply(firstColumn, reshape(phaseRamp(columns, u), [1, columns]));
  return { delaySamples: path.delaySamples, response };
}

export function antennaTap(path: DirectPath, antennas: number, settings: Projection): Tap {
  const response = phaseRamp(antennas, antennaTurns(path, settings));
  return { delaySamples: path.delaySamples, response: scale(response, projectedGain(path, settings)) };
}

/** size × subcarriers, for taps whose responses have `size` values. */
export function spectrumOf(
  taps: readonly Tap[],
  size: number,
  { subcarriers, zcLength, rollOff }: Band,
): ComplexMatrix {
  const spectrum = complexArray([subcarriers.length, size]);
  slices(spectrum).forEach((sum, i) => {
    for (const { delaySamples, response } of taps) {
      addScaled(sum, response, raisedCosineSpectrum(subcarriers[i] / zcLength, delaySamples, rollOff));
    }
  });
  return transpose(spectrum);
}

function projectedGain({ gain, dopplerHz }: Path, { projectSamples, sampleRateHz }: Projection): Complex {
  return times(gain, phasor((dopplerHz * projectSamples) / sampleRateHz));
}
