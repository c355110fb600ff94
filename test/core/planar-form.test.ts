import { describe, expect, it } from 'vitest';
import { forScanning, planarForm, planarFormSlopes } from '../../core/antennas/planar-form.js';
import { range, tabulate } from '../../core/arrays.js';
import { turn } from '../support/line-array.js';

/** The power of a beam at (u, v) on a wave from (0.1, −0.2), as a product of two Dirichlet kernels. */
function beamOnOneWave({ rows, columns }) {
  const lobe = (count, turns) => (Math.sin(Math.PI * count * turns) / Math.sin(Math.PI * turns)) ** 2 / count;
  const lags = range(rows)
    .flatMap((row) => range(2 * columns - 1).map((k) => [row, k + 1 - columns]))
    .slice(columns - 1);
  const sums = tabulate([lags.length], (i) => {
    const [row, k] = lags[i];
    const [{ re, im }, pairs] = [turn(0.2 * row - 0.1 * k), (rows - row) * (columns - Math.abs(k))];
    return { re: pairs * re, im: pairs * im };
  });
  return { sums, power: (u, v) => lobe(columns, u - 0.1) * lobe(rows, v + 0.2) };
}

describe.each([
  { rows: 1, columns: 64 },
  { rows: 3, columns: 2 },
  { rows: 4, columns: 7 },
])('a form on $rows × $columns elements', (array) => {
  const { sums, power } = beamOnOneWave(array);

  it.each([
    [1, 0, true],
    [9, 0, true],
    [14, 0, true],
    [9, 0.001, false],
  ])('is scanned at %i steps about %f', (width, middle, isMirrored) => {
    const [us, vs] = [range(width).map((i) => middle + 0.071 * (i - (width - 1) / 2)), [-0.3, 0.4]];
    const betweenRows = tabulate([2], (cut) => turn(vs[cut]));
    const waves = forScanning({ betweenRows, alongRow: tabulate([2, width], (i) => turn(us[i % width])) }, array);
    expect(waves.mirroredTo).toBe(isMirrored ? width : undefined);
    const expected = vs.flatMap((v) => us.map((u) => expect.closeTo(power(u, v), 11)));
    expect([...planarForm(sums, array, waves)]).toEqual(expected);
  });

  it('has the slopes of its closed form', () => {
    const [u, v, h] = [0.104, -0.15, 1e-5];
    const byU = (f) => (u, v) => (f(u + h, v) - f(u - h, v)) / (2 * h);
    const byV = (f) => (u, v) => (f(u, v + h) - f(u, v - h)) / (2 * h);
    const expected = {
      value: power,
      byU: byU(power),
      byV: byV(power),
      byUU: byU(byU(power)),
      byUV: byU(byV(power)),
      byVV: byV(byV(power)),
    };
    for (const [name, slope] of Object.entries(planarFormSlopes(sums, array, u, v))) {
      expect(Math.abs(slope - expected[name](u, v)), name).toBeLessThan(1e-3 + 1e-5 * Math.abs(slope));
    }
  });
});
