import { describe, expect, it } from 'vitest';
import { range, realArray, tabulate, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { multiply } from '../../core/linalg/matrix.js';
import { Random } from '../../core/signal/random.js';
import { estimate, predict } from '../../estimators/by-name.js';
import { codesOf, hear, turn } from '../support/line-array.js';

const RADIANS = Math.PI / 180;
const ONE_METRE_HZ = 299_792_458;

const planar = (rows, columns, spacing = 0.5) => ({
  geometry: { kind: 'planar', rows, columns, spacing },
  positions: range(rows * columns).map((m) => [(m % columns) * spacing, Math.floor(m / columns) * spacing, 0]),
});
const circle = (elements, radius) => ({
  geometry: { kind: 'circle', elements, radius },
  positions: range(elements).map((m) => unit([(360 * m) / elements, 0]).map((part) => part * radius)),
});
const free = (positions) => ({ geometry: { kind: 'free', positionsM: positions }, positions });
const line = (elements) => ({ ...planar(1, elements), geometry: { kind: 'line', elements, spacing: 0.5 } });
const cloud = ((random) => free(range(12).map(() => range(3).map(() => random.uniform(-1, 1)))))(new Random(['cloud']));

function unit([azimuthDeg, elevationDeg]) {
  const [az, el] = [azimuthDeg * RADIANS, elevationDeg * RADIANS];
  return [Math.cos(el) * Math.sin(az), Math.sin(el), Math.cos(el) * Math.cos(az)];
}

/** Each source is [azimuth, elevation], and in the near field its range too. */
function responses({ positions }, sources) {
  const centroid = range(3).map((axis) => positions.reduce((sum, p) => sum + p[axis], 0) / positions.length);
  return tabulate([positions.length, sources.length], (at) => {
    const [p, source] = [positions[Math.floor(at / sources.length)], sources[at % sources.length]];
    if (source.length === 2) return turn(unit(source).reduce((sum, part, axis) => sum + part * p[axis], 0));
    return turn(-Math.hypot(...unit(source).map((part, axis) => centroid[axis] + source[2] * part - p[axis])));
  });
}

function record(array, sources, { snrDb = 100, count = 40, coherent = false, seed = 0 } = {}) {
  const random = new Random(['directions', seed]);
  const steering = responses(array, sources);
  const response = coherent
    ? multiply(
        steering,
        tabulate([sources.length, 1], (k) => turn(0.27 * k)),
      )
    : steering;
  return hear(random, response, random.complexNormals([response.shape[1], count]), snrDb);
}

const find = (name, array, sources, settings = {}, recording = {}) =>
  estimate(
    name,
    { snapshots: record(array, sources, recording) },
    { geometry: array.geometry, carrierHz: ONE_METRE_HZ, sources: sources.length, ...settings },
  );

function worstErrorDeg({ result: { directions } }, sources) {
  expect(directions).toHaveLength(sources.length);
  const found = directions.map(({ azimuthDeg, elevationDeg }) => unit([azimuthDeg, elevationDeg]));
  const errorOf = (source) =>
    Math.min(...found.map((u) => Math.hypot(...unit(source).map((part, axis) => part - u[axis]))));
  return Math.max(...sources.map(errorOf)) / RADIANS;
}

const messageOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;

describe('without noise', () => {
  it.each([
    ['music', 'a panel', planar(4, 6), [[-40.33, 12.71], [8.5, -33.47], [27.44, 48.55]]],
    ['capon', 'a panel', planar(4, 6), [[-40.33, 12.71], [27.44, 48.55]]],
    ['bartlett', 'a panel', planar(5, 3), [[61.27, -20.49]]],
    ['esprit', 'a panel, of sources at one elevation', planar(4, 5), [[-30.2, 20], [10.7, 20], [10.7, -20]]],
    ['music', 'a column of a panel', { ...planar(6, 1), settings: { rangeDeg: [0, 0] } }, [[0, -21.37], [0, 35.52]]],
    ['music', 'a circle, at the seam and near the zenith', circle(9, 0.7), [[-179.8, 30.3], [70, 89.6]]],
    ['bartlett', 'a circle, just above the horizon', circle(9, 0.7), [[100.4, 0.4]]],
    ['capon', 'a cloud, from behind and below', cloud, [[-137.52, -28.46], [48.45, 19.54]]],
  ])('%s finds the sources on %s', async (name, _, array, sources) => {
    const outcome = await find(name, array, sources, array.settings, { snrDb: name === 'capon' ? 80 : 200 });
    expect(worstErrorDeg(outcome, sources)).toBeLessThan(0.01);
    expect(outcome.result.anglesDeg).toEqual(outcome.result.anglesDeg.toSorted((a, b) => a - b));
  }); // prettier-ignore

  it.each(['music', 'esprit'])('%s parts coherent paths after smoothing', async (name) => {
    const sources = [[-28.55, -17.42], [5.47, 31.56], [39.52, -6.48]]; // prettier-ignore
    const outcome = await find(name, planar(5, 7), sources, { subarray: [3, 5], sources: 'auto' }, { coherent: true });
    expect(worstErrorDeg(outcome, sources)).toBeLessThan(0.01);
    expect(outcome.warnings).toEqual([]);
  });

  it.each([
    ['a panel', planar(4, 5), 60],
    ['a circle', circle(12, 0.9), 180],
    ['a cloud', cloud, 180],
  ])('ml-directions parts coherent paths in one snapshot of %s', async (_, array, spanDeg) => {
    const random = new Random(['paths']);
    for (const seed of range(6)) {
      const sources = range(2).map(() => [random.uniform(-spanDeg, spanDeg), random.uniform(10, 70)]);
      const outcome = await find('ml-directions', array, sources, {}, { coherent: true, count: 1, seed, snrDb: 200 });
      expect(worstErrorDeg(outcome, sources)).toBeLessThan(0.01);
    }
  });

  it.each(['music', 'ml-directions'])('%s finds ranges from the centroid', async (name) => {
    const sources = [[-22.48, 14.53, 6.3], [17.54, -25.46, 11.9]]; // prettier-ignore
    const outcome = await find(name, planar(5, 6), sources, { distanceRangeM: [4, 40], stepDeg: 4 });
    expect(worstErrorDeg(outcome, sources)).toBeLessThan(0.01);
    expect(outcome.result.directions.map(({ rangeM }) => rangeM)).toEqual([
      expect.closeTo(6.3, 2),
      expect.closeTo(11.9, 2),
    ]);
  });

  it.each(['music', 'root-music', 'esprit', 'ml-directions'])(
    '%s gives a line the azimuth at a known elevation',
    async (name) => {
      const outcome = await find(name, line(6), [[36.94, 47]], { elevationRangeDeg: [47, 47] });
      expect(worstErrorDeg(outcome, [[36.94, 47]])).toBeLessThan(0.01);
    },
  );

  it('keeps to a range across the seam, and maps it', async () => {
    const { result } = await find('music', circle(9, 0.7), [[-172, 30]], { rangeDeg: [170, 200] });
    expect(result.directions[0].azimuthDeg).toBeCloseTo(-172, 2);
    const { azimuthsDeg, elevationsDeg, powerDb } = result.map;
    const peak = powerDb.data.indexOf(0);
    expect([azimuthsDeg[peak % 31], elevationsDeg[Math.floor(peak / 31)]]).toEqual([188, 30]);
  });
});

describe('a measured response', () => {
  const random = new Random(['manifold']);
  /** In a shuffled order, and each column with a gain and phase of its own. */
  function manifoldOf(array, azimuths, elevations) {
    const points = azimuths.flatMap((az) => elevations.map((el) => [az, el])).sort(() => random.uniform(-1, 1));
    const [ideal, gains] = [responses(array, points), random.complexNormals([points.length])];
    const anglesOf = (axis) =>
      realArray(
        [points.length],
        Float64Array.from(points, (point) => point[axis]),
      );
    return {
      manifold: tabulate(ideal.shape, (at) => times(valueAt(ideal, at), valueAt(gains, at % points.length))),
      manifoldAzimuthsDeg: anglesOf(0),
      manifoldElevationsDeg: anglesOf(1),
    };
  }
  const steps = (first, step, count) => range(count).map((index) => first + step * index);

  it.each(['music', 'ml-directions'])('lets %s refine between its points, all round', async (name) => {
    const [array, sources] = [circle(8, 0.6), [[-2.3, 32.6], [121.8, 51.2]]]; // prettier-ignore
    const inputs = { snapshots: record(array, sources), ...manifoldOf(array, steps(0, 5, 72), steps(20, 5, 9)) };
    expect(worstErrorDeg(await estimate(name, inputs, { sources: 2 }), sources)).toBeLessThan(0.02);
  });

  it('is refused with a hole, or beside a geometry', async () => {
    const array = line(4);
    const inputs = { snapshots: record(array, [[5, 0]]), ...manifoldOf(array, [0, 10, 20], [0, 10]) };
    await expect(estimate('music', inputs, { geometry: array.geometry })).rejects.toThrow(/geometry.*manifold/);
    await expect(estimate('music', inputs, { rangeDeg: [30, 40] })).rejects.toThrow(/covers \[0, 20\]/);
    inputs.manifoldAzimuthsDeg.data[0] = 7;
    await expect(estimate('music', inputs)).rejects.toThrow(/not a full grid/);
  });
});

describe('warnings', () => {
  const noisy = { snrDb: 20, count: 100 };
  it.each([
    ['MIRROR_AMBIGUITY', 'music', circle(8, 0.6), [[40, 30]], { elevationRangeDeg: [-90, 90] }, /\(40.*, 30.*\) and \(40.*, -30/],
    ['MIRROR_AMBIGUITY', 'esprit', planar(4, 4), [[30, 10]], { rangeDeg: [-180, 180] }, /\(30.*\) and \(150/],
    ['GRATING_LOBES', 'music', planar(4, 4, 1), [[48.59, 0]], {}, /: \(-14\.\d°, 0°\) and \(48\.\d°, 0°\)/],
    ['GRATING_LOBES', 'ml-directions', free(planar(4, 4, 1).positions), [[48.59, 0]], {}, /: \(-14\.\d°, 0°\) and \(48\.\d°, 0°\)/],
    ['ENDFIRE_ALIAS', 'music', planar(4, 4), [[83, 0]], {}, /alias near \(-90°/],
    ['ELEVATION_UNCERTAIN', 'music', circle(8, 0.6), [[40, 0]], {}, /horizon/],
    ['OUT_OF_RANGE', 'music', circle(9, 0.7), [[31.5, 51.5]], { elevationRangeDeg: [0, 0] }, /near \(31\.\d°, 51\.\d°\)/],
    ['OUT_OF_RANGE', 'bartlett', planar(6, 6), [[33, 0]], { rangeDeg: [-30, 30] }, /near \(33/],
    ['RANGE_AT_LIMIT', 'music', planar(5, 5), [[10, 10]], { distanceRangeM: [3, 10], stepDeg: 5 }, /10 m/],
    ['COARSE_GRID', 'music', planar(8, 8), [[10, 10]], { stepDeg: 10 }, /stepDeg=10/],
  ])('%s from %s', async (code, name, array, sources, settings, message) => {
    expect(messageOf(await find(name, array, sources, settings, noisy), code)).toMatch(message);
  }); // prettier-ignore

  it.each([planar(4, 4), circle(8, 0.6), cloud])(
    'are absent for clear sources, and name noise and coherence on $geometry.kind',
    async (array) => {
      const sources = [[-30, 40], [35, 25]]; // prettier-ignore
      expect(codesOf(await find('music', array, sources, {}, noisy))).toEqual([]);
      expect(codesOf(await find('music', array, sources, {}, { snrDb: -60 }))).toEqual(['NO_SOURCE']);
      expect(
        messageOf(await find('music', array, sources, {}, { ...noisy, coherent: true }), 'COHERENT_SOURCES'),
      ).toMatch(/ml-directions/);
    },
  );
});

it.each([
  ['music', circle(8, 0.6), { subarray: 4 }, /line or planar/],
  ['esprit', circle(8, 0.6), {}, /esprit.*line or planar/],
  ['esprit', planar(4, 4), { distanceRangeM: [1, 5] }, /distanceRangeM/],
  ['music', planar(4, 4), { distanceRangeM: [1, 5], subarray: [3, 3] }, /distanceRangeM/],
  ['esprit', planar(4, 4), { elevationRangeDeg: [0, 0] }, /fixes an angle/],
  ['root-music', planar(4, 4), {}, /root-music.*line/],
  ['music', planar(4, 4), { subarray: 9 }, /\[rows, columns\]/],
  ['music', line(4), { elevationRangeDeg: [0, 40] }, /only one angle/],
  ['music', line(4), { geometry: line(5).geometry }, /5 elements.*has 4/],
  ['music', cloud, { carrierHz: undefined }, /carrierHz/],
  ['ml-directions', cloud, { sources: undefined }, /sources/],
])('%s refuses what it cannot do (%#)', async (name, array, settings, message) => {
  await expect(find(name, array, [[10, 10]], settings)).rejects.toThrow(message);
});

describe('direction-crb', () => {
  const bound = async (array, azimuthDeg, elevationDeg) =>
    (
      await predict('direction-crb', {
        geometry: array.geometry,
        directions: [{ azimuthDeg, elevationDeg }],
        snapshots: 50,
        snrDb: 10,
      })
    ).result;
  /** For one source, from the spread of the elements' phase slopes: (1 + 1 / (M snr)) / (2 N snr Σ slope²). */
  const closedForm = (elements, slopes) => Math.sqrt((1 + 1 / (10 * elements)) / (2 * 50 * 10 * slopes)) / RADIANS;

  it('has the closed form of one source on a line, whose elevation is known', async () => {
    const slopes = (Math.PI * Math.cos(30 * RADIANS) * Math.cos(20 * RADIANS)) ** 2 * ((8 * 63) / 12);
    expect(await bound(line(8), 30, 20)).toEqual({
      azimuthStdDeg: [expect.closeTo(closedForm(8, slopes), 7)],
      elevationStdDeg: [null],
    });
  });

  it('has those of a circle, which has no bound of elevation on the horizon', async () => {
    const slopes = (factor) => 6 * (2 * Math.PI * 0.9 * factor) ** 2;
    expect(await bound(circle(12, 0.9), 70, 30)).toEqual({
      azimuthStdDeg: [expect.closeTo(closedForm(12, slopes(Math.cos(30 * RADIANS))), 7)],
      elevationStdDeg: [expect.closeTo(closedForm(12, slopes(0.5)), 7)],
    });
    expect((await bound(circle(12, 0.9), 70, 0)).elevationStdDeg).toEqual([null]);
  });
});
