import { complexArray, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import type { Shifter } from '../../drivers/roles/beamformer.js';

/** Each element's weighted sum of the chains' signals, elements × samples. */
export function distribute(
  { shape: [, samples], data: x }: ComplexMatrix,
  branches: readonly Shifter[],
  { data: w }: ComplexVector,
  elements: number,
): ComplexMatrix {
  const output = complexArray([elements, samples]);
  const y = output.data;
  branches.forEach(({ chain, element }, branch) => {
    const wr = w[2 * branch], wi = w[2 * branch + 1]; // prettier-ignore
    for (let n = 0, from = 2 * chain * samples, to = 2 * element * samples; n < samples; n++, from += 2, to += 2) {
      y[to] += wr * x[from] - wi * x[from + 1];
      y[to + 1] += wr * x[from + 1] + wi * x[from];
    }
  });
  return output;
}
