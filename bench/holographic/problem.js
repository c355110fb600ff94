/** The problem that both sides solve: one block at 10 dB, on a quarter-wavelength line. */
import { tabulate } from '../../dist/core/arrays.js';
import { phasor } from '../../dist/core/portable-math.js';
import { Random } from '../../dist/core/signal/random.js';
import { filterBins } from '../../dist/core/signal/spectra.js';
import { binPowersOf } from '../../dist/estimators/holographic/covariance.js';

export const NOISE_POWER = 0.1;
const PAST_BLOCKS = 20;
export const SPACING = 0.25;

/** About −30° with a spread of 10°. The density is Laplacian in sin θ, which has a closed form at any size. */
function lagsOf(elements) {
  const [centre, spread] = [-0.5, 0.15];
  return tabulate([elements], (n) => phasor(SPACING * centre * n, 1 / (1 + 2 * (Math.PI * SPACING * spread * n) ** 2)));
}

/** @param statistic `lags` or `past` */
export function inputsOf(elements, statistic) {
  const random = new Random(['bench']);
  const samples = random.complexNormals([elements]);
  if (statistic === 'lags') return { samples, lags: lagsOf(elements) };
  const powers = binPowersOf(lagsOf(elements), 1);
  const gains = powers.map((power) => Math.sqrt(power + NOISE_POWER));
  return { samples, past: filterBins(random.complexNormals([PAST_BLOCKS, elements]), gains, 1) };
}
