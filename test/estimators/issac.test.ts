import { describe, expect, it } from 'vitest';
import { complexArray, copy, range, reshape, slice, slices, stack, tabulate, valueAt } from '../../core/arrays.js';
import { powerOf, times } from '../../core/complex.js';
import { conjugate, energy, innerProduct, scale } from '../../core/elementwise.js';
import { addToDiagonal, adjoint, adjointMultiply, gram, multiply, submatrix } from '../../core/linalg/matrix.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { Random } from '../../core/signal/random.js';
import { runEstimator, runPrediction } from '../../estimators/estimator.js';
import { reconstructCovariance } from '../../estimators/issac/covariance-reconstruction.js';
import { issac } from '../../estimators/issac/issac.js';
import { ls } from '../../estimators/issac/ls.js';
import { despread } from '../../estimators/issac/pilots.js';
import { issacPrediction, issacTheory } from '../../estimators/issac/theory.js';
import {
  asRow,
  codesOf,
  dftCodebook,
  hear,
  squaredError,
  sweepThrough,
  turn,
  waves,
  worstErrorDeg,
} from '../support/line-array.js';

const ANGLES_DEG = [-36.6, 4.3, 27.8];
const GAINS = tabulate([3, 1], (k) => turn(0.27 * k, [1, 0.7, 1.2][k]));
const PILOTS = tabulate([4], (n) => turn((n * n) / 8));

/** One user's channel, and the recordings that an array can make of it. */
function link(seed, { elements = 16, count = 100, dataSnrDb = 10, pilotSnrDb = 10, noise } = {}) {
  const random = new Random(['issac', seed]);
  const channel = multiply(waves(elements, ANGLES_DEG), GAINS);
  const symbols = () => random.complexNormals([1, count]);
  const data = (sent = symbols()) => hear(random, channel, sent, dataSnrDb, noise);
  const pilot = () => hear(random, channel, asRow(PILOTS), pilotSnrDb, noise);
  return {
    channel,
    settings: { sources: 3, pilotPower: 10 ** (pilotSnrDb / 10) },
    digital: () => ({ snapshots: data() }),
    heldSweep: (combiners, held = symbols()) => ({ combiners, sweep: sweepThrough(combiners, () => data(held)) }),
    freshSweep: (combiners) => ({ combiners, sweep: sweepThrough(combiners, data) }),
    digitalPilots: () => ({ pilots: PILOTS, pilotSnapshots: pilot() }),
    hybridPilots: (pilotCombiners) => ({
      pilots: PILOTS,
      pilotCombiners,
      pilotSweep: sweepThrough(pilotCombiners, pilot),
    }),
  };
}

const estimate = (arrays, settings) => runEstimator(issac, arrays, settings).result;
const meanOver = (trials, valueOf) => range(trials).reduce((sum, trial) => sum + valueOf(trial), 0) / trials;
const randomCodebook = (shape) => new Random(['codebook']).complexNormals(shape);
const signal = { reconstruction: 'signal' };

