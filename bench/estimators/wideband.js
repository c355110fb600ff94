// The paper's size: 15 paths, 25 of 200 elements, 16 subcarriers and 100 blocks, at 10 dB.
import { range, realArray, slices, stack, tabulate } from '../../dist/core/arrays.js';
import { weighColumns } from '../../dist/core/linalg/columns.js';
import { powerOf } from '../../dist/core/complex.js';
import { addScaled } from '../../dist/core/elementwise.js';
import { signedBin } from '../../dist/core/signal/fft.js';
import { steeringMatrix } from '../../dist/core/antennas/geometry.js';
import { multiply } from '../../dist/core/linalg/matrix.js';
import { spectrumOfTaps } from '../../dist/core/signal/pulse-spectrum.js';
import { pulseTaps } from '../../dist/core/signal/pulse.js';
import { Random } from '../../dist/core/signal/random.js';
import { ascendingSet, wichmannRuler } from '../../dist/core/antennas/rulers.js';
import { evenlySpaced } from '../../dist/core/sequences.js';
import { atMarks } from '../../dist/estimators/wideband/sounding.js';
import { agreeOn } from './agreement.js';

const [PATHS, SUBCARRIERS, BLOCKS] = [15, 16, 100];
const line = { elements: 200, noisePower: 0.1, bandwidthHz: 1.76e9, carrierHz: 60e9 };
const RULER = wichmannRuler(line.elements).marks;

function drawDistinct(random, count, among) {
  const drawn = new Set();
  while (drawn.size < count) drawn.add(random.integer(among));
  return ascendingSet(drawn);
}

const realOf = (shape, values) => realArray(shape, Float64Array.from(values.flat()));

/** The samples and marks, and the true angles and powers. */
function train({ newRulers = false } = {}) {
  const random = new Random(['bench', 'wideband']);
  const gridDeg = evenlySpaced(-30, 30, 2 * line.elements);
  const anglesDeg = drawDistinct(random, PATHS, gridDeg.length).map((index) => gridDeg[index]);
  const pulses = anglesDeg.map(() => pulseTaps(random.uniform(0, 7), 0.8, 8));
  const spectra = range(SUBCARRIERS).map((bin) => pulses.map((pulse) => spectrumOfTaps(pulse, bin / SUBCARRIERS)));
  const responses = spectra.map((spectrum, bin) => {
    const squint = 1 + (signedBin(bin, SUBCARRIERS) * line.bandwidthHz) / SUBCARRIERS / line.carrierHz;
    const weights = tabulate([PATHS], (i) => spectrum[i]);
    return weighColumns(steeringMatrix(line.elements, squint / 2, anglesDeg), weights);
  });
  const rulers = range(BLOCKS).map(() => (newRulers ? drawDistinct(random, RULER.length, line.elements) : RULER));
  const gains = slices(random.complexNormals([BLOCKS, PATHS], 1 / PATHS));
  const samples = stack(rulers.map((marks, k) => stack(responses.map((a) => multiply(atMarks(a, marks), gains[k])))));
  addScaled(samples, random.complexNormals(samples.shape, line.noisePower), 1);
  const powers = spectra.flat().map((value) => powerOf(value) / PATHS);
  return {
    heard: { samples, marks: newRulers ? realOf([BLOCKS, RULER.length], rulers) : realOf([RULER.length], RULER) },
    truth: { anglesDeg: realOf([PATHS], anglesDeg), powers: realOf([SUBCARRIERS, PATHS], powers) },
  };
}

const covarianceCase = (method) => ({
  name: `covariance ${method}`,
  use: 'covariance',
  settings: { ...line, method, paths: PATHS },
  inputs: async () => train({ newRulers: method === 'dcomp' }).heard,
  agree: agreeOn({ anglesDeg: 1e-12, powers: 1e-8, lags: 1e-8 }),
});

/** The paths are given, since the covariance's cases time the search for them. */
const channelCase = (method) => ({
  name: `wideband-channel ${method}`,
  use: 'wideband-channel',
  settings: { ...line, method },
  async inputs() {
    const { heard, truth } = train();
    return { ...heard, ...truth };
  },
  agree: agreeOn({ channel: 1e-10 }),
});

export const cases = [
  ...['music', 'ss', 'comp', 'dcomp', 'ml'].map(covarianceCase),
  ...['lmmse', 'dg'].map(channelCase),
];
