import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { range, tabulate } from '../../core/arrays.js';
import { Random } from '../../core/signal/random.js';
import { runEstimator, runPrediction } from '../../estimators/estimator.js';
import { cramerRaoBound } from '../../estimators/ris/bound.js';
import { effectiveRank, symbolsNeeded } from '../../estimators/ris/training-length.js';
import { risCrb } from '../../estimators/ris/ris-crb.js';
import { describeTraining } from '../../estimators/ris/training.js';
import { zcSage } from '../../estimators/ris/zc-sage.js';
import { directPath, makeRig, record, render, risPath, turn } from '../support/ris-model.js';

const STEPS = { delaySamples: 1e-4, dopplerHz: 1e-2, azimuthDeg: 1e-4, elevationDeg: 1e-4, angleDeg: 1e-4 };
const PATHS = [risPath(1.3, 4000, -35, 30, turn(0.1)), risPath(2.1, -700, 15, -20, turn(0.6, 0.6))];

const trainingOf = (rig) => describeTraining(record(rig, [], 0, new Random([])), rig.window, rig.settings);

test('the bound agrees with finite differences of the pulse-shaped signal', () => {
  const starts = [0, 272, 700, 1100, 1500, 2110];
  const settings = { spacing: [0.45, 0.3], bsSpacing: 0.4, userShiftsSamples: [3] };
  const rig = makeRig(new Random(['differences']), { symbols: 6, offSymbols: [1, 2], starts, settings });
  const direct = directPath(1.6, 900, 25, turn(0.3, 0.8));
  const unknowns = [...PATHS, direct].flatMap((path, index) => [
    ...[turn(0), turn(0.25)].map((gain) => ({ slope: render(rig, [{ ...path, gain }]).data })),
    ...Object.entries(STEPS)
      .filter(([name]) => name in path)
      .map(([name, step]) => {
        const [above, below] = [step, -step].map((by) => render(rig, [{ ...path, [name]: path[name] + by }]).data);
        return { index, name, slope: above.map((value, i) => (value - below[i]) / (2 * step)) };
      }),
  ]);
  const jacobian = new Matrix(unknowns.map(({ slope }) => slope));
  const covariance = inverse(jacobian.mmul(jacobian.transpose())).mul(0.3 / 2);

  const bound = cramerRaoBound(trainingOf(rig), { paths: PATHS, directPaths: [direct] }, 0.3);
  const deviations = [...bound.paths, ...bound.directPaths];
  expect.assertions(11);
  unknowns.forEach(({ index, name }, i) => {
    if (name) expect(deviations[index][name] / Math.sqrt(covariance.get(i, i)), name).toBeCloseTo(1, 3);
  });
});

test('the errors meet the bound', () => {
  const random = new Random(['efficiency']);
  const rig = makeRig(random);
  const bound = cramerRaoBound(trainingOf(rig), { paths: PATHS }, 1).paths;
  const estimates = range(100).map(
    () => runEstimator(zcSage, record(rig, PATHS, 1, random), { ...rig.settings, paths: 2 }).result.paths,
  );
  for (const name of Object.keys(bound[0])) {
    const errors = estimates.flatMap((found) => found.map((path, i) => (path[name] - PATHS[i][name]) / bound[i][name]));
    const ratio = Math.hypot(...errors) / Math.sqrt(errors.length);
    expect(ratio, name).toBeGreaterThan(0.85); // three standard errors of 200 values
    expect(ratio, name).toBeLessThan(1.15);
  }
});

test('ris-crb is the limit of the exact bound over many random states', () => {
  const random = new Random(['average']);
  const symbolStartsSamples = range(200).map((k) => 400 * k + (k === 0 ? 0 : 100 * (k % 2)));
  const rig = makeRig(random, {
    symbols: 200,
    antennas: 8,
    starts: symbolStartsSamples,
    settings: { spacing: [0.5, 0.3] },
  });
  const [exact] = cramerRaoBound(trainingOf(rig), { paths: [{ ...PATHS[0], gain: turn(0, 10) }] }, 0.1).paths;
  const { zcLength, sampleRateHz, spacing } = rig.settings;
  const { result } = runPrediction(risCrb, {
    ...{ zcLength, sampleRateHz, spacing, symbolStartsSamples, rows: 8, columns: 12, antennas: 8, windowSamples: 128 },
    ...{ snrDb: 10, gainDb: 20, azimuthDeg: -35, elevationDeg: 30 },
  });
  for (const name of Object.keys(exact)) expect(result.std[name] / exact[name], name).toBeCloseTo(1, 1);
  expect(result.integratedSnrDb).toBeCloseTo(30 + 10 * Math.log10(0.5 * 8 * 200 * 128), 9);
  expect(result.maxDopplerHz).toBeCloseTo(10e6 / 600, 9);
});

test('ris-crb takes even times by default, and knows what it cannot bound', () => {
  const predict = (settings) => runPrediction(risCrb, settings);
  const listed = predict({ symbolStartsSamples: [0, 1088, 2176, 3264] });
  expect(predict({}).result.std.dopplerHz).toBeCloseTo(listed.result.std.dopplerHz, 9);
  expect(predict({ rows: 1 })).toMatchObject({
    result: { std: { elevationDeg: null } },
    warnings: [{ code: 'NOT_IDENTIFIABLE' }],
  });
  expect(() => predict({ symbols: 1 })).toThrow(/at least 2 symbols/);
  expect(() => predict({ symbolStartsSamples: [5, 5] })).toThrow(/ascend/);
});

test('the effective rank sets the number of symbols', () => {
  const alike = tabulate([3, 2, 2], (i) => turn(Math.floor(i / 4) / 5 + (i % 4) / 7));
  const orthogonal = (sizes) => tabulate([2, 2, 2], (i) => turn(i < 4 ? 0 : i / 4, sizes[Math.floor(i / 4)]));
  expect(effectiveRank(alike)).toBeCloseTo(1, 12);
  expect(effectiveRank(orthogonal([1, 2]))).toBeCloseTo((1 + 4) ** 2 / (1 + 16), 12);
  expect([1, 4].map((paths) => symbolsNeeded(alike, paths))).toEqual([16, 24]);
  expect(symbolsNeeded(orthogonal([1, 1]), 4)).toBe(12);
});
