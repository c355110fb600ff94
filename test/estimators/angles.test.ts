import { describe, expect, it } from 'vitest';
import { complexArray, realArray, slice, tabulate } from '../../core/arrays.js';
import { scale } from '../../core/elementwise.js';
import { multiply, transpose } from '../../core/linalg/matrix.js';
import { Random } from '../../core/signal/random.js';
import { bartlett, capon, esprit, music, rootMusic } from '../../estimators/angles/estimators.js';
import { runEstimator } from '../../estimators/estimator.js';
import { beamrigJson, scratchFolder } from '../support/cli.js';
import { codesOf, hear, turn, waves, worstErrorDeg } from '../support/line-array.js';
import { npyBytes } from '../support/npy.js';

const all = Object.entries({ bartlett, capon, music, 'root-music': rootMusic, esprit });
const subspaceMethods = all.slice(2);

function record(anglesDeg, { elements = 8, count = 200, snrDb = 20, spacing, noise, coherent, seed = 0 } = {}) {
  const random = new Random(['angles', seed]);
  const steering = waves(elements, anglesDeg, spacing);
  const copies = tabulate([anglesDeg.length, 1], (k) => turn(0.3 * k));
  const response = coherent ? multiply(steering, copies) : steering;
  return hear(random, response, random.complexNormals([response.shape[1], count]), snrDb, noise);
}

const run = (estimator, snapshots, settings) => runEstimator(estimator, { snapshots }, settings);
const warningOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;

describe.each(all)('%s', (name, estimator) => {
  it('gives +20° for a hand-written file with element m at exp(+jπ m sin 20°), and peaks there', async () => {
    const snapshots = tabulate([8, 1], (m) => turn((m * Math.sin(Math.PI / 9)) / 2));
    const cwd = scratchFolder({ 'wave.npy': npyBytes(snapshots) });
    const loading = name === 'capon' ? ['--set', 'loading=0.01'] : [];
    const { anglesDeg, spectrum } = await beamrigJson(
      ['estimate', name, 'wave.npy', '--set', 'sources=1', ...loading],
      { cwd },
    );
    expect(worstErrorDeg(anglesDeg, [20])).toBeLessThan(1e-3);
    const scans = ['bartlett', 'capon', 'music'].includes(name);
    expect(spectrum?.anglesDeg[spectrum.powerDb.indexOf(0)]).toBe(scans ? 20 : undefined);
  });

  it.each([1e-10, 1, 1e10])('counts and finds three sources, without a warning, in data scaled by %d', (factor) => {
    const truth = [-41.23, 3.37, 28.81];
    const { result, warnings } = run(estimator, scale(record(truth, { elements: 24 }), factor));
    expect(worstErrorDeg(result.anglesDeg, truth)).toBeLessThan(0.1);
    expect(warnings).toEqual([]);
  });

  it('warns of grating lobes at a spacing of one wavelength, and names the equal answers', () => {
    const snapshots = record([30], { spacing: 1, snrDb: 40 });
    const message = warningOf(run(estimator, snapshots, { spacing: 1 }), 'GRATING_LOBES');
    expect(message).toMatch(/grating lobes.*(-30° and 30°| 30° and -30°)/);
  });

  it('is quiet about grating lobes at half a wavelength, or where rangeDeg excludes them', () => {
    expect(run(estimator, record([30])).warnings).toEqual([]);
    const { result, warnings } = run(estimator, record([30], { spacing: 1 }), { spacing: 1, rangeDeg: [0, 60] });
    expect(worstErrorDeg(result.anglesDeg, [30])).toBeLessThan(0.1);
    expect(warnings).toEqual([]);
  });

  it("does not take one source's grating lobe for a second source", () => {
    const { result } = run(estimator, record([-20, 10], { elements: 16, spacing: 1 }), { spacing: 1, sources: 2 });
    expect(worstErrorDeg(result.anglesDeg, [-20, 10])).toBeLessThan(0.2);
  });

  it('counts no source in noise, and says so', () => {
    const outcome = run(estimator, record([0], { snrDb: -200 }));
    expect(outcome.result).toMatchObject({ sources: 0, anglesDeg: [] });
    expect(codesOf(outcome)).toEqual(['NO_SOURCE']);
  });
});