describe('without noise', () => {
  const { channel, settings, digital, heldSweep, digitalPilots, hybridPilots } = link(0, { noise: 0 });
  const exact = { ...settings, method: 'esprit' };
  const inHalves = tabulate([8, 16, 2], (i) => {
    const [step, element, chain] = [i >> 5, (i >> 1) & 15, i & 1];
    return turn((step * element) / 8, element >> 3 === chain ? 1 : 0);
  });

  it.each([
    ['a digital array', digital()],
    ['DFT beams', heldSweep(dftCodebook(16, 4))],
    ['random beams', heldSweep(randomCodebook([6, 16, 4]))],
    ['a chain to each half of the array', heldSweep(inHalves)],
  ])('recovers the angles, and then the gains through pathCombiner, from %s', (_, data) => {
    const first = estimate(data, { ...exact, ...signal });
    expect(worstErrorDeg(first.anglesDeg, ANGLES_DEG)).toBeLessThan(1e-8);
    expect(first).not.toHaveProperty('channel');
    expect(squaredError(first.pathCombiner, scale(waves(16, ANGLES_DEG), 1 / 4))).toBeLessThan(1e-18);

    const second = estimate({ ...data, ...hybridPilots(stack([first.pathCombiner])) }, { ...exact, ...signal });
    expect(squaredError(second.gains, GAINS)).toBeLessThan(1e-18);
    expect(squaredError(second.channel, channel)).toBeLessThan(1e-18);
  });

  it('recovers the channel by least squares, digital or through any full codebook', () => {
    for (const pilots of [digitalPilots(), hybridPilots(inHalves), hybridPilots(randomCodebook([6, 16, 4]))]) {
      const { result } = runEstimator(ls, pilots, { pilotPower: settings.pilotPower });
      expect(squaredError(result.channel, channel)).toBeLessThan(1e-20);
    }
  });

  it('despreads pilots into what each beam hears of the channel', () => {
    const combiners = randomCodebook([2, 16, 3]);
    const { beams, outputs } = despread(hybridPilots(combiners), settings.pilotPower);
    expect(
      squaredError(
        outputs,
        sweepThrough(combiners, () => channel),
      ),
    ).toBeLessThan(1e-20);
    expect(squaredError(multiply(beams, channel), outputs)).toBeLessThan(1e-20);
  });

  it('accepts repeated pilot beams, but not as a substitute for missing ones', () => {
    const through = (anglesDeg) => ({ ...digital(), ...hybridPilots(stack([waves(16, anglesDeg)])) });
    expect(squaredError(estimate(through([...ANGLES_DEG, 4.3]), exact).channel, channel)).toBeLessThan(1e-18);
    expect(() => estimate(through([4.3, 27.8, 4.3]), exact)).toThrow(/pilotCombiners.*3 paths/);
    expect(codesOf(runEstimator(issac, through([4.3, 27.8, 4.31]), exact))).toEqual(['GAINS_ILL_CONDITIONED']);
  });

  it('needs only one pilot beam with gainsFrom=data', () => {
    const result = estimate(
      { ...digital(), ...hybridPilots(stack([waves(16, [4])])) },
      { ...exact, gainsFrom: 'data' },
    );
    expect(squaredError(result.channel, channel)).toBeLessThan(1e-18);
  });

  it('follows a codebook that is changed in place', () => {
    const combiners = dftCodebook(16, 4);
    expect(estimate(heldSweep(combiners), { ...exact, ...signal }).conditionNumber).toBeCloseTo(1, 6);
    slice(combiners, 0).data.set(scale(slice(combiners, 0), 3).data);
    const result = estimate(heldSweep(combiners), { ...exact, ...signal });
    expect(result.conditionNumber).toBeCloseTo(3, 6);
    expect(worstErrorDeg(result.anglesDeg, ANGLES_DEG)).toBeLessThan(1e-8);
  });
});

describe('the closed forms', () => {
  it('hold in simulation: the errors of eqs. (8) and (43), and the SNR of eqs. (6) and (52)', () => {
    const trials = range(2000).map((trial) => {
      const { channel, settings, digital, digitalPilots, hybridPilots } = link(trial, {
        count: 8,
        dataSnrDb: 50,
        pilotSnrDb: -10,
      });
      const steered = hybridPilots(stack([waves(16, ANGLES_DEG)]));
      return {
        channel,
        ls: runEstimator(ls, digitalPilots(), { pilotPower: 0.1 }).result.channel,
        issac: estimate({ ...digital(), ...steered }, { ...settings, method: 'esprit' }).channel,
      };
    });
    const { channel } = trials[0];
    const theory = issacTheory({
      elements: 16,
      paths: 3,
      pilotLength: 4,
      pilotSnr: 0.1,
      dataSnr: 1,
      channelPower: energy(channel) / 16,
    });
    expect(theory.mse).toEqual({ ls: 40, issac: 7.5 });
    for (const name of ['ls', 'issac']) {
      const mse = meanOver(2000, (k) => squaredError(trials[k][name], channel));
      const snr = meanOver(2000, (k) => powerOf(innerProduct(trials[k][name], channel)) / energy(trials[k][name]));
      // The mean of 2000 sums of 3 exponentials deviates by 1.3%. The SNR formulas are approximations.
      expect(Math.abs(mse / theory.mse[name] - 1)).toBeLessThan(0.04);
      expect(Math.abs(snr / theory.snr[name] - 1)).toBeLessThan(0.03);
    }
  });

  it('give least squares the SNR of ISSAC at the pilot length of eq. (55)', () => {
    const setting = { elements: 32, paths: 3, pilotLength: 2, pilotSnr: 0.3, dataSnr: 2, channelPower: 1.7 };
    const { snr, lsPilotLength } = issacTheory(setting);
    expect(issacTheory({ ...setting, pilotLength: lsPilotLength }).snr.ls).toBeCloseTo(snr.issac, 10);
  });

  it("are predicted at the paper's setting", () => {
    const { result } = runPrediction(issacPrediction);
    expect(result.nrmse.ls).toBeCloseTo(Math.sqrt(160 / 256), 12);
    expect(result.snrDb.bound).toBeCloseTo(10 * Math.log10(25.6), 10);
    expect(result.snrGap).toBeCloseTo((25.6 * (1 - 4 / 64) * (1.6 + 1 / 64)) / ((1.6 + 4 / 64) * 2.6), 10);
    expect(result.snrGapLimit).toBeCloseTo(25.6 / 2.6, 10);
    expect(runPrediction(issacPrediction, { paths: 1 }).result.lsPilotLength).toBeNull();
    expect(() => runPrediction(issacPrediction, { paths: 65 })).toThrow(/paths is 65/);
  });
});

