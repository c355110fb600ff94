import { describe, expect, it } from 'vitest';
import { runExperiment } from '../support/experiments.js';
import { codesOf, worstErrorDeg } from '../support/line-array.js';
import { line } from '../twin/twin-rig.js';

const ARRAYS = Object.entries({
  'fully connected': { beamformer: { chains: 4 } },
  subarrays: { beamformer: { chains: 4, architecture: 'subarrays' } },
  digital: { beamformer: undefined },
});
const TWO_PATHS = [{ angleDeg: -25 }, { angleDeg: 30, gainDb: -3, phaseDeg: 50 }];

/** By default 16 elements on 4 chains, which hear two paths at 60 dB. */
function run({ array, scene, settings, ...experiment } = {}) {
  const rig = {
    carrierHz: 5.8e9,
    devices: {
      array: { geometry: line(16), beamformer: { chains: 4 }, receiver: { synchronized: true }, ...array },
      user: { transmitter: { powerDbm: -7 } },
    },
    scene: { snrDb: 67, paths: TWO_PATHS, ...scene },
  };
  const steerBy = { use: 'issac', sources: rig.scene.paths.length };
  return runExperiment({
    rig,
    experiment: { procedure: 'issac', settings: { snapshots: 30, steerBy, ...settings }, ...experiment },
  });
}

const anglesOf = (campaign, label = 'issac') => campaign.readResults(label)[0].anglesDeg;
const expectRatio = (value, expected, tolerance) => expect(Math.abs(value / expected - 1)).toBeLessThan(tolerance);

describe.each(ARRAYS)('issac on an array that is %s', (_, array) => {
  it('recovers the angles and the channel, whatever the levels and the gain', async () => {
    const receiver = { synchronized: true, gainDb: -11 };
    const campaign = await run({ array: { ...array, receiver }, settings: { pilotLevelDb: 4, dataLevelDb: -2 } });
    expect(worstErrorDeg(anglesOf(campaign), [-25, 30])).toBeLessThan(0.005);
    for (const estimator of ['ls', 'issac']) {
      for (const metric of ['nmse', 'heldOutNmse']) expect(campaign.values(estimator, metric)[0]).toBeLessThan(1e-6);
    }
    expect(campaign.warnings).toEqual([]);
  });

  it('gives the same angles when it is cabled out of order and the rig has the map', async () => {
    const wiring = Array.from({ length: 16 }, (_, port) => (5 * port + 3) % 16);
    const mapped = await run({ array: { ...array, wiring } });
    expect(worstErrorDeg(anglesOf(mapped), [-25, 30])).toBeLessThan(0.005);
    expect(mapped.values('ls', 'nmse')[0]).toBeLessThan(1e-6);
    expect(worstErrorDeg(anglesOf(await run({ array: { ...array, twin: { wiring } } })), [-25, 30])).toBeGreaterThan(5);
  });
});

describe('issac', () => {
  it.each([
    [[0, 1, 1, 3], /wiring.*repeats element 1/],
    [[0, 1, 3], /wiring.*leaves out element 2/],
  ])('refuses the map %j', async (wiring, message) => {
    await expect(run({ array: { geometry: line(4), wiring } })).rejects.toThrow(message);
  });

  it('finds a source at 30°, not 26.6°, when an array cut for 5.8 GHz is swept to 5.2 GHz', async () => {
    const campaign = await run({
      scene: { paths: [{ angleDeg: 30 }] },
      sweep: { 'settings.carrierHz': [5.8e9, 5.2e9] },
      estimators: ['issac', { use: 'issac', label: 'as-cut', spacing: 0.5 }],
    });
    const found = (label) => campaign.readResults(label).map(({ anglesDeg }) => Number(anglesDeg[0].toFixed(1)));
    expect(found('issac')).toEqual([30, 30]);
    expect(found('as-cut')).toEqual([30, 26.6]);
    expect(campaign.values('issac', 'nmse')[1]).toBeLessThan(1e-6);
  });

  it('has the errors of eqs. (8) and (43), and held-out beams rank the estimators as the truth does', async () => {
    const campaign = await run({ scene: { snrDb: 7 }, settings: { dataLevelDb: 30, snapshots: 8 }, trials: 100 });
    const power = 16 * (1 + 10 ** -0.3); // the two paths are all but orthogonal
    for (const [estimator, unknowns, tolerance] of [
      ['ls', 16, 0.08],
      ['issac', 2, 0.2],
    ]) {
      expectRatio(campaign.values(estimator, 'nmse')[0], unknowns / 4 / power, tolerance);
      expectRatio(campaign.values(`theory:${estimator}`, 'nmse')[0], unknowns / 4 / power, 0.1);
    }
    expect(campaign.values('issac', 'heldOutNmse')[0]).toBeLessThan(campaign.values('ls', 'heldOutNmse')[0] / 3);
  });

  it('sends fresh symbols for covariance reconstruction, through groups that may overlap', async () => {
    const campaign = await run({ settings: { reconstruction: 'covariance', advanceBeams: 2, snapshots: 400 } });
    expect(campaign.readCaptures('sweep')).toHaveLength(8);
    expect(worstErrorDeg(anglesOf(campaign), [-25, 30])).toBeLessThan(0.5);
  });

  it('gives each steering estimator pilots of its own, from the same moment', async () => {
    const steerBy = [
      { use: 'issac' },
      { use: 'issac', label: 'left', sources: 2, rangeDeg: [-40, 0], method: 'esprit' },
    ];
    const campaign = await run({ settings: { steerBy }, estimators: ['issac', { use: 'issac', label: 'left' }] });
    const [[both], [left]] = ['issac', 'left'].map((label) => campaign.readCaptures(`pilots:${label}`));
    expect(left.time).toBe(both.time);
    expect(left.state.array.beamformer).not.toEqual(both.state.array.beamformer);
    expect(worstErrorDeg(anglesOf(campaign, 'left'), [-25])).toBeLessThan(0.01);
  });

  it('warns of beams that only their rounding makes independent', async () => {
    const campaign = await run({ settings: { codebook: { kind: 'steered', rangeDeg: [0, 10], stepDeg: 0.5 } } });
    expect(codesOf(campaign)).toContain('CODEBOOK_ILL_CONDITIONED');
  });

  it('scores each path, and counts a run that misses one', async () => {
    const campaign = await run({
      estimators: [{ use: 'issac', rangeDeg: [-40, 0], method: 'esprit' }],
      metrics: [{ use: 'pathAngleErrorDeg', statistics: 'mean' }, 'missRate'],
    });
    expect(campaign.summary).toMatchObject([
      { n: 2, value: expect.closeTo(55 / 2, 2) },
      { n: 1, value: 1 },
    ]);
  });

  it.each([
    [{ array: { receiver: {} } }, /synchronized/],
    [{ array: { geometry: { kind: 'circle', elements: 16, radius: 1 } } }, /needs a line or planar array/],
    [{ settings: { advanceBeams: 5 } }, /advanceBeams.*would skip beams/],
    [{ settings: { codebook: { kind: 'steered', stepDeg: 20 } } }, /codebook.*rank 7.*16 elements/],
    [{ settings: { steerBy: 'music' } }, /steerBy.*needs the input "snapshots"/],
    [{ settings: { steerBy: { use: 'issac', label: 'ls' } } }, /steerBy.*baseline/],
  ])('refuses, before measuring, what cannot work: %j', async (changes, message) => {
    await expect(run(changes)).rejects.toThrow(message);
  });
});