describe.each(subspaceMethods)('%s', (_, estimator) => {
  it('is exact without noise, between the points of the grid', () => {
    const truth = [-30, 12.3456, 30];
    const { result } = run(estimator, record(truth, { noise: 0 }));
    expect(worstErrorDeg(result.anglesDeg, truth)).toBeLessThan(estimator === music ? 1e-3 : 1e-7);
  });

  it('resolves two copies of one signal 20° apart on 8 elements, by smoothing', () => {
    const { result, warnings } = run(estimator, record([-5, 15], { coherent: true }), { subarray: 6 });
    expect(worstErrorDeg(result.anglesDeg, [-5, 15])).toBeLessThan(1);
    expect(warnings).toEqual([]);
  });

  it('points to subarray when coherent paths are not smoothed', () => {
    const outcome = run(estimator, record([-5, 15], { coherent: true }), { sources: 2 });
    expect(warningOf(outcome, 'COHERENT_SOURCES')).toMatch(/1 of the 2 sources.*set subarray/);
    const counted = run(estimator, record([-5, 15], { coherent: true }));
    expect(warningOf(counted, 'NOT_ONE_WAVE')).toMatch(/set subarray/);
  });
});

describe('spectra and eigenvalues', () => {
  it('estimates the number of sources when none is given, and reports it with the eigenvalues', () => {
    // Waves from 0° and 30° are orthogonal on 8 elements, so each eigenvalue is 8 P + 1, and the rest are 1.
    const { result } = run(music, record([0, 30], { count: 20_000, snrDb: 10 }));
    expect(result.sources).toBe(2);
    [81, 81, 1, 1, 1, 1, 1, 1].forEach((value, k) => expect(result.eigenvalues[k] / value).toBeCloseTo(1, 1));
  });

  it("gives Bartlett's and Capon's closed-form spectra for one wave", () => {
    const [elements, loading] = [8, 0.1];
    const snapshots = waves(elements, [0]);
    const beam = run(bartlett, snapshots, { sources: 1 }).result.spectrum;
    const adaptive = run(capon, snapshots, { sources: 1, loading }).result.spectrum;
    for (const index of [100, 555, 950, 1333]) {
      const phase = (Math.PI / 2) * Math.sin((beam.anglesDeg[index] * Math.PI) / 180);
      const gain = (Math.sin(elements * phase) / (elements * Math.sin(phase))) ** 2;
      expect(beam.powerDb[index]).toBeCloseTo(10 * Math.log10(gain), 8);
      expect(adaptive.powerDb[index]).toBeCloseTo(10 * Math.log10(loading / (loading + elements * (1 - gain))), 8);
    }
  });
});

describe('no source stands out', () => {
  it.each([
    [4, 1],
    [8, 5],
    [8, 40],
    [32, 10],
    [4, 2000],
  ])('in noise on %d elements over %d snapshots', (elements, count) => {
    for (let seed = 0; seed < 20; seed++) {
      const outcome = run(music, record([0], { elements, count, snrDb: -200, seed }), { sources: 1, stepDeg: 1 });
      expect(warningOf(outcome, 'NO_SOURCE')).toContain('no source stands out');
    }
  });

  it('in a long recording of unequal noise, which MDL takes for sources', () => {
    const snapshots = record([0], { elements: 4, count: 15_000, snrDb: -200 });
    slice(snapshots, 3).data.set(scale(slice(snapshots, 3), 0.78).data);
    const outcome = run(music, snapshots);
    expect(outcome.result.sources).toBeGreaterThan(0);
    expect(codesOf(outcome)).toEqual(['NO_SOURCE']);
  });

  it('is not said of a weak source, of one snapshot, or of sources all round', () => {
    expect(run(music, record([10], { elements: 16, snrDb: -10 }), { sources: 1 }).warnings).toEqual([]);
    expect(run(bartlett, record([0, 7], { elements: 86, count: 1 }), { sources: 2 }).warnings).toEqual([]);
    expect(run(music, record([-48.6, -30, -14.5, 0, 14.5, 30, 48.6], { count: 2000 })).warnings).toEqual([]);
  });
});

