// The paper's examples 1 and 2 at 0 dB: a 32 × 32 surface, six antennas in its near field, and 600 samples a symbol.
import { reshape, slices, stack, tabulate, valueAt } from '../../dist/core/arrays.js';
import { times } from '../../dist/core/complex.js';
import { addScaled, hadamard } from '../../dist/core/elementwise.js';
import { fft, inverseFft, signedBin } from '../../dist/core/signal/fft.js';
import { multiply, transpose } from '../../dist/core/linalg/matrix.js';
import { phasor } from '../../dist/core/portable-math.js';
import { raisedCosineSpectrum } from '../../dist/core/signal/pulse-spectrum.js';
import { Random } from '../../dist/core/signal/random.js';
import { hadamardCodes } from '../../dist/estimators/ris/hadamard.js';
import { surfaceTurns } from '../../dist/estimators/ris/paths.js';
import { agreeOn } from './agreement.js';

const [SIDE, ANTENNAS, WINDOW, ZC_LENGTH, SYMBOL, RATE_HZ] = [32, 6, 600, 1024, 1088, 50e6];
const ELEMENTS = SIDE * SIDE;
const QUANTITIES = ['delaySamples', 'dopplerHz', 'azimuthDeg', 'elevationDeg'];

const path = (delaySamples, dopplerHz, azimuthDeg, elevationDeg, amplitude) => ({
  delaySamples,
  dopplerHz,
  azimuthDeg,
  elevationDeg,
  amplitude,
});
const EXAMPLE_1 = [path(0.5, 150, 0, 30, 1)];
const EXAMPLE_2 = [
  path(0.5, 15000, -50, 60, 0.85),
  path(1.1, -500, -25, 40, 0.8),
  path(1.8, 50, 60, 30, 0.7),
  path(2.6, 5000, 10, 45, 0.65),
  path(5.5, 150, 30, 50, 0.6),
  path(6.4, -1000, 0, 35, 0.5),
];

/** Spherical waves to antennas 4 wavelengths apart, 93.33 wavelengths in front of the surface. */
const risToBs = tabulate([ANTENNAS, SIDE, SIDE], (i) => {
  const [antenna, row, column] = [Math.floor(i / ELEMENTS), Math.floor(i / SIDE) % SIDE, i % SIDE];
  const along = 4 * (antenna - (ANTENNAS - 1) / 2) - (column - (SIDE - 1) / 2) / 2;
  return phasor(-Math.hypot(along, (row - (SIDE - 1) / 2) / 2, 93.33), Math.sqrt(0.5 / ELEMENTS));
});

/** The centre of the shaped pilot, delayed and shifted. */
function pilotOf({ delaySamples, dopplerHz }) {
  const sequence = tabulate([ZC_LENGTH], (n) => phasor((n * n) / (2 * ZC_LENGTH)));
  const pulse = tabulate([ZC_LENGTH], (k) =>
    raisedCosineSpectrum(signedBin(k, ZC_LENGTH) / ZC_LENGTH, delaySamples, 0.3),
  );
  const shaped = inverseFft(hadamard(fft(sequence), pulse));
  return tabulate([WINDOW], (i) => {
    const n = i - WINDOW / 2;
    return times(valueAt(shaped, (n + ZC_LENGTH) % ZC_LENGTH), phasor((dopplerHz * n) / RATE_HZ));
  });
}

/** What each antenna hears of a path in each symbol. */
function amplitudesOf(path, gain, states) {
  const { u, v } = surfaceTurns(path, { spacing: 0.5 });
  const wave = tabulate([ELEMENTS], (e) => times(gain, phasor((e % SIDE) * u + Math.floor(e / SIDE) * v)));
  const cascade = stack(slices(reshape(risToBs, [ANTENNAS, ELEMENTS])).map((antenna) => hadamard(antenna, wave)));
  const still = multiply(states, transpose(cascade));
  const turnsPerSymbol = (path.dopplerHz * SYMBOL) / RATE_HZ;
  return tabulate([still.shape[0] * ANTENNAS], (i) =>
    times(valueAt(still, i), phasor(Math.floor(i / ANTENNAS) * turnsPerSymbol)),
  );
}

/** @param states symbols × elements */
function record(paths, states, random) {
  const [symbols] = states.shape;
  const amplitudes = paths.map((path) => amplitudesOf(path, phasor(random.uniform(), path.amplitude), states));
  const samples = random.complexNormals([symbols, ANTENNAS, WINDOW]);
  addScaled(samples, multiply(transpose(stack(amplitudes)), stack(paths.map(pilotOf))), 1);
  return { samples, risStates: reshape(states, [symbols, SIDE, SIDE]) };
}

/** The best configuration is a local optimum, and which one depends on the arbitrary phase of an eigenvector. */
function requireSameGain(ours, theirs) {
  if (!(Math.abs(ours.risGainDb - theirs.risGainDb) < 0.1)) {
    throw new Error(`risGainDb is ${ours.risGainDb}, and NumPy's ${theirs.risGainDb}`);
  }
}

const pathCase = (name, use, settings, paths, symbols) => ({
  name,
  use,
  settings,
  async inputs() {
    const random = new Random(['bench', 'ris']);
    const states = tabulate([symbols, ELEMENTS], () => phasor(random.integer(4) / 4));
    return { ...record(paths, states, random), risToBs };
  },
  /** Both find the true paths, and differ by a small part of the bound. */
  agree(ours, theirs) {
    paths.forEach((truth, i) =>
      QUANTITIES.forEach((quantity, k) => {
        const { [quantity]: value, std } = ours.paths[i];
        const [error, difference] = [truth[quantity], theirs.paths.data[4 * i + k]].map(
          (other) => Math.abs(value - other) / std[quantity],
        );
        if (error < 4 && difference < 0.05) return;
        throw new Error(
          `${quantity} of path ${i} is ${error} deviations from the truth, and ${difference} from NumPy's`,
        );
      }),
    );
    const std = ours.paths.flatMap((found) => QUANTITIES.map((quantity) => found.std[quantity]));
    agreeOn({ std: 1e-3, channel: 2e-3 })({ ...ours, std }, theirs);
    requireSameGain(ours, theirs);
  },
});

export const cases = [
  pathCase('zc-ml', 'zc-ml', {}, EXAMPLE_1, 4),
  { ...pathCase('zc-sage', 'zc-sage', { paths: 6 }, EXAMPLE_2, 6), atLeast: 2 },
  pathCase('zc-sage, refined by SAGE', 'zc-sage', { paths: 6, refine: 'sage' }, EXAMPLE_2, 6),
  {
    name: 'cascaded-ls',
    use: 'cascaded-ls',
    settings: {},
    /** Example 2 held still, under 1,025 Hadamard states. */
    async inputs() {
      const codes = hadamardCodes(ELEMENTS).flat();
      const states = tabulate([codes.length / ELEMENTS, ELEMENTS], (i) => phasor(codes[i] / 2));
      const still = EXAMPLE_2.map((path) => ({ ...path, dopplerHz: 0 }));
      return record(still, states, new Random(['bench', 'ris']));
    },
    agree(ours, theirs) {
      agreeOn({ tapDelaysSamples: 1e-8, cascadedChannel: 1e-8, directChannel: 1e-7 })(ours, theirs);
      requireSameGain(ours, theirs);
    },
  },
];
