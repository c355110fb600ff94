import type { Complex } from '../complex.js';
import { cosTurns, phasor } from '../portable-math.js';

/**
 * The spectrum of a raised-cosine pulse that is delayed and then sampled once a symbol. In the roll-off it is the sum
 * of the pulse's own skirt and the alias of the opposite one.
 *
 * @param frequency in cycles a sample, from −1/2 to 1/2
 */
export function raisedCosineSpectrum(frequency: number, delaySamples: number, rollOff: number): Complex {
  const beyondFlat = Math.abs(frequency) - (1 - rollOff) / 2;
  const share = beyondFlat <= 0 ? 1 : (1 + cosTurns(beyondFlat / rollOff / 2)) / 2;
  const own = phasor(-frequency * delaySamples, share);
  const alias = phasor(-(frequency - Math.sign(frequency)) * delaySamples, 1 - share);
  return { re: own.re + alias.re, im: own.im + alias.im };
}

/** The spectrum of a real impulse response, at a frequency in cycles a sample. */
export function spectrumOfTaps(taps: readonly number[], frequency: number): Complex {
  let [re, im] = [0, 0];
  taps.forEach((tap, n) => {
    const term = phasor(-frequency * n, tap);
    re += term.re;
    im += term.im;
  });
  return { re, im };
}
