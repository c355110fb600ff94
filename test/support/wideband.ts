import { complexArray, range, realArray } from '../../core/arrays.js';
import { Random } from '../../core/signal/random.js';

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const pulse = (t) => (sinc(t) * Math.cos(0.8 * Math.PI * t)) / (1 - (1.6 * t) ** 2);
const total = (values) => values.reduce((sum, value) => sum + value, 0);

export const list = (values) => realArray([values.length], Float64Array.from(values));
export const table = (rows) => realArray([rows.length, rows[0].length], Float64Array.from(rows.flat()));

/**
 * Sparse-ruler training over paths of equal power, by the model's own sums, with the truth behind it.
 * `rulers` holds one list of marks, or one for each block. Without `delays` the channel is flat.
 */
export function simulateTraining({ anglesDeg, delays, rulers, blocks, subcarriers, settings, seed = 0 }) {
  const { elements, noisePower, bandwidthHz = 0, carrierHz = 1 } = settings;
  const random = new Random(['training', seed]);
  const paths = anglesDeg.length;
  const gains = random.complexNormals([blocks, paths], 1 / paths).data;
  const samples = random.complexNormals([blocks, subcarriers, rulers[0].length], noisePower);
  const channel = complexArray([blocks, subcarriers, elements]);
  const lags = complexArray([subcarriers, elements]);
  const powers = realArray([subcarriers, paths]);
  for (const bin of range(subcarriers)) {
    const squint = 1 + ((bin < subcarriers / 2 ? bin : bin - subcarriers) * bandwidthHz) / subcarriers / carrierHz;
    for (const i of range(paths)) {
      const taps = delays ? range(8).map((n) => pulse(n - delays[i])) : [1];
      const [re, im] = [Math.cos, Math.sin].map((f) =>
        total(taps.map((p, n) => p * f((-2 * Math.PI * bin * n) / subcarriers))),
      );
      const power = (powers.data[bin * paths + i] = (re * re + im * im) / paths);
      for (let m = 0; m < elements; m++) {
        const phase = Math.PI * m * squint * Math.sin((anglesDeg[i] * Math.PI) / 180);
        const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
        lags.data[2 * (bin * elements + m)] += power * cos;
        lags.data[2 * (bin * elements + m) + 1] += power * sin;
        const [waveRe, waveIm] = [re * cos - im * sin, re * sin + im * cos];
        for (let k = 0; k < blocks; k++) {
          const [from, to] = [2 * (k * paths + i), 2 * ((k * subcarriers + bin) * elements + m)];
          channel.data[to] += gains[from] * waveRe - gains[from + 1] * waveIm;
          channel.data[to + 1] += gains[from] * waveIm + gains[from + 1] * waveRe;
        }
      }
    }
  }
  for (const row of range(blocks * subcarriers)) {
    const marks = rulers[Math.floor(row / subcarriers) % rulers.length];
    marks.forEach((mark, t) => {
      samples.data[2 * (row * marks.length + t)] += channel.data[2 * (row * elements + mark)];
      samples.data[2 * (row * marks.length + t) + 1] += channel.data[2 * (row * elements + mark) + 1];
    });
  }
  return { arrays: { samples, marks: rulers.length > 1 ? table(rulers) : list(rulers[0]) }, channel, lags, powers };
}
