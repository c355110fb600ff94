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
import { fft, nextPowerOfTwo } from '../../core/fft.js';
import { mean } from '../../core/statistics.js';
import { vertexOffset } from '../angles/quadratic-form.js';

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
  const powers = spectra.map(powersByBin);
  const line = strongest(range(bins), (bin) => powers.reduce((sum, step) => sum + step[bin], 0));

  const reach = Math.min(Math.ceil(driftTurns * bins), bins / 2);
  const near = range(2 * reach + 1).map((index) => line - reach + index);
  const wrapped = (bin: number): number => (bin + bins) % bins;
  const peaks = powers.map((step) => strongest(near, (bin) => step[wrapped(bin)]));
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
    standsOut: heard > noisePower * noisePeak(chains, bins),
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

/** Summed over the chains. */
function powersByBin(spectrum: ComplexMatrix): Float64Array {
  const bins = spectrum.shape[1];
  const total = new Float64Array(bins);
  binPowers(spectrum.data).forEach((power, at) => (total[at % bins] += power));
  return total;
}

function strongest(candidates: readonly number[], powerAt: (bin: number) => number): number {
  let [best, most] = [candidates[0], -Infinity];
  for (const bin of candidates) {
    const power = powerAt(bin);
    if (power > most) [best, most] = [bin, power];
  }
  return best;
}

function median(values: Float64Array): number {
  return values.sort()[values.length >> 1];
}

/** A bound on the tail of a sum of unit exponentials (Laurent and Massart, 2000), taken for every bin. */
function noisePeak(chains: number, bins: number): number {
  const exponent = Math.log(1000 * bins);
  return chains + Math.sqrt(2 * chains * exponent) + exponent;
}
