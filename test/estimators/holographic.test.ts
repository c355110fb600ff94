import { describe, expect, it } from 'vitest';
import { complexArray, range, slice, tabulate, valueAt } from '../../core/arrays.js';
import { addScaled, energy, scale, subtract } from '../../core/elementwise.js';
import {
  elementPositionsM,
  planeWaveResponse,
  SPEED_OF_LIGHT_M_PER_S,
  steeringMatrix,
} from '../../core/antennas/geometry.js';
import { hermitianEigen } from '../../core/linalg/hermitian-eigen.js';
import { adjoint, gram, identity, multiply, trace, transpose } from '../../core/linalg/matrix.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { Random } from '../../core/signal/random.js';
import { runEstimator, runPrediction } from '../../estimators/estimator.js';
import { exactNmse, holographic } from '../../estimators/holographic/holographic.js';
import { holographicPrediction } from '../../estimators/holographic/prediction.js';
import { laplacianLags, planarCovariance } from '../../estimators/holographic/scattering.js';
import { toeplitzMatrix } from '../support/toeplitz.js';
import { projectPath } from '../support/cli.js';
import { NUMPY_NMSE } from '../support/holographic-nmse.js';
import { describeWithPython, runPython } from '../support/python.js';

const N = 12;
const noisePower = 0.3;
const random = new Random(['holographic']);
const samples = random.complexNormals([3, N]);
const past = random.complexNormals([8, N]);
const lags = laplacianLags(N, 0.25, { angleDeg: -30, spreadDeg: 10 });
const covariance = toeplitzMatrix(lags);

const run = (arrays, settings) => runEstimator(holographic, { samples, ...arrays }, { noisePower, ...settings });
const estimate = (arrays, settings) => run(arrays, settings).result;
const relativeError = (found, expected) => Math.sqrt(energy(subtract(found, expected)) / energy(expected));
const square = (entry) => tabulate([N, N], (at) => entry(Math.floor(at / N), at % N));
const real = (re) => ({ re, im: 0 });
const times = ({ re, im }, factor) => ({ re: re * factor, im: im * factor });
const plusIdentity = (matrix, power) => subtract(matrix, scale(identity(N), -power));
const filtered = (filter) => transpose(multiply(filter, transpose(samples)));
const wiener = (r) => leastSquares(plusIdentity(r, noisePower), r);
const spectral = (basis, values) =>
  multiply(
    multiply(
      basis,
      square((i, j) => real(i === j ? values[i] : 0)),
    ),
    adjoint(basis),
  );

/** The unitary inverse DFT across an array of so many rows. */
function fourier(rows) {
  const columns = N / rows;
  return square((m, k) => {
    const turns = (Math.floor(m / columns) * Math.floor(k / columns)) / rows + (m * k) / columns;
    return times({ re: Math.cos(2 * Math.PI * turns), im: Math.sin(2 * Math.PI * turns) }, N ** -0.5);
  });
}

function denseBinPowers(r, rows) {
  const rotated = multiply(adjoint(fourier(rows)), multiply(r, fourier(rows)));
  return range(N).map((k) => valueAt(rotated, k * (N + 1)).re);
}

/** R̂ by the printed sums. */
function learnt(learn) {
  const s = scale(gram(transpose(past)), 1 / past.shape[0]);
  const taper = range(N).map((i) => (learn === 'tapered' ? Math.sin((Math.PI * (i + 0.5)) / N) ** 2 : 1));
  const lag = (n) => {
    const divisor = learn === 'tapered' ? taper.reduce((sum, v) => sum + v * v, 0) : N - n;
    const terms = range(N - n).map((i) => times(valueAt(s, (i + n) * N + i), (taper[i + n] * taper[i]) / divisor));
    return terms.reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im }));
  };
  const shrunk = square((i, j) => times(valueAt(s, i * N + j), i === j ? 1 : 0.5));
  return plusIdentity({ sample: s, shrinkage: shrunk }[learn] ?? toeplitzMatrix(tabulate([N], lag)), -noisePower);
}