it('reconstructs the covariance that the direct form of eq. (20) gives', () => {
  const [steps, elements, chains, count, ridge] = [3, 4, 2, 10, 0.01];
  const { combiners, sweep } = link(0, { elements, count }).freshSweep(randomCodebook([steps, elements, chains]));
  const rows = slices(combiners).flatMap((w) =>
    range(chains ** 2).map((term) =>
      tabulate([elements ** 2], (i) => {
        const left = valueAt(conjugate(w), Math.floor(i / elements) * chains + Math.floor(term / chains));
        return times(left, valueAt(w, (i % elements) * chains + (term % chains)));
      }),
    ),
  );
  const v = stack(rows);
  const measured = reshape(stack(slices(sweep).map((z) => scale(gram(z), 1 / count))), [rows.length]);
  const normal = gram(adjoint(v));
  addToDiagonal(normal, (ridge * energy(v)) / rows.length);
  const direct = leastSquares(normal, adjointMultiply(v, measured));
  expect(squaredError(reconstructCovariance(combiners, sweep, ridge).covariance, direct) / energy(direct)).toBeLessThan(
    1e-20,
  );
});

it('recovers a covariance from more beams than it needs, however small the ridge', () => {
  const [signals, combiners] = [new Random([]).complexNormals([4, 20]), randomCodebook([12, 4, 2])];
  const { covariance } = reconstructCovariance(
    combiners,
    sweepThrough(combiners, () => signals),
    1e-12,
  );
  expect(squaredError(covariance, gram(signals, 1 / 20))).toBeLessThan(1e-18);
});

describe('beyond the paper', () => {
  const errorOf = (trials, options, arraysOf, extra) =>
    meanOver(trials, (trial) => {
      const user = link(trial, options);
      const result = estimate({ ...arraysOf(user), ...user.digitalPilots() }, { ...user.settings, ...extra });
      return squaredError(result.channel, user.channel);
    });

  it('gainsFrom=data leaves the error of one unknown, a third of eq. (43)', () => {
    const error = errorOf(1000, { pilotSnrDb: -10 }, (user) => user.digital(), { gainsFrom: 'data', method: 'esprit' });
    expect(error / 7.5).toBeCloseTo(1 / 3, 1);
  });

  it('overlapping groups of beams cut the error of covariance reconstruction, in equal air time', () => {
    const errorWith = (advance) =>
      errorOf(
        40,
        { elements: 32, count: 25 * advance, pilotSnrDb: 20 },
        (user) => user.freshSweep(dftCodebook(32, 4, { advance })),
        { reconstruction: 'covariance' },
      );
    expect(errorWith(2)).toBeLessThan(errorWith(4) / 2);
  });

  it('counts weak paths, and is not misled by the coloured noise of 2-bit beams', () => {
    const codebook = dftCodebook(32, 4, { bits: 2 });
    for (const options of [{ dataSnrDb: -8 }, { dataSnrDb: -10, count: 2000 }]) {
      const counts = range(5).map(
        (trial) => estimate(link(trial, { elements: 32, ...options }).heldSweep(codebook), signal).sources,
      );
      expect(counts).toEqual([3, 3, 3, 3, 3]);
    }
  });
});

