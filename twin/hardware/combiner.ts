/** The twin's innermost loops. Terms are added strictly in order, since a capture's bytes depend on the rounding. */
import { complexArray, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import type { Shifter } from '../../drivers/roles/beamformer.js';

/** Row m of `signals` gains response[m] · signal, from `firstSample` on. */
export function addWave(
  signals: ComplexMatrix,
  { data: response }: ComplexVector,
  { data: x }: ComplexVector,
  firstSample: number,
): void {
  const y = signals.data;
  for (let m = 0; m < response.length; m += 2) {
    const re = response[m];
    const im = response[m + 1];
    for (let n = 0, at = m * signals.shape[1] + 2 * firstSample; n < x.length; n += 2, at += 2) {
      y[at] += re * x[n] - im * x[n + 1];
      y[at + 1] += re * x[n + 1] + im * x[n];
    }
  }
}

/**
 * Each chain's weighted sum of the elements' signals: chains × samples.
 *
 * @param branches chain by chain, with equally many for each
 * @param weights one for each branch
 */
export function combine(
  { shape: [, samples], data: x }: ComplexMatrix,
  branches: readonly Shifter[],
  { data: w }: ComplexVector,
  chains: number,
): ComplexMatrix {
  const output = complexArray([chains, samples]);
  const y = output.data;
  const ports = branches.length / chains;
  const rows = new Int32Array(branches.map(({ element }) => 2 * element * samples));
  for (let chain = 0; chain < chains; chain++) {
    // Two samples at a time share each weight's load. At an odd end the last one serves twice.
    for (let n = 0; n < 2 * samples; n += 4) {
      const next = Math.min(n + 2, 2 * samples - 2);
      let re0 = 0, im0 = 0, re1 = 0, im1 = 0; // prettier-ignore
      for (let branch = chain * ports; branch < (chain + 1) * ports; branch++) {
        const wr = w[2 * branch], wi = w[2 * branch + 1], row = rows[branch]; // prettier-ignore
        const ar = x[row + n], ai = x[row + n + 1], br = x[row + next], bi = x[row + next + 1]; // prettier-ignore
        re0 += wr * ar - wi * ai;
        im0 += wr * ai + wi * ar;
        re1 += wr * br - wi * bi;
        im1 += wr * bi + wi * br;
      }
      y[2 * chain * samples + n] = re0;
      y[2 * chain * samples + n + 1] = im0;
      y[2 * chain * samples + next] = re1;
      y[2 * chain * samples + next + 1] = im1;
    }
  }
  return output;
}

/** The way back: each element's weighted sum of the chains' signals, elements × samples. */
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