describe('with known statistics', () => {
  it.each([
    [{ lags }, 'direct'],
    [{ lags }, 'cg'],
    [{ covariance }, 'direct'],
  ])('mmse is R Q⁻¹ y (%#)', (arrays, solver) => {
    const { channel } = estimate(arrays, { method: 'mmse', solver, tolerance: 1e-13 });
    expect(relativeError(channel, filtered(wiener(covariance)))).toBeLessThan(1e-11);
  });

  it.each([
    [{ lags }, 1],
    [{ covariance }, 1],
    [{ covariance }, 3],
  ])('dft is MMSE for the diagonal of Fᴴ R F (%#)', (arrays, rows) => {
    const powers = denseBinPowers(covariance, rows);
    const { channel, binPowers } = estimate(arrays, { rows });
    powers.forEach((power, k) => expect(binPowers[k]).toBeCloseTo(power, 12));
    expect(relativeError(channel, filtered(wiener(spectral(fourier(rows), powers))))).toBeLessThan(1e-12);
  });

  it('los is MMSE for one plane wave', () => {
    const { channel } = estimate({}, { method: 'los', angleDeg: 20, spacing: 0.3, channelPower: 2 });
    const r = scale(gram(steeringMatrix(N, 0.3, [20])), 2);
    expect(relativeError(channel, filtered(wiener(r)))).toBeLessThan(1e-12);
  });

  it.each([1, 3])('iso is MMSE for the sinc of the distance, on %i rows', (rows) => {
    const columns = N / rows;
    const r = square((i, j) => {
      const x =
        0.4 * Math.PI * Math.hypot(Math.floor(i / columns) - Math.floor(j / columns), (i % columns) - (j % columns));
      return real(x === 0 ? 2 : (2 * Math.sin(x)) / x);
    });
    const { channel } = estimate({}, { method: 'iso', spacing: 0.2, channelPower: 2, rows });
    expect(relativeError(channel, filtered(wiener(r)))).toBeLessThan(1e-12);
  });

  it('ls needs nothing, ignores statistics and keeps the shape of one block', () => {
    const block = slice(samples, 0);
    const { result } = runEstimator(holographic, { samples: block, lags: complexArray([5]) }, { method: 'ls' });
    expect(result).toEqual({ method: 'ls', channel: block });
  });

  it('cg needs few steps on a large array, and says when it was cut short', () => {
    const arrays = {
      samples: random.complexNormals([512]),
      lags: laplacianLags(512, 0.25, { angleDeg: -30, spreadDeg: 10 }),
    };
    const settings = { method: 'mmse', solver: 'cg', noisePower: 0.1 };
    expect(estimate(arrays, settings).iterations).toBeLessThan(16);
    expect(run(arrays, { ...settings, maxIterations: 2 })).toMatchObject({
      result: { iterations: 2, converged: false },
      warnings: [{ code: 'NOT_CONVERGED' }],
    });
  });

  it('warns of an indefinite covariance, and clips it', () => {
    const indefinite = square((i, j) => real(i !== j ? 0 : i === 0 ? -1 : 1));
    const { result, warnings } = run({ covariance: indefinite }, { method: 'mmse' });
    expect(warnings).toMatchObject([{ code: 'INDEFINITE_COVARIANCE' }]);
    const clipped = square((i, j) => real(i === j && i > 0 ? 1 : 0));
    expect(relativeError(result.channel, filtered(wiener(clipped)))).toBeLessThan(1e-12);
  });
});

describe.each(['sample', 'shrinkage', 'toeplitz', 'tapered'])('learning by %s', (learn) => {
  it('gives mmse the clipped eigenvalues', () => {
    const { values, vectors } = hermitianEigen(learnt(learn));
    const r = spectral(
      vectors,
      values.map((value) => Math.max(value, 0)),
    );
    expect(relativeError(estimate({ past }, { method: 'mmse', learn }).channel, filtered(wiener(r)))).toBeLessThan(
      1e-11,
    );
  });

  it('gives dft the same bin powers as the matrix', () => {
    for (const rows of learn.startsWith('s') ? [1, 4] : [1]) {
      const { binPowers } = estimate({ past }, { learn, rows, clip: false });
      denseBinPowers(learnt(learn), rows).forEach((power, k) => expect(binPowers[k]).toBeCloseTo(power, 12));
    }
  });

  it.each(['mmse', 'dft'])('leaves %s indifferent to the unit', (method) => {
    const tiny = estimate(
      { samples: scale(samples, 1e-9), past: scale(past, 1e-9) },
      { method, learn, noisePower: 1e-18 },
    );
    const { channel } = estimate({ past }, { method, learn, noisePower: 1 });
    expect(relativeError(scale(tiny.channel, 1e9), channel)).toBeLessThan(1e-11);
  });
});

