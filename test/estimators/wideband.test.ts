import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { column, complexArray, range, realArray, reshape, slice, slices, valueAt } from '../../core/arrays.js';
import { scaleColumns } from '../../core/linalg/columns.js';
import { energy, scale, subtract } from '../../core/elementwise.js';
import { quantiseFeedback } from '../../core/signal/feedback.js';
import { steeringMatrix } from '../../core/antennas/geometry.js';
import { GridTransform } from '../../core/antennas/grid-transform.js';
import { addToDiagonal, adjoint, gram, identity, multiply, submatrix, transpose } from '../../core/linalg/matrix.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { Random } from '../../core/signal/random.js';
import { diagonalSums } from '../../estimators/angles/quadratic-form.js';
import { runEstimator } from '../../estimators/estimator.js';
import { widebandChannel } from '../../estimators/wideband/channel.js';
import { covariance, covarianceGenie } from '../../estimators/wideband/covariance.js';
import { beamEfficiency, covarianceNmse } from '../../estimators/wideband/metrics.js';
import { solveNonnegative } from '../../estimators/wideband/nonnegative.js';
import { toeplitzMatrix } from '../support/toeplitz.js';
import { list, simulateTraining, table } from '../support/wideband.js';

const RULER = [0, 1, 3, 6, 13, 20, 27, 31, 35, 36];
const array = { elements: 37, noisePower: 0.01, bandwidthHz: 6e9, carrierHz: 60e9 };
const wholeDegrees = { ...array, grid: 61 };
const scene = {
  anglesDeg: [-24, -3, 8, 27],
  delays: [0.7, 5.2, 3.1, 2.4],
  rulers: [RULER],
  blocks: 200,
  subcarriers: 8,
  settings: array,
};
const training = simulateTraining(scene);
const shifting = simulateTraining({
  ...scene,
  rulers: range(200).map((k) => range(10).map((t) => 3 * t + ((k * t * t) % 3) + (k % 7))),
});

const identify = (arrays, settings) => runEstimator(covariance, arrays, { ...wholeDegrees, ...settings }).result;
const recover = (arrays, settings) => runEstimator(widebandChannel, arrays, { ...wholeDegrees, ...settings }).result;
const nmse = (found, truth) => energy(subtract(found, truth)) / energy(truth);

describe('finding paths', () => {
  it.each(['music', 'ss', 'comp', 'dcomp'])('%s counts them and finds their angles under squint', (method) => {
    const { anglesDeg, lags } = identify(training.arrays, { method });
    expect(anglesDeg).toEqual(scene.anglesDeg);
    expect(covarianceNmse(lags, training.lags)).toBeLessThan(0.02);
  });

  it.each(['nnls', 'ls', 'direct'])('dcomp follows a new ruler in each block, and fits by %s', (gainFit) => {
    const { anglesDeg, lags } = identify(shifting.arrays, { method: 'dcomp', paths: 4, gainFit });
    expect(anglesDeg).toEqual(scene.anglesDeg);
    expect(covarianceNmse(lags, shifting.lags)).toBeLessThan(0.02);
  });

  it('ss finds more paths than there are marks', () => {
    const anglesDeg = range(12).map((i) => 5 * i - 28);
    const { arrays } = simulateTraining({ ...scene, anglesDeg, delays: undefined, blocks: 1000 });
    expect(identify(arrays, { method: 'ss', paths: 12 }).anglesDeg).toEqual(anglesDeg);
  });

  it('largest crowds around one path on a fine grid, where peaks and both do not', () => {
    const { arrays } = simulateTraining({ ...scene, anglesDeg: [-10, 12], delays: undefined, subcarriers: 1 });
    const found = (select) => identify(arrays, { paths: 2, select, grid: 60_001 }).anglesDeg.map(Math.round);
    expect(new Set(found('largest')).size).toBe(1);
    expect([found('peaks'), found('both')]).toEqual([
      [-10, 12],
      [-10, 12],
    ]);
  });

  it.each(['music', 'ss', 'comp', 'ml'])('%s is indifferent to the unit', (method) => {
    const tiny = { ...training.arrays, samples: scale(training.arrays.samples, 1e-8) };
    const { lags } = identify(tiny, { method, noisePower: 1e-18, iterations: 5 });
    expect(nmse(scale(lags, 1e16), identify(training.arrays, { method, iterations: 5 }).lags)).toBeLessThan(1e-18);
  });

  it('ml approaches the covariance, with equal powers on mirrored subcarriers', () => {
    const { lags, powers, pathCount } = identify(training.arrays, { method: 'ml' });
    expect(pathCount).toBe(61);
    expect(covarianceNmse(lags, training.lags)).toBeLessThan(0.02);
    expect(powers.data.subarray(61, 122)).toEqual(powers.data.subarray(7 * 61));
  });

  it('warns when the count of paths is at either end of what is possible', () => {
    const warnings = (noisePower) => runEstimator(covariance, training.arrays, { ...array, noisePower }).warnings;
    expect(warnings(100)).toMatchObject([{ code: 'NO_PATH_DETECTED' }]);
    expect(warnings(1e-6)).toMatchObject([{ code: 'PATHS_AT_LIMIT' }]);
  });
});

