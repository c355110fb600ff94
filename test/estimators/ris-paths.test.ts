import { describe, expect, test } from 'vitest';
import { complexArray, range, realArray, tabulate } from '../../core/arrays.js';
import { Random } from '../../core/signal/random.js';
import { runEstimator } from '../../estimators/estimator.js';
import { zcMl, zcSage } from '../../estimators/ris/zc-sage.js';
import { directPath, makeRig, nmse, record, risPath, trueChannel, turn } from '../support/ris-model.js';

const THREE = [
  risPath(0.5, 9000, -40, 25, turn(0.1, 0.9)),
  risPath(1.1, -500, 12, -33, turn(0.7, 0.7)),
  risPath(6.4, 3000, 48, 10, turn(0.4, 0.5)),
];
const DIRECT = [directPath(0.1, 3000, -10, turn(0.2)), directPath(3.5, -4500, 20, turn(0.9, 0.8))];

function sound(changes, paths, settings = {}, { noisePower = 0.1, seed = 0 } = {}) {
  const random = new Random(['ris-paths', seed]);
  const rig = makeRig(random, changes);
  const arrays = record(rig, paths, noisePower, random);
  const { result, warnings } = runEstimator(zcSage, arrays, { ...rig.settings, ...settings });
  return { rig, arrays, result, codes: warnings.map(({ code }) => code) };
}

/** Within four of the deviations that the estimator claims; the tests of the bound vouch for those. */
function expectPaths(found, truth) {
  expect(found.map(({ user }) => user)).toEqual(truth.map(({ user }) => user));
  found.forEach(({ std, gain, ...path }, i) => {
    for (const name of Object.keys(std)) {
      expect(Math.abs(path[name] - truth[i][name]), name).toBeLessThanOrEqual(4 * std[name]);
    }
    expect(Math.hypot(gain.re - truth[i].gain.re, gain.im - truth[i].gain.im)).toBeLessThan(0.15);
  });
}

describe('paths through the surface', () => {
  test.each([128, 127])('zc-ml recovers a clean path from a window of %i', (window) => {
    const random = new Random(['clean']);
    const rig = makeRig(random, { window, settings: { spacing: [0.4, 0.3] } });
    const path = risPath(7.37, -4200, -23.4, 31.7, turn(0.3, 2));
    const { result, warnings } = runEstimator(zcMl, record(rig, [path], 0, random), rig.settings);
    for (const name of ['delaySamples', 'azimuthDeg', 'elevationDeg']) {
      expect(result.paths[0][name]).toBeCloseTo(path[name], 3);
    }
    expect(result.paths[0].dopplerHz).toBeCloseTo(path.dopplerHz, 3);
    expect(result.paths[0].gain.re).toBeCloseTo(path.gain.re, 3);
    expect(result.paths[0].gain.im).toBeCloseTo(path.gain.im, 3);
    expect(result.converged).toBe(true);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['joint', 3],
    ['joint', 'auto'],
    ['sage', 3],
    ['sage', 'auto'],
  ])('refine=%s with paths=%s finds three paths and the noise', (refine, paths) => {
    const { result, codes } = sound({}, THREE, { refine, paths });
    expectPaths(result.paths, THREE);
    expect(result.noisePower).toBeCloseTo(0.1, 2);
    expect(result.converged).toBe(true);
    expect(codes).toEqual([]);
  });

  test('MDL finds nothing in noise, and AIC overfits', () => {
    const { result, codes } = sound({}, []);
    expect(result.pathCount).toBe(0);
    expect(result.risPhaseIndices).toBeUndefined();
    expect(codes).toEqual(['NO_PATH']);
    expect(sound({}, THREE, { orderRule: 'aic' }).result.pathCount).toBeGreaterThan(3);
  });

  test("MDL does not take the chirp's own error for paths", () => {
    expect(sound({}, THREE, {}, { noisePower: 0 }).result.pathCount).toBe(3);
  });

  test("users are told apart by their shifts, and the channel is the chosen user's", () => {
    const paths = [THREE[1], { ...THREE[0], user: 1 }, { ...THREE[2], user: 1 }];
    const { rig, result } = sound({ settings: { userShiftsSamples: [12, 0] } }, paths, { user: 1, subcarriers: [40] });
    expectPaths(result.paths, paths);
    expect(nmse(result.channel, trueChannel(rig, paths.slice(1), 0, [40]))).toBeLessThan(2e-3);
  });

  test('the channel is projected in time, across the band and its roll-off', () => {
    const subcarriers = [-128, -100, 0, 37, 115];
    const { rig, result } = sound({}, THREE, { projectSamples: 4000, subcarriers });
    expect(result.channel.shape).toEqual([8, 12, 5]);
    expect(nmse(result.channel, trueChannel(rig, THREE, 4000, subcarriers))).toBeLessThan(5e-3);
    expect(nmse(result.channel, trueChannel(rig, THREE, 0, subcarriers))).toBeGreaterThan(0.5);
  });
});

describe('symbol times', () => {
  const fast = risPath(3, 25_000, 20, 30, turn(0));

  test('uneven times from a distant origin reach beyond half the symbol rate', () => {
    const starts = [0, 272, 700, 1100, 1500, 2110, 2400, 2950, 3333, 3800].map((time) => time + 2 ** 40);
    const { result, codes } = sound({ starts }, [fast], { maxDopplerHz: 40_000 });
    expectPaths(result.paths, [fast]);
    expect(codes).toEqual([]);
  });

  test('even times give the alias nearest to rest, with its delay, and a warning', () => {
    const { result, codes } = sound({}, [fast], { maxDopplerHz: 40_000 });
    expect(Math.abs(result.paths[0].dopplerHz - (25_000 - 10e6 / 272))).toBeLessThan(100);
    expect(result.paths[0].delaySamples).toBeCloseTo(3 - 256 / 272, 1);
    expect(codes).toEqual(['DOPPLER_ALIASED']);
  });
});

