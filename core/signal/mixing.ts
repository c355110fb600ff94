/** Sparse matrices with equally many terms in each row, such as the network from an array's elements to its chains. */
import { complexArray, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import type { Random } from './random.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

/** Each output is Σ weights[t] · input[rows[t]], over its own equal share of the terms t. */
export interface Mixer {
  readonly outputs: number;
  readonly rows: Int32Array;
  readonly weights: ComplexVector;
}

/** Input m carries response[m] · signal[n] at sample firstSample + n. */
export interface Wave {
  readonly response: ComplexVector;
  readonly signal: ComplexVector;
  readonly firstSample: number;
}

/** Waves in white noise, inputs × samples. */
export interface Field {
  readonly shape: readonly [number, number];
  readonly waves: readonly Wave[];
  readonly noise: Random;
  readonly noisePower: number;
}

/** Gives the kernels a mixer, and returns what applies it to a matrix of so many columns there. */
export function placeMixer(scratch: Scratch, mixer: Mixer): (to: Address, from: Address, columns: number) => void {
  const { outputs } = mixer;
  const [rows, weights] = [scratch.putWords(mixer.rows), scratch.put(mixer.weights.data)];
  const terms = mixer.rows.length / outputs;
  return (to, from, columns) => scratch.kernels.mixRows(to, outputs, terms, rows, weights, from, columns);
}

export function mixRows(mixer: Mixer, { shape: [, columns], data }: ComplexMatrix): ComplexMatrix {
  return withScratch((scratch) => {
    const mixed = scratch.reserve(2 * mixer.outputs * columns);
    placeMixer(scratch, mixer)(mixed, scratch.put(data), columns);
    return complexArray([mixer.outputs, columns], scratch.take(mixed, 2 * mixer.outputs * columns));
  });
}

/** What each mixer makes of one field. Every input draws its own noise; a wave's response is mixed only once. */
export function mixField(mixers: readonly Mixer[], { shape, waves, noise, noisePower }: Field): ComplexMatrix[] {
  const [inputs, samples] = shape;
  return withScratch((scratch, kernels) => {
    const drawn = noise.putNormals(scratch, 2 * inputs * samples, Math.sqrt(noisePower / 2));
    const [response, signal] = [scratch.reserve(2 * inputs), scratch.reserve(2 * samples)];
    return mixers.map((mixer) => {
      const { outputs } = mixer;
      const [mixed, gains] = [scratch.reserve(2 * outputs * samples), scratch.reserve(2 * outputs)];
      const mix = placeMixer(scratch, mixer);
      mix(mixed, drawn, samples);
      for (const wave of waves) {
        scratch.write(response, wave.response.data);
        scratch.write(signal, wave.signal.data);
        mix(gains, response, 1);
        kernels.addOuter(mixed + 16 * wave.firstSample, samples, gains, outputs, signal, wave.signal.shape[0]);
      }
      return complexArray([outputs, samples], scratch.take(mixed, 2 * outputs * samples));
    });
  });
}