describe('on one subcarrier, against the dense formulas', () => {
  const T = 7;
  const settings = { elements: T, noisePower: 0.2, grid: 13, rangeDeg: [-60, 60] };
  const gridDeg = range(13).map((i) => 10 * i - 60);
  const samples = new Random(['dense']).complexNormals([30, T]);
  const arrays = { samples, marks: list(range(T)) };
  const s = scale(gram(transpose(samples)), 1 / 30);
  const psi = (anglesDeg) => steeringMatrix(T, 0.5, anglesDeg);
  const diagonal = (m) => range(m.shape[0]).map((i) => valueAt(m, i * (m.shape[0] + 1)).re);
  const forms = (columns, middle) => diagonal(multiply(adjoint(columns), multiply(middle, columns)));
  const inverseOfModel = (anglesDeg, powers) => {
    const model = multiply(scaleColumns(psi(anglesDeg), powers), adjoint(psi(anglesDeg)));
    addToDiagonal(model, 0.2);
    return leastSquares(model, identity(T));
  };
  const lessNoise = subtract(s, scale(identity(T), 0.2));
  const run = (more) => runEstimator(covariance, arrays, { ...settings, ...more }).result;

  it('comp picks by the residual S − P S P, and direct is the diagonal of Ψ⁺ E Ψ⁺ᴴ', () => {
    const chosen = [];
    for (let residual = s; chosen.length < 5;) {
      const scores = forms(psi(gridDeg), residual).map((score, i) => (chosen.includes(gridDeg[i]) ? -Infinity : score));
      chosen.push(gridDeg[scores.indexOf(Math.max(...scores))]);
      const projector = multiply(psi(chosen), leastSquares(psi(chosen), identity(T)));
      residual = subtract(s, multiply(projector, multiply(s, projector)));
    }
    const { anglesDeg, powers } = run({ method: 'comp', paths: 5, gainFit: 'direct' });
    expect(anglesDeg).toEqual(chosen.sort((a, b) => a - b));
    forms(adjoint(leastSquares(psi(chosen), identity(T))), lessNoise).forEach((power, i) =>
      expect(powers.data[i]).toBeCloseTo(power, 9),
    );
  });

  it("the genie's powers leave a residual that is orthogonal to every path", () => {
    const anglesDeg = [-20, 5, 9];
    const { lags } = runEstimator(
      covarianceGenie,
      { ...arrays, anglesDeg: list([9, -20, 5]) },
      { elements: T, noisePower: 0.2 },
    ).result;
    for (const form of forms(psi(anglesDeg), subtract(lessNoise, toeplitzMatrix(slice(lags, 0)))))
      expect(form).toBeCloseTo(0, 7);
  });

  it('ml takes exactly the steps asked for', () => {
    let powers = gridDeg.map(() => energy(samples) / (30 * T * 13));
    for (let step = 0; step < 3; step++) {
      const inverse = inverseOfModel(gridDeg, powers);
      const [above, below] = [multiply(inverse, multiply(s, inverse)), inverse].map((m) => forms(psi(gridDeg), m));
      powers = powers.map((power, i) => (power * above[i]) / below[i]);
    }
    run({ method: 'ml', iterations: 3 }).powers.data.forEach((power, i) => expect(power).toBeCloseTo(powers[i], 12));
  });

  it.each([3, 13])('lmmse of %i paths is A D Ψᴴ (Ψ D Ψᴴ + σ² I)⁻¹ y, with negative powers clipped', (paths) => {
    const anglesDeg = gridDeg.slice(0, paths);
    const known = {
      anglesDeg: list(anglesDeg.toReversed()),
      powers: table([
        range(paths)
          .map((i) => i - 0.5)
          .reverse(),
      ]),
    };
    const powers = range(paths).map((i) => Math.max(i - 0.5, 0));
    const shaping = multiply(scaleColumns(steeringMatrix(9, 0.5, anglesDeg), powers), adjoint(psi(anglesDeg)));
    const expected = transpose(multiply(multiply(shaping, inverseOfModel(anglesDeg, powers)), transpose(samples)));
    const { channel } = runEstimator(
      widebandChannel,
      { ...arrays, ...known },
      { ...settings, elements: 9, method: 'lmmse', lastBlocks: 2 },
    ).result;
    expect(channel.shape).toEqual([2, 1, 9]);
    expect(nmse(channel, submatrix(expected, 28, 0, 2, 9))).toBeLessThan(1e-22);
  });
});

