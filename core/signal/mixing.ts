/** Sparse matrices with equally many terms in each row, such as the network from an array's elements to its chains. */
import { complexArray, range, setValue, slices, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { addScaled, energy, hadamard, innerProduct, rescale } from '../elementwise.js';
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

/** How a field reaches the outputs. */
export interface Network {
  readonly mixer: Mixer;
  /** With `noiseMixerOf(mixer)`, noise is drawn once for each output, in the same distribution. Else each input draws its own. */
  readonly noiseMixer?: Mixer;
  /** What is left of earlier weights: a second mixer, whose outputs are added with a share for each sample. */
  readonly leftover?: { readonly mixer: Mixer; readonly shares: ComplexVector };
}

/** The outputs where they lie in the kernels' memory. The array is void once anything more is computed there. */
export type Outputs = () => ComplexMatrix;

/** Passes a field through a network, and lends the outputs to `use`, which may change them but must not keep them. */
export function mixField<Result>(network: Network, field: Field, use: (outputs: Outputs) => Result): Result {
  const [{ mixer, noiseMixer, leftover }, [inputs, samples]] = [network, field.shape];
  const streams = noiseMixer ? mixer.outputs : inputs;
  return withScratch((scratch) => {
    const drawn = field.noise.putNormals(scratch, 2 * streams * samples, Math.sqrt(field.noisePower / 2));
    const outputs = mixWaves(scratch, mixer, field, noiseMixer ?? mixer, drawn);
    if (leftover) {
      const rows = slices(mixWaves(scratch, leftover.mixer, field, leftover.mixer, drawn)());
      slices(outputs()).forEach((output, row) => addScaled(output, hadamard(rows[row], leftover.shares), 1));
    }
    return use(outputs);
  });
}

/**
 * The square L with L Lᴴ = W Wᴴ for a mixer W, so that both give white noise the same covariance. It is the factor
 * of W = L Q by modified Gram–Schmidt, which unlike Cholesky's method also serves where outputs repeat or are zero.
 */
export function noiseMixerOf({ outputs, rows, weights }: Mixer, inputs: number): Mixer {
  const dense = complexArray([outputs, inputs]);
  const terms = rows.length / outputs;
  rows.forEach((input, term) => {
    const at = 2 * (Math.floor(term / terms) * inputs + input);
    dense.data[at] += weights.data[2 * term];
    dense.data[at + 1] += weights.data[2 * term + 1];
  });
  const factor = complexArray([outputs * outputs]);
  const residuals = slices(dense);
  residuals.forEach((direction, column) => {
    const norm = Math.sqrt(energy(direction));
    if (norm === 0) return;
    rescale(direction, 1 / norm);
    setValue(factor, column * outputs + column, { re: norm, im: 0 });
    for (let row = column + 1; row < outputs; row++) {
      const share = innerProduct(direction, residuals[row]);
      setValue(factor, row * outputs + column, share);
      addScaled(residuals[row], direction, { re: -share.re, im: -share.im });
    }
  });
  return { outputs, rows: Int32Array.from(range(outputs * outputs), (term) => term % outputs), weights: factor };
}

/** The field's waves through `mixer`, plus the noise at `drawn` through `noiseMixer`. */
function mixWaves(scratch: Scratch, mixer: Mixer, field: Field, noiseMixer: Mixer, drawn: Address): Outputs {
  const [{ outputs }, [inputs, samples]] = [mixer, field.shape];
  const [response, signal] = [scratch.reserve(2 * inputs), scratch.reserve(2 * samples)];
  const [mixed, gains] = [scratch.reserve(2 * outputs * samples), scratch.reserve(2 * outputs)];
  const mix = placeMixer(scratch, mixer);
  (noiseMixer === mixer ? mix : placeMixer(scratch, noiseMixer))(mixed, drawn, samples);
  for (const wave of field.waves) {
    scratch.write(response, wave.response.data);
    scratch.write(signal, wave.signal.data);
    mix(gains, response, 1);
    scratch.kernels.addOuter(mixed + 16 * wave.firstSample, samples, gains, outputs, signal, wave.signal.shape[0]);
  }
  return () => complexArray([outputs, samples], scratch.view(mixed, 2 * outputs * samples));
}
