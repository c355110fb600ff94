import { slices } from '../../core/arrays.js';
import { fftPlan, nextPowerOfTwo, signedBin } from '../../core/signal/fft.js';
import type { MultipathFit } from './multipath.js';
import type { Fit, Recording } from './refine.js';
import { withoutPaths } from './signature.js';
import { noiseCeiling } from './tone-bank.js';

export interface CheckedFit extends MultipathFit {
  readonly unexplainedLag: number | undefined;
}

/** A tone in the residual matters from this share of the energy that the paths explain. */
const NOTABLE_SHARE = 0.05;

/** What the paths leave should be white noise, at every lag and not only those searched. If not, where it peaks. */
export function unexplainedLag({ training, samples, energy }: Recording, { components, rss }: Fit): number | undefined {
  const [channels, length] = samples.shape;
  const size = nextPowerOfTwo(length);
  const transform = fftPlan(size);
  const [spectrum, powers] = [new Float64Array(2 * size), new Float64Array(size)];
  for (const { data } of slices(withoutPaths(samples, components).samples)) {
    transform(spectrum, data);
    for (let i = 0; i < size; i++) powers[i] += (spectrum[2 * i] ** 2 + spectrum[2 * i + 1] ** 2) / length;
  }
  const peak = powers.reduce((most, power) => Math.max(most, power));
  const noisePower = rss / (channels * length);
  const least = Math.max(noisePower * noiseCeiling(channels), noisePower * channels + NOTABLE_SHARE * (energy - rss));
  return peak < least ? undefined : (-signedBin(powers.indexOf(peak), size) / size) * training.settings.zcLength;
}
