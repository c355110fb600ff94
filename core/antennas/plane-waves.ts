/** Plane waves on a line array. A wave is its phase step z between elements, and element m answers zᵐ. */
import { complexArray, tabulate, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { phasor, sinTurns } from '../portable-math.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

/** exp(+j 2π spacing sin θ) for each angle, with `spacing` in wavelengths. */
export function phaseSteps(spacing: number, anglesDeg: readonly number[]): ComplexVector {
  return tabulate([anglesDeg.length], (i) => phasor(spacing * sinTurns(anglesDeg[i] / 360)));
}

/** `steeringMatrix` by repeated multiplication: many times faster, for an error of `elements` roundings. */
export function waveResponses(elements: number, steps: ComplexVector): ComplexMatrix {
  const [waves] = steps.shape;
  return withScratch((scratch) =>
    complexArray([elements, waves], scratch.take(putWaves(scratch, elements, steps), 2 * elements * waves)),
  );
}

/** Gives the kernels the `waveResponses`. */
export function putWaves(scratch: Scratch, elements: number, { shape: [waves], data }: ComplexVector): Address {
  const responses = scratch.reserve(2 * elements * waves);
  scratch.kernels.fillWaves(responses, elements, scratch.put(data), waves);
  return responses;
}

/** The first column of the covariance of uncorrelated waves: Σᵢ powers[i] zᵢⁿ. */
export function waveLags(elements: number, { data: z }: ComplexVector, powers: ArrayLike<number>): ComplexVector {
  const lags = complexArray([elements]);
  const terms = new Float64Array(z.length);
  for (let i = 0; i < powers.length; i++) terms[2 * i] = powers[i];
  for (let n = 0; n < elements; n++) {
    let sumRe = 0;
    let sumIm = 0;
    for (let i = 0; i < terms.length; i += 2) {
      const re = terms[i], im = terms[i + 1], zr = z[i], zi = z[i + 1]; // prettier-ignore
      sumRe += re;
      sumIm += im;
      terms[i] = re * zr - im * zi;
      terms[i + 1] = re * zi + im * zr;
    }
    lags.data[2 * n] = sumRe;
    lags.data[2 * n + 1] = sumIm;
  }
  return lags;
}