describe('doubtful input', () => {
  const edited = (edit) => {
    const snapshots = record([17]);
    edit((m) => slice(snapshots, m).data);
    return snapshots;
  };
  const realPart = ({ shape, data }) =>
    realArray(
      shape,
      data.filter((_, i) => i % 2 === 0),
    );

  it.each([
    ['PROBABLY_TRANSPOSED', /elementAxis/, transpose(record([17], { count: 100 })), { sources: 1 }],
    ['REAL_DATA', /mirror.*I and Q/, realPart(record([17])), {}],
    ['DEAD_ELEMENTS', /: 2 \(/, edited((row) => row(2).fill(0)), {}],
    ['DUPLICATE_ELEMENTS', /Elements 1 and 5/, edited((row) => row(5).set(row(1))), {}],
    ['OUT_OF_RANGE', /near 17°.*rangeDeg/, record([17]), { rangeDeg: [-40, 10] }],
    ['OUT_OF_RANGE', /Check spacing/, record([60]), { spacing: 0.25 }],
    ['FEWER_ANGLES', /1 of 2/, record([-50, 17]), { rangeDeg: [12, 22] }],
    ['SURPLUS_SOURCES', /1 of the 3/, record([17]), { sources: 3, subarray: 6 }],
    ['COUNT_UNRELIABLE', /single snapshot/, record([17], { count: 1 }), {}],
    ['COARSE_GRID', /stepDeg=5/, record([17], { elements: 32 }), { stepDeg: 5 }],
  ])('is warned of as %s: %s', (code, message, snapshots, settings) => {
    expect(warningOf(run(music, snapshots, settings), code)).toMatch(message);
  });

  it.each([
    [/1000 elements.*elementAxis/, transpose(record([17], { count: 1000 })), {}],
    [/only 1 element.*elementAxis/, record([17], { elements: 1 }), {}],
    [/"snapshots" is all zero/, complexArray([8, 20]), {}],
    [/overflows/, scale(record([17]), 1e200), {}],
    [/sources is 8/, record([17]), { sources: 8 }],
    [/sources is 4.*raise subarray/, record([17]), { sources: 4, subarray: 4 }],
    [/subarray is 9/, record([17]), { subarray: 9 }],
    [/stepDeg/, record([17]), { stepDeg: 1e-9 }],
    [/rangeDeg.*lower angle first/, record([17]), { rangeDeg: [30, -30] }],
  ])('is refused: %s', (message, snapshots, settings) => {
    const refusal = expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) });
    expect(() => run(music, snapshots, settings)).toThrow(refusal);
  });

  it('is refused by Capon where the covariance is singular, until it is loaded', () => {
    const snapshots = record([17], { count: 7 });
    expect(() => run(capon, snapshots, { sources: 1 })).toThrow(/loading is 0.*singular/);
    expect(worstErrorDeg(run(capon, snapshots, { sources: 1, loading: 0.01 }).result.anglesDeg, [17])).toBeLessThan(
      0.5,
    );
  });
});

it('root-MUSIC converges in every trial on a large array', () => {
  for (let trial = 0; trial < 40; trial++) {
    const random = new Random(['large', trial]);
    const snapshots = hear(random, waves(64, [-20, 31]), random.complexNormals([2, 40]), -10);
    const { result } = runEstimator(rootMusic, { snapshots }, { sources: 2 });
    expect(worstErrorDeg(result.anglesDeg, [-20, 31])).toBeLessThan(0.5);
  }
});