describe('doubtful input', () => {
  const codebook = dftCodebook(16, 4);

  it.each(['signal', 'covariance'])("is not suspected at the paper's size and -10 dB, by %s", (reconstruction) => {
    const { settings, heldSweep } = link(0, { elements: 64, dataSnrDb: -10 });
    const { result, warnings } = runEstimator(issac, heldSweep(dftCodebook(64, 4)), { ...settings, reconstruction });
    expect(worstErrorDeg(result.anglesDeg, ANGLES_DEG)).toBeLessThan(0.5);
    expect(warnings).toEqual([]);
  });

  it.each(['bartlett', 'capon', 'music', 'root-music', 'esprit'])(
    'gives a zero channel where %s finds no path',
    (method) => {
      const outcome = runEstimator(issac, link(0, { dataSnrDb: -200 }).heldSweep(randomCodebook([6, 16, 4])), {
        ...signal,
        method,
      });
      expect(outcome.result.pathCombiner.shape).toEqual([16, 0]);
      expect(outcome.result.channel).toEqual(complexArray([16]));
      expect(codesOf(outcome)).toEqual(['NO_SOURCE']);
    },
  );

  it.each(['signal', 'covariance'])('does not take the colour of the noise for a source, by %s', (reconstruction) => {
    const sweep = link(0, { dataSnrDb: -200, count: 1000 }).freshSweep(randomCodebook([5, 16, 4]));
    expect(codesOf(runEstimator(issac, sweep, { reconstruction, sources: 1 }))).toEqual(['NO_SOURCE']);
  });

  it('is warned of when paths are counted after covariance reconstruction', () => {
    const outcome = runEstimator(issac, link(0).freshSweep(codebook), { reconstruction: 'covariance' });
    expect(codesOf(outcome)).toContain('COUNT_UNRELIABLE');
  });

  it('is warned of when pilots come without a recording of them', () => {
    expect(codesOf(runEstimator(issac, { ...link(0).digital(), pilots: PILOTS }))).toEqual(['PILOTS_UNUSED']);
  });

  const user = link(0);
  const data = user.heldSweep(codebook);
  const repeating = copy(codebook);
  slice(repeating, 1).data.set(slice(codebook, 0).data);
  const twoBeams = stack([submatrix(waves(16, ANGLES_DEG), 0, 0, 16, 2)]);

  it.each([
    [/reconstruction is missing/, issac, data, {}],
    [/gainsFrom is "data"/, issac, data, { reconstruction: 'covariance', gainsFrom: 'data' }],
    [/"sweep" is missing/, issac, { combiners: codebook }, signal],
    [/"sweep" is all zero/, issac, { ...data, sweep: complexArray([4, 4, 10]) }, signal],
    [
      /"combiners" is all zero/,
      issac,
      { ...data, combiners: complexArray([4, 16, 4]) },
      { reconstruction: 'covariance' },
    ],
    [/"combiners" has 16 beams of rank 12/, issac, user.heldSweep(repeating), signal],
    [/"pilots" is missing/, issac, { ...data, ...user.digitalPilots(), pilots: undefined }, signal],
    [/"pilotCombiners".*3 paths/, issac, { ...data, ...user.hybridPilots(twoBeams) }, signal],
    [/"pilotCombiners" has 2 beams of rank 2/, ls, user.hybridPilots(twoBeams), {}],
    [/"pilotSweep" is missing/, ls, { pilots: PILOTS, pilotCombiners: codebook }, {}],
    [/"pilots" is all zero/, ls, { ...user.digitalPilots(), pilots: complexArray([4]) }, {}],
    [/"pilotSnapshots" is all zero/, ls, { pilots: PILOTS, pilotSnapshots: complexArray([16, 4]) }, {}],
  ])('is refused: %s', (message, estimator, arrays, settings) => {
    const refusal = expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) });
    expect(() => runEstimator(estimator, arrays, settings)).toThrow(refusal);
  });
});

describe('a call for the angles, and then one with pilots', () => {
  const combiners = dftCodebook(16, 4);
  const settings = { sources: 3, reconstruction: 'signal' };
  const record = (anglesDeg) => {
    const random = new Random(['two calls']);
    const [channel, symbols] = [multiply(waves(16, anglesDeg), GAINS), random.complexNormals([1, 100])];
    const pilotSweep = sweepThrough(combiners, () => hear(random, channel, asRow(PILOTS), 30));
    return {
      first: { combiners, sweep: sweepThrough(combiners, () => hear(random, channel, symbols, 30)) },
      pilots: { pilots: PILOTS, pilotCombiners: combiners, pilotSweep },
    };
  };

  it('gives the warnings again, and nothing that was done to the first result', () => {
    const { first, pilots } = record(ANGLES_DEG);
    const coarse = { ...settings, spacing: 0.9 };
    const alone = runEstimator(issac, { ...first, ...pilots }, coarse);
    expect(codesOf(alone)).toContain('GRATING_LOBES');
    const { result } = runEstimator(issac, first, coarse);
    result.anglesDeg.fill(0);
    result.eigenvalues.fill(0);
    expect(runEstimator(issac, { ...first, ...pilots }, coarse)).toEqual(alone);
  });

  it('starts afresh when the same array holds other samples, or a setting differs', () => {
    const [{ first }, moved] = [record(ANGLES_DEG), record([-10, 20, 50])];
    runEstimator(issac, first, settings);
    first.sweep.data.set(moved.first.sweep.data);
    const found = (given) => runEstimator(issac, { ...first, ...moved.pilots }, given).result.anglesDeg;
    expect(worstErrorDeg(found(settings), [-10, 20, 50])).toBeLessThan(0.2);
    runEstimator(issac, first, settings);
    expect(found({ ...settings, sources: 2 })).toHaveLength(2);
  });
});