it.each([2, 3, 64, 200])('the grid transform equals the plain sums on %i elements', (elements) => {
  const anglesDeg = [-90, -41.7, 0, 0.01, 30, 77];
  const powers = Float64Array.of(1, 2, 3, 4, 5, 6);
  const a = steeringMatrix(elements, 1.3, anglesDeg);
  const model = multiply(scaleColumns(a, powers), adjoint(a));
  const transform = new GridTransform(elements, 1.3, anglesDeg);
  expect(nmse(transform.lags(powers), column(model, 0))).toBeLessThan(1e-24);
  const forms = multiply(adjoint(a), multiply(model, a));
  transform.forms(diagonalSums(model)).forEach((form, i) => expect(form / valueAt(forms, 7 * i).re).toBeCloseTo(1, 12));
});

it('the nonnegative fit meets the optimality conditions', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 15 }), fc.nat(), (size, seed) => {
      const random = new Random([seed]);
      const overlaps = gram(random.complexNormals([size, size])).data.filter((_, i) => i % 2 === 0);
      const targets = new Float64Array(size).map(() => random.normal());
      const solution = solveNonnegative({ overlaps, targets });
      solution.forEach((value, i) => {
        const slope = solution.reduce((sum, d, j) => sum + overlaps[i * size + j] * d, -targets[i]);
        expect(value).toBeGreaterThanOrEqual(0);
        expect(Math.min(value, slope)).toBeCloseTo(0, 9);
      });
    }),
  );
});

describe('the delay-gain method', () => {
  it.each(['joint', 'paper'])('finds the delays, and with the %s fit beats lmmse', (dgFit) => {
    const noisy = simulateTraining({ ...scene, settings: { ...array, noisePower: 0.3 } });
    const settings = { noisePower: 0.3, paths: 4, dgFit };
    const { delaysSamples, channel } = recover(noisy.arrays, settings);
    delaysSamples.forEach((delay, i) => expect(Math.abs(delay - scene.delays[i])).toBeLessThan(0.1));
    const plain = recover(noisy.arrays, { ...settings, method: 'lmmse' }).channel;
    expect(nmse(channel, noisy.channel)).toBeLessThan(nmse(plain, noisy.channel) / 2);
    expect(beamEfficiency(channel, noisy.channel)).toBeGreaterThan(0.98);
  });

  it('follows a new ruler in each block', () => {
    expect(nmse(recover(shifting.arrays, { identifyBy: 'dcomp', paths: 4 }).channel, shifting.channel)).toBeLessThan(
      0.003,
    );
  });

  it('gives a path without power no gain', () => {
    const known = { anglesDeg: list([0]), powers: realArray([8, 1]) };
    const { channel, delaysSamples } = recover({ ...training.arrays, ...known }, {});
    expect([energy(channel), delaysSamples]).toEqual([0, [0]]);
  });

  it("counts the feedback's error once, whoever quantised", () => {
    const { samples } = training.arrays;
    const expected = 0.01 + ((energy(samples) / (200 * 8 * 10)) * 0.1188) / (1 - 0.1188);
    const here = recover(training.arrays, { paths: 4, feedbackBits: 2 });
    const arrays = { ...training.arrays, samples: quantiseFeedback(samples, 2).values };
    const there = recover(arrays, { paths: 4, feedbackBits: 2, quantized: true });
    expect(here.effectiveNoisePower).toBeCloseTo(expected, 12);
    expect(there.effectiveNoisePower / expected).toBeCloseTo(1, 1);
    expect(nmse(there.channel, here.channel)).toBeLessThan(1e-4);
  });
});

