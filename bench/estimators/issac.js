/** The angle estimators and ISSAC at the size of Xu et al.: 64 elements, 4 chains, 4 paths, 100 snapshots, −10 dB. */
import { range, reshape, slices, stack } from '../../dist/core/arrays.js';
import { addScaled, scale } from '../../dist/core/elementwise.js';
import { inverseFft } from '../../dist/core/signal/fft.js';
import { steeringMatrix } from '../../dist/core/antennas/geometry.js';
import { adjointMultiply, identity, multiply, submatrix } from '../../dist/core/linalg/matrix.js';
import { Random } from '../../dist/core/signal/random.js';
import { zadoffChu } from '../../dist/core/signal/zadoff-chu.js';
import { agreeOn } from './agreement.js';

const [ELEMENTS, CHAINS, SNAPSHOTS, PILOTS, NOISE_POWER] = [64, 4, 100, 4, 10];

const random = new Random(['bench']);
const steering = steeringMatrix(ELEMENTS, 0.5, [-41.3, -7.9, 12.4, 33.1]);
const channel = multiply(steering, random.complexNormals([4, 1]));
const dft = scale(inverseFft(identity(ELEMENTS)), Math.sqrt(ELEMENTS));
const combiners = stack(range(ELEMENTS / CHAINS).map((step) => submatrix(dft, 0, step * CHAINS, ELEMENTS, CHAINS)));
const pilotCombiners = stack([scale(steering, 1 / Math.sqrt(ELEMENTS))]);
const [symbols, pilots] = [random.complexNormals([SNAPSHOTS]), zadoffChu(PILOTS, 1)];

function heard(sent) {
  const signals = random.complexNormals([ELEMENTS, sent.shape[0]], NOISE_POWER);
  addScaled(signals, multiply(channel, reshape(sent, [1, sent.shape[0]])), 1);
  return signals;
}

const swept = (through, sent) => stack(slices(through).map((combiner) => adjointMultiply(combiner, heard(sent))));

const angleCase = (use, scans) => ({
  name: use,
  use,
  settings: { sources: 4, subarray: 48 },
  inputs: () => ({ snapshots: heard(symbols) }),
  agree: agreeOn({ anglesDeg: 1e-8, eigenvalues: 1e-10, ...(scans && { 'spectrum.powerDb': 1e-8 }) }),
});

const issacCase = (name, settings, inputs) => ({
  name,
  use: 'issac',
  settings: { sources: 4, subarray: 48, ...settings },
  inputs,
  agree: agreeOn({ anglesDeg: 1e-8, channel: 1e-6 }),
});

const hybridInputs = () => ({
  combiners,
  sweep: swept(combiners, symbols),
  pilots,
  pilotCombiners,
  pilotSweep: swept(pilotCombiners, pilots),
});

export const cases = [
  ...['bartlett', 'capon', 'music'].map((use) => angleCase(use, true)),
  ...['root-music', 'esprit'].map((use) => angleCase(use, false)),
  {
    name: 'ls',
    use: 'ls',
    settings: {},
    inputs: () => ({ pilots, pilotSnapshots: heard(pilots) }),
    agree: agreeOn({ channel: 1e-12 }),
  },
  issacCase('issac, digital', {}, () => ({ snapshots: heard(symbols), pilots, pilotSnapshots: heard(pilots) })),
  issacCase('issac, signal reconstruction', { reconstruction: 'signal' }, hybridInputs),
  issacCase('issac, covariance reconstruction', { reconstruction: 'covariance' }, hybridInputs),
];
