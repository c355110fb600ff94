import { describe, expect, test } from 'vitest';
import { range, valueAt } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { elementPositionsM, planeWaveResponse, resolveGeometry } from '../../core/antennas/geometry.js';
import { Random } from '../../core/signal/random.js';
import { laplacianLags, planarCovariance } from '../../estimators/holographic/scattering.js';
import { localScattering } from '../../twin/scene/local-scattering.js';
import { multiCell } from '../../twin/scene/multi-cell.js';

const carrierHz = 3e9;
const user = (name) => ({ name, positionsM: [[0, 0, 0]] });
const arrayOf = (geometry) => ({ name: 'array', positionsM: elementPositionsM(resolveGeometry(geometry, carrierHz)) });
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

const draw = (kind, settings, trial = 0) =>
  kind.draw(kind.settings.parse(settings), new Random(['test', trial]), { trial, carrierHz });

/** E[h hᴴ]'s first column, from each direction's mean power over many blocks. */
function firstColumn(scene, array, blocks) {
  const pathsIn = (block) => scene.paths(user('home-0'), array, block);
  const powers = new Float64Array(pathsIn(0).length);
  for (const block of range(blocks)) pathsIn(block).forEach(({ gain }, i) => (powers[i] += powerOf(gain) / blocks));
  const column = new Float64Array(2 * array.positionsM.length);
  pathsIn(0).forEach(({ arrival }, index) => {
    const power = powers[index];
    planeWaveResponse(array.positionsM, arrival, carrierHz).data.forEach((part, i) => (column[i] += power * part));
  });
  return column;
}

const largestGap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

describe('local-scattering', () => {
  test.each([
    [0.25, -30, 10],
    [0.5, 80, 20],
    [1.5, 0, 1],
  ])('has the integral for its covariance at spacing %d, %d°, spread %d°', (spacing, angleDeg, spreadDeg) => {
    const scene = draw(localScattering, { angleDeg, spreadDeg });
    const column = firstColumn(scene, arrayOf({ kind: 'line', elements: 24, spacing }), 1000);
    expect(largestGap(column, laplacianLags(24, spacing, { angleDeg, spreadDeg }).data)).toBeLessThan(0.03);
  });

  test('has it on a planar array too', () => {
    const panel = { rows: 3, columns: 4, spacing: 0.5 };
    const scene = draw(localScattering, { angleDeg: 20, elevationDeg: -30, elevationSpreadDeg: 5 });
    const expected = planarCovariance(panel, { angleDeg: 20, spreadDeg: 10 }, { angleDeg: -30, spreadDeg: 5 });
    const parts = range(12).flatMap((element) => Object.values(valueAt(expected, 12 * element)));
    expect(largestGap(firstColumn(scene, arrayOf({ kind: 'planar', ...panel }), 400), parts)).toBeLessThan(0.03);
  });

  test('steps the user through the cell, with the angle and SNR of each place', () => {
    const settings = { snrDb: -31.1, cell: { positions: 19 } };
    for (const [trial, groundM] of [
      [0, 7.5],
      [18, 97.5],
      [20, 12.5],
    ]) {
      const scene = draw(localScattering, settings, trial);
      const snrDb = -31.1 - 37.6 * Math.log10(Math.hypot(groundM, 10) / 1000);
      expect(-10 * Math.log10(scene.noisePower)).toBeCloseTo(snrDb, 9);
      expect(scene.statistics().scattering.azimuth.angleDeg).toBeCloseTo((-180 / Math.PI) * Math.atan(10 / groundM), 9);
    }
  });
});

describe('multi-cell', () => {
  const array = arrayOf({ kind: 'line', elements: 12, spacing: 0.5 });

  test.each([0.5, 0.2])('is isotropic at spacing %d', (spacing) => {
    const column = firstColumn(draw(multiCell, {}), arrayOf({ kind: 'line', elements: 12, spacing }), 3000);
    const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
    const expected = range(12).flatMap((n) => [sinc(2 * spacing * n), 0]);
    expect(largestGap(column, expected)).toBeLessThan(0.03);
  });

  test('tells the cells apart by name', () => {
    const scene = draw(multiCell, { home: 'north', ownPower: 2, crossPower: 0.1 });
    const powers = ['north-3', 'north', 'northeast-3'].map((name) => scene.statistics(user(name), array).power);
    expect(powers).toEqual([2, 2, 0.1]);
  });

  test('drops users evenly over the ring, and shadows them', () => {
    const powersOf = (cell, drops) => {
      const scene = draw(multiCell, { drops });
      return range(4000).map((k) => scene.statistics(user(`${cell}-${k}`), array).power);
    };
    const squaredM = (cell) => powersOf(cell, { shadowingDb: 0 }).map((power) => 1e4 * power ** (-2 / 3.8));
    expect(mean(squaredM('home')) / 505_000).toBeCloseTo(1, 1);
    expect(mean(squaredM('east')) / 3_505_000).toBeCloseTo(1, 1);
    const shadowsDb = powersOf('home', { pathLossExponent: 0 }).map((power) => 10 * Math.log10(power));
    expect(Math.sqrt(mean(shadowsDb.map((db) => db * db))) / 8).toBeCloseTo(1, 1);
  });
});
