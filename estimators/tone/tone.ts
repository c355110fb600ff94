/** Finds one tone of unknown frequency in the captures of a sweep. */
import {
  complexArray,
  range,
  slices,
  tabulate,
  valueAt,
  type ComplexCube,
  type ComplexMatrix,
} from '../../core/arrays.js';
import { columnEnergies } from '../../core/linalg/columns.js';
import { fft, nextPowerOfTwo } from '../../core/signal/fft.js';
import { noisePeak } from '../../core/signal/noise-peak.js';
import { indexOfLargest, meanOfLists } from '../../core/sequences.js';
import { mean } from '../../core/statistics.js';
import { vertexOffset } from '../angles/quadratic-form.js';

const FALSE_ALARM = 0.001;

export interface Tone {
  /** Its mean frequency, in turns a sample. */
  readonly turns: number;
  /** steps × chains. The chains of one step share an unknown factor, from the tone's phase and its place in a bin. */
  readonly outputs: ComplexMatrix;
  /** Of the noise in each output. */
  readonly noisePower: number;
  /** Whether the median step holds more than noise would give in one sweep of a thousand. */
  readonly standsOut: boolean;
}

/**
 * Takes the strongest line of all steps together, and follows it from step to step. Each capture's mean is removed,
 * and with it the receiver's DC offset and any tone within a bin of that.
 *
 * @param sweep steps × chains × samples
 * @param driftTurns how far the tone may lie from that line in any one step, in turns a sample
 */
export function findTone(sweep: ComplexCube, driftTurns: number): Tone {
  const [steps, chains, samples] = sweep.shape;
  const bins = nextPowerOfTwo(2 * samples);
  const spectra = slices(sweep).map((step) => fft(centredAndPadded(step, bins)));
  const powers = spectra.map(columnEnergies);
  const line = indexOfLargest(meanOfLists(powers));

  const reach = Math.min(Math.ceil(driftTurns * bins), bins / 2);
  const near = range(2 * reach + 1).map((index) => line - reach + index);
  const wrapped = (bin: number): number => (bin + bins) % bins;
  const peaks = powers.map((step) => near[indexOfLargest(near.map((bin) => step[wrapped(bin)]))]);
  const places = peaks.map((peak, step) => {
    const [before, at, after] = [-1, 0, 1].map((shift) => Math.sqrt(powers[step][wrapped(peak + shift)]));
    return peak + (at > Math.max(before, after) ? vertexOffset(before, at, after) : 0);
  });

  // The power of noise in a bin is exponential, with its median at ln 2 of its mean.
  const noisePower = mean(spectra.flatMap(slices).map(({ data }) => median(binPowers(data)))) / Math.LN2;
  const heard = median(Float64Array.from(peaks, (peak, step) => powers[step][wrapped(peak)]));
  const turns = mean(places) / bins;
  return {
    turns: turns - Math.round(turns),
    outputs: tabulate([steps, chains], (at) => {
      const step = Math.floor(at / chains);
      return valueAt(spectra[step], (at % chains) * bins + wrapped(peaks[step]));
    }),
    noisePower,
    standsOut: heard > chains * noisePower * noisePeak(bins, chains, FALSE_ALARM),
  };
}

function centredAndPadded(signals: ComplexMatrix, bins: number): ComplexMatrix {
  const [chains, samples] = signals.shape;
  const padded = complexArray([chains, bins]);
  slices(signals).forEach(({ data }, chain) => {
    const sums = [0, 0];
    for (let i = 0; i < data.length; i++) sums[i & 1] += data[i];
    for (let i = 0; i < data.length; i++) padded.data[2 * chain * bins + i] = data[i] - sums[i & 1] / samples;
  });
  return padded;
}

function binPowers(data: Float64Array): Float64Array {
  const powers = new Float64Array(data.length / 2);
  for (let bin = 0; bin < powers.length; bin++) powers[bin] = data[2 * bin] ** 2 + data[2 * bin + 1] ** 2;
  return powers;
}

function median(values: Float64Array): number {
  return values.sort()[values.length >> 1];
}
