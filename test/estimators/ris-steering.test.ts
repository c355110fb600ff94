import { describe, expect, test } from 'vitest';
import { range, slice, slices, stack, tabulate, valueAt } from '../../core/arrays.js';
import { hadamard, subtract } from '../../core/elementwise.js';
import { Random } from '../../core/signal/random.js';
import { runEstimator } from '../../estimators/estimator.js';
import { cascadeOfPaths, predictedPower, randomPower } from '../../estimators/ris/cascade.js';
import { cascadedLs } from '../../estimators/ris/cascaded-ls.js';
import { hadamardCodes } from '../../estimators/ris/hadamard.js';
import { bestConfiguration, idealStates } from '../../estimators/ris/configuration.js';
import { zcSage } from '../../estimators/ris/zc-sage.js';
import { directPath, lineOfSight, makeRig, nmse, record, risPath } from '../support/ris-model.js';
import { trueChannel, truePower, turn } from '../support/ris-model.js';

const UNEQUAL = [turn(0, 0.9), turn(150 / 360, 0.6)];
const STILL = [risPath(1.2, 0, -25, 12, turn(0.2)), risPath(2.9, 0, 30, -20, turn(0.6, 0.4))];
const DIRECT = directPath(0.9, 0, 0, turn(0.4, 3));

const decibels = (ratio) => 10 * Math.log10(ratio);
const tableOf = ({ table }) => tabulate([table.length], (code) => table[code]);
const cascadeOf = (rig, paths, projectSamples = 0) =>
  cascadeOfPaths(paths, rig.risToBs, { ...rig.settings, projectSamples });

/** Against the configuration that the true paths give, both measured on the true channel. */
function lossDb(rig, { paths, directPaths = [] }, codes, time = 0) {
  const best = bestConfiguration(cascadeOf(rig, { paths, directPaths }, time), tableOf(rig)).risPhaseIndices;
  const all = [...paths, ...directPaths];
  return decibels(truePower(rig, all, best, time) / truePower(rig, all, codes, time));
}

describe('the configuration search', () => {
  test('predicts the power of every state of a tiny surface, and finds the best', () => {
    const rig = makeRig(new Random(['tiny']), { rows: 2, columns: 3, antennas: 2, table: UNEQUAL });
    const paths = [{ ...STILL[0], dopplerHz: 900 }, STILL[1]];
    const cascade = cascadeOf(rig, { paths, directPaths: [{ ...DIRECT, angleDeg: 20 }] }, 3000);
    const powers = range(64).map((bits) => {
      const codes = [0, 3].map((first) => range(3).map((q) => (bits >> (first + q)) & 1));
      const power = truePower(rig, [...paths, { ...DIRECT, angleDeg: 20 }], codes, 3000);
      const state = tabulate([2, 3], (element) => valueAt(tableOf(rig), (bits >> element) & 1));
      expect(predictedPower(cascade, state)).toBeCloseTo(power, 3);
      return power;
    });
    const mean = powers.reduce((sum, power) => sum + power) / 64;
    expect(randomPower(cascade, tableOf(rig))).toBeCloseTo(mean, 3);
    expect(bestConfiguration(cascade, tableOf(rig)).risGainDb).toBeCloseTo(decibels(Math.max(...powers) / mean), 3);
  });

  test.each([1, 2, 6])('focuses one path on one antenna, less the quantisation loss of %i bits', (bits) => {
    const rig = makeRig(new Random(['focus']), { rows: 32, columns: 32, antennas: 1 });
    const { risGainDb } = bestConfiguration(cascadeOf(rig, { paths: [STILL[0]] }), idealStates(bits));
    const halfStep = Math.PI / 2 ** bits;
    expect(Math.abs(risGainDb - decibels(1024 * (Math.sin(halfStep) / halfStep) ** 2))).toBeLessThan(0.25);
  });
});

