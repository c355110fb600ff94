/** Closed forms for QAM in white Gaussian noise. The SNR is linear, and per symbol after the matched filter. */
import { range } from '../../core/arrays.js';
import { mean } from '../../core/statistics.js';
import { BITS_PER_SYMBOL, type Modulation } from './constellation.js';

/** The weights of Q(d), Q(3d), Q(5d), … in the exact bit error rate under Gray coding. */
const BER_TERMS: Readonly<Record<Modulation, readonly number[]>> = {
  qpsk: [1],
  '16-qam': [3 / 4, 2 / 4, -1 / 4],
  '64-qam': [7 / 12, 6 / 12, -1 / 12, 0, 1 / 12, 0, -1 / 12],
};

const CRAIG_POINTS = 256;

/** Craig's form, Q(x) = (1/π) ∫ exp(−x² / (2 sin² θ)) dθ over a quarter turn, keeps its precision far into the tail. */
function gaussianTail(x: number): number {
  const sines = range(CRAIG_POINTS).map((point) => Math.sin((Math.PI * (point + 0.5)) / (2 * CRAIG_POINTS)));
  return mean(sines.map((sine) => Math.exp(-0.5 * (x / sine) ** 2))) / 2;
}

export function bitErrorRate(modulation: Modulation, snr: number): number {
  const d = Math.sqrt((3 * snr) / (2 ** BITS_PER_SYMBOL[modulation] - 1));
  return BER_TERMS[modulation].reduce((sum, weight, term) => sum + weight * gaussianTail((2 * term + 1) * d), 0);
}

/** 1 − H₂(ber): the share of the bits that an ideal code delivers over a binary symmetric channel. */
export function deliveredShare(ber: number): number {
  return [ber, 1 - ber].reduce((share, p) => (p > 0 ? share + p * Math.log2(p) : share), 1);
}