describe('the direct link', () => {
  test.each(['joint', 'sage'])('is fitted with the surface off, refine=%s', (refine) => {
    const changes = { symbols: 16, offSymbols: range(8) };
    const settings = { refine, paths: 3, directPaths: 'auto', projectSamples: 2000 };
    const { rig, result } = sound(changes, [...THREE, ...DIRECT], settings, { noisePower: 0.01 });
    expect(result.directPaths).toHaveLength(2);
    expect(nmse(result.directChannel, trueChannel(rig, DIRECT, 2000, [0]))).toBeLessThan(1e-3);
    expect(nmse(result.channel, trueChannel(rig, THREE, 2000, [0]))).toBeLessThan(1e-3);
  });

  test('loses the Doppler alias that interleaved off symbols allow', () => {
    const direct = [directPath(2, 15_000, 15, turn(0.3))];
    const changes = { symbols: 16, offSymbols: [0, 4, 8, 12] };
    const { result } = sound(changes, [...THREE, ...direct], { paths: 3, directPaths: 1 });
    expectPaths(result.directPaths, direct);
    expectPaths(result.paths, THREE);
  });

  test('is separated by patterns alone, with both counts unknown', () => {
    const settings = { directPaths: 'auto', separateDirect: 'patterns' };
    const { result } = sound({ table: [turn(0, 0.9), turn(0.4, 0.6)], symbols: 16 }, [...THREE, ...DIRECT], settings);
    expectPaths(result.directPaths, DIRECT);
    expectPaths(result.paths, THREE);
  });
});

describe('warnings', () => {
  const one = [risPath(2, 0, 20, 0, turn(0))];

  test('one row has no elevation, but still an azimuth', () => {
    const { result, codes } = sound({ rows: 1, columns: 32 }, one);
    expect(result.paths).toMatchObject([{ elevationDeg: 0, std: { elevationDeg: null } }]);
    expect(result.paths[0].azimuthDeg).toBeCloseTo(20, 0);
    expect(codes).toEqual(['NOT_IDENTIFIABLE']);
  });

  test('two measurements cannot fix five unknowns', () => {
    const { result, codes } = sound({ antennas: 1, symbols: 2 }, one, { paths: 1 });
    expect(result.paths[0].std.elevationDeg).toBeNull();
    expect(codes).toEqual(expect.arrayContaining(['TOO_FEW_LOOKS', 'SINGULAR_FISHER']));
  });

  test.each([
    ['ANGLE_ALIASED', { settings: { spacing: [0.5, 0.8] } }, one, {}],
    ['TOO_FEW_LOOKS', { codes: Array(10).fill(range(96).map((e) => ((e * e) % 7) % 4)) }, one, {}],
    ['PATH_IN_NOISE', {}, one, { paths: 2 }],
    ['PATH_LIMIT', {}, THREE, { maxPaths: 2 }],
    ['UNEXPLAINED_SIGNAL', {}, [...one, DIRECT[0]], { paths: 1 }],
    ['UNEXPLAINED_SIGNAL', {}, [risPath(22, 0, 0, 0, turn(0))], { paths: 1, maxDelaySamples: 4 }],
    ['NO_DIRECT_LINK', {}, one, { steerWithDirect: true }],
  ])('%s (%#)', (code, changes, paths, settings) => {
    expect(sound(changes, paths, settings).codes).toContain(code);
  });
});

describe('refusals', () => {
  const { rig, arrays } = sound({}, THREE);
  const starts = (timeOf) => ({ symbolStartsSamples: realArray([10], Float64Array.from(range(10), timeOf)) });
  const states = (sizeOf) => ({ risStates: tabulate([10, 8, 12], (i) => turn(0, sizeOf(i))) });

  test.each([
    [{ risStates: complexArray([9, 8, 12]) }, {}, /"risStates".*9 symbols/],
    [{ risToBs: complexArray([4, 12, 8]) }, {}, /"risToBs".*12 rows/],
    [{ risToBs: complexArray([4, 8, 12]) }, {}, /"risToBs" is zero/],
    [{ samples: complexArray([10, 4, 128]) }, {}, /all zero/],
    [{ samples: tabulate([10, 4, 256], () => turn(0)) }, {}, /256 samples a symbol/],
    [{ stateTable: tabulate([2], () => turn(0)) }, {}, /no two states that differ/],
    [states((i) => (i < 96 ? 1 : 0)), {}, /at least 2 symbols/],
    [states(() => 1), { directPaths: 1, separateDirect: 'patterns' }, /never changes/],
    [starts((k) => -272 * k), {}, /does not ascend/],
    [starts((k) => k / 1000), {}, /in samples, not seconds/],
    [starts((k) => (k === 1 ? 272 : k * 1e9)), {}, /maxDopplerHz leaves/],
    [{}, { directPaths: 1 }, /at least 2 symbols.*separateDirect=patterns/],
    [{}, { zcLength: 255 }, /must be even/],
    [{}, { maxDelaySamples: 26 }, /maxDelaySamples is 26.*25 samples/],
    [{}, { userShiftsSamples: [0, 30] }, /userShiftsSamples reaches 30/],
    [{}, { user: 1 }, /user is 1/],
    [{}, { subcarriers: [128] }, /-128 to 127/],
  ])('case %#', (changed, settings, message) => {
    const run = () => runEstimator(zcSage, { ...arrays, ...changed }, { ...rig.settings, ...settings });
    expect(run).toThrow(expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }));
  });
});