describe('metrics', () => {
  it('the NMSE from lags is the mean Frobenius ratio of the matrices', () => {
    const found = identify(training.arrays, { paths: 3 }).lags;
    const ratios = slices(found).map((lags, bin) =>
      nmse(toeplitzMatrix(lags), toeplitzMatrix(slice(training.lags, bin))),
    );
    expect(covarianceNmse(found, training.lags)).toBeCloseTo(ratios.reduce((a, b) => a + b) / 8, 12);
  });

  it('η ignores scale and phase, and scores no estimate as 0', () => {
    const truth = complexArray([2, 2], Float64Array.of(3, 0, 4, 0, 1, 0, 0, 1));
    expect(beamEfficiency(scale(truth, { re: 2, im: -1 }), truth)).toBeCloseTo(1, 14);
    expect(beamEfficiency(complexArray([2, 2], Float64Array.of(0, 1, 0, 0, 0, 0, 0, 0)), truth)).toBeCloseTo(0.3, 14);
  });
});

const fewBlocks = reshape(submatrix(reshape(training.arrays.samples, [200, 80]), 0, 0, 3, 80), [3, 8, 10]);

it.each([
  [identify, {}, { paths: 10 }, /paths is 10, but with 10 marks music can identify at most 9/],
  [identify, { samples: fewBlocks }, { paths: 4 }, /with 3 blocks music can identify at most 3/],
  [identify, {}, { method: 'ss', paths: 37 }, /at most 36/],
  [identify, {}, { method: 'comp', paths: 6, grid: 5 }, /a grid of 5/],
  [identify, {}, { method: 'ss', paths: 11, gainFit: 'direct' }, /gainFit is direct/],
  [identify, {}, { method: 'ss', elements: 40 }, /"marks" has no pair at lag 37/],
  [identify, {}, { elements: 36 }, /"marks" holds 36/],
  [identify, { marks: list(RULER.toReversed()) }, {}, /"marks" has 35 after 36/],
  [identify, { marks: table([RULER, RULER]) }, {}, /"marks" has the shape \[2, 10\]/],
  [identify, shifting.arrays, { method: 'comp', paths: 2 }, /"marks" has a ruler for each block/],
  [identify, shifting.arrays, { method: 'dcomp' }, /paths is auto/],
  [identify, { samples: complexArray([3, 10]) }, {}, /"samples" is all zero/],
  [identify, {}, { carrierHz: undefined }, /carrierHz is missing/],
  [recover, {}, { identifyBy: 'ml' }, /identifyBy is ml/],
  [recover, {}, { taps: 9 }, /taps is 9/],
  [recover, {}, { lastBlocks: 201 }, /lastBlocks is 201/],
  [recover, {}, { quantized: true }, /feedbackBits is 0/],
  [recover, { anglesDeg: list([0]) }, {}, /"powers" is missing/],
  [recover, { anglesDeg: list([0]), powers: list([1]) }, {}, /"powers" has the shape/],
])('refusal %# names its cause', (estimate, changed, settings, message) => {
  expect(() => estimate({ ...training.arrays, ...changed }, settings)).toThrow(message);
});