describe('steering from zc-sage', () => {
  test('follows a moving user by projection', () => {
    const random = new Random(['moving']);
    const rig = makeRig(random, { risToBs: lineOfSight(8, 12, 4, 4, [0, 0, 20]), symbols: 16 });
    const paths = [risPath(1, 1000, -25, 12, turn(0)), risPath(1.2, 0, 30, -20, turn(0, 0.9))];
    const arrays = record(rig, paths, 0.3, random);
    const steer = (projectSamples) => runEstimator(zcSage, arrays, { ...rig.settings, projectSamples }).result;
    expect(lossDb(rig, { paths }, steer(5000).risPhaseIndices, 5000)).toBeLessThan(0.3);
    expect(lossDb(rig, { paths }, steer(0).risPhaseIndices, 5000)).toBeGreaterThan(1);
  });

  describe('on a one-bit surface with unequal states, one antenna, a direct path and a survey error', () => {
    const random = new Random(['bench']);
    const patterns = range(24).map(() => range(256).map(() => random.integer(2)));
    const rig = makeRig(random, {
      ...{ rows: 16, columns: 16, antennas: 1, symbols: 48, table: UNEQUAL },
      codes: patterns.flatMap((codes) => [codes, codes.map((code) => 1 - code)]),
      starts: range(48).map((k) => 50_000 * k + random.integer(20_000)),
      risToBs: lineOfSight(16, 16, 1, 1, [13, -6, 30]), // near the specular direction of the stronger path
    });
    const arrays = {
      ...record(rig, [...STILL, DIRECT], 0.1, random),
      risToBs: lineOfSight(16, 16, 1, 1, [13.3, -6.1, 30.2]),
      stateTable: tableOf(rig),
    };
    const still = { ...rig.settings, maxDopplerHz: 0 };

    test.each([false, true])('by patterns, steerWithDirect=%s', (steerWithDirect) => {
      const settings = { ...still, directPaths: 1, separateDirect: 'patterns', steerWithDirect };
      const { result, warnings } = runEstimator(zcSage, arrays, settings);
      const truth = { paths: STILL, directPaths: steerWithDirect ? [DIRECT] : [] };
      expect(lossDb(rig, truth, result.risPhaseIndices)).toBeLessThan(0.2);
      expect(result.directPaths).toMatchObject([{ dopplerHz: 0, angleDeg: 0, std: { dopplerHz: 0, angleDeg: null } }]);
      expect(warnings.map(({ code }) => code)).toEqual(['NOT_IDENTIFIABLE']);
    });

    test('by differences of complementary pairs', () => {
      const differences = (array) =>
        stack(range(24).map((k) => subtract(slice(array, 2 * k), slice(array, 2 * k + 1))));
      const paired = { samples: differences(arrays.samples), risStates: differences(arrays.risStates) };
      const { result } = runEstimator(zcSage, { ...arrays, ...paired, symbolStartsSamples: undefined }, still);
      expect(lossDb(rig, { paths: STILL }, result.risPhaseIndices)).toBeLessThan(0.2);
    });
  });
});

describe('cascaded-ls', () => {
  function sound(changes, paths, settings = {}) {
    const random = new Random(['least squares']);
    const rig = makeRig(random, { rows: 4, columns: 8, antennas: 2, symbols: changes.codes?.length, ...changes });
    const { samples, risStates } = record(rig, paths, 1e-4, random);
    const { zcLength, cyclicPrefixSamples, userShiftsSamples } = rig.settings;
    const pilot = { zcLength, cyclicPrefixSamples, userShiftsSamples };
    return {
      rig,
      ...runEstimator(cascadedLs, { samples, risStates, stateTable: tableOf(rig) }, { ...pilot, ...settings }),
    };
  }
  const trueCascade = (rig, paths, subcarrier) =>
    stack(slices(rig.risToBs).map((antenna) => hadamard(antenna, trueChannel(rig, paths, 0, [subcarrier]))));

  test.each([
    ['Hadamard patterns and their extra one', { codes: hadamardCodes(32), table: UNEQUAL }],
    ['Hadamard patterns with a spare column', { codes: hadamardCodes(24), columns: 6, table: UNEQUAL }],
    ['random states', { symbols: 64 }],
  ])('finds the cascade, the direct link and the configuration from %s', (_, changes) => {
    const { rig, result, warnings } = sound(changes, [...STILL, DIRECT], { subcarriers: [-30], steerWithDirect: true });
    expect(result.cascadedChannel.shape).toEqual([2, 4, rig.columns, 1]);
    expect(nmse(result.cascadedChannel, trueCascade(rig, STILL, -30))).toBeLessThan(1e-3);
    expect(nmse(result.directChannel, trueChannel(rig, [DIRECT], 0, [-30]))).toBeLessThan(1e-3);
    expect(result.noisePower / 1e-4).toBeCloseTo(1, 1);
    expect(lossDb(rig, { paths: STILL, directPaths: [DIRECT] }, result.risPhaseIndices)).toBeLessThan(0.1);
    expect(warnings).toEqual([]);
  });

  test("keeps only the chosen user's taps", () => {
    const paths = [STILL[0], { ...STILL[1], user: 1 }];
    const { rig, result } = sound({ symbols: 64, settings: { userShiftsSamples: [0, 12] } }, paths, { user: 1 });
    expect(nmse(result.cascadedChannel, trueCascade(rig, [paths[1]], 0))).toBeLessThan(1e-2);
  });

  test('warns where a square Hadamard matrix hides the direct link, and refuses fewer states', () => {
    const square = { codes: hadamardCodes(32).slice(0, 32), table: [turn(0), turn(0.5)] };
    const { rig, result, warnings } = sound(square, STILL);
    expect(nmse(result.cascadedChannel, trueCascade(rig, STILL, 0))).toBeLessThan(1e-3);
    expect(result.directChannel).toBeUndefined();
    expect(warnings).toMatchObject([{ code: 'NOT_IDENTIFIABLE' }]);
    expect(sound(square, STILL, { directTerm: false }).warnings).toEqual([]);
    expect(() => sound({ symbols: 31 }, STILL)).toThrow(/31 states, which do not determine 32 elements/);
    expect(() => sound({ ...square, codes: square.codes.with(3, square.codes[4]) }, STILL)).toThrow(/do not determine/);
  });

  test('reports no configuration from noise alone', () => {
    const { result, warnings } = sound({ symbols: 64 }, []);
    expect(result.risPhaseIndices).toBeUndefined();
    expect(warnings).toMatchObject([{ code: 'NO_PATH' }]);
  });
});