it.each(['shrinkage', 'toeplitz', 'tapered'])('unclipped mmse takes the %s matrix as it is', (learn) => {
  const { channel } = estimate({ past }, { method: 'mmse', learn, clip: false });
  expect(relativeError(channel, filtered(wiener(learnt(learn))))).toBeLessThan(1e-11);
});

describe('exact errors', () => {
  it.each(['ls', 'mmse', 'dft', 'iso'])('of %s equal the trace formula, whatever the filter assumed', (method) => {
    const w = transpose(estimate({ samples: identity(N), past }, { method }).channel);
    const rest = subtract(identity(N), w);
    const expected = (trace(multiply(multiply(rest, covariance), adjoint(rest))) + 0.2 * energy(w)) / N;
    for (const truth of [lags, covariance]) {
      const found = exactNmse({ samples, past }, { method, noisePower }, { covariance: truth, noisePower: 0.2 });
      expect(found).toBeCloseTo(expected, 12);
    }
  });

  it('match NumPy on 64 elements', () => {
    const { nmse } = runPrediction(holographicPrediction, { spacing: 0.25, angleDeg: -30 }).result;
    const numpy = NUMPY_NMSE.line;
    for (const method in numpy) expect(nmse[method] / numpy[method]).toBeCloseTo(1, 5);
  });

  it.each([0, 1e-6])('are σ² / (N + σ²) for one plane wave (spread %f)', (spreadDeg) => {
    const { nmse } = runPrediction(holographicPrediction, { elements: 100, angleDeg: 40, spreadDeg }).result;
    expect(nmse.los).toBeCloseTo(0.1 / 100.1, 9);
    expect(nmse.mmse).toBeCloseTo(0.1 / 100.1, 9);
  });
});

it("a planar covariance is the mean of the plane waves' own", () => {
  const positions = elementPositionsM({ kind: 'planar', rows: 3, columns: 4, pitchM: [0.4, 0.4] });
  const draws = new Random(['planar']);
  const laplace = (centre) => centre + (Math.sign(draws.uniform(-1, 1)) * 6 * Math.log(draws.uniform())) / Math.SQRT2;
  const mean = complexArray([N, N]);
  for (let i = 0; i < 10_000; i++) {
    const wave = planeWaveResponse(
      positions,
      { azimuthDeg: laplace(20), elevationDeg: laplace(-30) },
      SPEED_OF_LIGHT_M_PER_S,
    );
    addScaled(mean, gram(complexArray([N, 1], wave.data)), 1e-4);
  }
  const found = planarCovariance(
    { rows: 3, columns: 4, spacing: 0.4 },
    { angleDeg: 20, spreadDeg: 6 },
    { angleDeg: -30, spreadDeg: 6 },
  );
  expect(relativeError(found, mean)).toBeLessThan(0.015);
});

it.each([
  [{}, {}, /"lags", "covariance" and "past", and got none/],
  [{ lags, past }, {}, /got "lags" and "past"/],
  [{ past: complexArray([4, 5]) }, {}, /"past" has the shape \[4, 5\]/],
  [{ covariance: random.complexNormals([N, N]) }, {}, /"covariance" is not Hermitian/],
  [{ lags: scale(lags, -1) }, {}, /"lags" starts with/],
  [{ lags }, { noisePower: undefined }, /noisePower is missing/],
  [{ past }, { rows: 5 }, /rows is 5/],
  [{ lags }, { rows: 2 }, /"lags" describes a line/],
  [{ past }, { rows: 2, learn: 'tapered' }, /learn is tapered/],
  [{}, { method: 'los', rows: 2, angleDeg: 0 }, /los needs a line/],
  [{}, { method: 'los' }, /angleDeg is missing/],
  [{ past }, { method: 'mmse', solver: 'cg' }, /solver is cg, which needs "lags"/],
  [{ past }, { method: 'mmse', learn: 'sample', clip: false }, /"past" has 8 blocks/],
  [{ past: complexArray([2, N]) }, { clip: false }, /clip is false/],
])('refusal %# names its cause', (arrays, settings, message) => {
  expect(() => estimate(arrays, settings)).toThrow(message);
});

describeWithPython('the reference errors', () => {
  it('are what NumPy works out, to the digits given', () => {
    const found = runPython(projectPath('test/estimators/holographic-nmse.py'));
    const digits = { line: 6, cell: 4, panel: 4 };
    for (const [setting, errors] of Object.entries(NUMPY_NMSE)) {
      for (const method in errors) expect(found[setting][method]).toBeCloseTo(errors[method], digits[setting]);
    }
  });
});
