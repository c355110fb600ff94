import { describe, expect, test } from 'vitest';
import { projectPath } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { NUMPY_NMSE } from '../support/holographic-nmse.js';
import { expectAgreement, rowOf } from '../support/intervals.js';

const line = (elements) => ({ kind: 'line', elements, spacing: 0.25 });
const method = (name, more) => ({ use: 'holographic', label: name, method: name, ...more });

/** 10 dB after the ten pilot symbols. */
function run({ array, scene, ...experiment }) {
  const rig = {
    carrierHz: 3e9,
    devices: { array: { geometry: line(16), receiver: { synchronized: true }, ...array }, user: { transmitter: {} } },
    scene: scene ?? { kind: 'local-scattering', angleDeg: -30, spreadDeg: 10, snrDb: 0 },
  };
  return runExperiment({ rig, experiment: { procedure: 'holographic', ...experiment } });
}

describe('the holographic procedure', () => {
  test('makes the errors that NumPy works out for 64 elements', async () => {
    const exact = NUMPY_NMSE.line;
    const campaign = await run({
      array: { geometry: line(64) },
      settings: { pastBlocks: 0, blocks: 12, heldOutPilots: 0 },
      estimators: Object.keys(exact).map((name) => method(name, { data: 'known' })),
      metrics: ['nmse'],
      trials: 30,
    });
    for (const [name, nmse] of Object.entries(exact)) {
      expect(rowOf(campaign, `theory:${name}`, 'nmse').value / nmse).toBeCloseTo(1, 4);
      expectAgreement(rowOf(campaign, name, 'nmse'), nmse, 0.07);
    }
  });

  test("has NumPy's cell averages as the theory of the paper's first figure", async () => {
    const set = { trials: 19, 'devices.array.geometry.elements': 16, 'settings.blocks': 1 };
    const campaign = await runExperimentFile(projectPath('examples/papers/holographic-dft/size.yaml'), { set });
    for (const [name, nmse] of Object.entries(NUMPY_NMSE.cell)) {
      expect(Math.abs(campaign.values(`theory:${name}`, 'nmse')[0] / nmse - 1)).toBeLessThan(1e-3);
    }
  });

  test('filters a planar array', async () => {
    const campaign = await run({
      array: { geometry: { kind: 'planar', rows: 8, columns: 8, spacing: 0.25 } },
      scene: { kind: 'local-scattering', angleDeg: 20, elevationDeg: -30, elevationSpreadDeg: 10, snrDb: 0 },
      settings: { pastBlocks: 0, blocks: 6, heldOutPilots: 0 },
      estimators: [method('mmse', { data: 'known' }), method('dft', { data: 'known' })],
      metrics: ['nmse', 'errorOverExact'],
      trials: 10,
    });
    expect(campaign.values('theory:mmse', 'nmse')[0]).toBeCloseTo(NUMPY_NMSE.panel.mmse, 4);
    expect(campaign.values('theory:dft', 'nmse')[0]).toBeCloseTo(NUMPY_NMSE.panel.dft, 4);
    for (const name of ['mmse', 'dft']) expectAgreement(rowOf(campaign, name, 'errorOverExact'), 1, 0.15);
  });

  test('learns through a hybrid array, and held-out pilots rank the estimators as the truth does', async () => {
    // Seven symbols do not divide the interval, and the settling shifts each step against the pilot.
    const campaign = await run({
      array: { beamformer: { chains: 4, settleS: 3e-6 }, receiver: { synchronized: true, gainDb: -6 } },
      settings: { pastBlocks: 20, blocks: 10, pilotLength: 7, levelDb: 3 },
      estimators: ['ls', 'dft', 'mmse'].map((name) => method(name)),
      metrics: ['nmse', 'heldOutNmse', 'errorOverExact'],
      trials: 10,
    });
    expect(campaign.values('theory:ls', 'nmse')[0]).toBeCloseTo(1 / (7 * 10 ** 0.3), 6);
    for (const name of ['ls', 'dft', 'mmse']) expectAgreement(rowOf(campaign, name, 'errorOverExact'), 1, 0.12);
    for (const metric of ['nmse', 'heldOutNmse']) {
      const [ls, dft, mmse] = ['ls', 'dft', 'mmse'].map((name) => campaign.values(name, metric)[0]);
      expect(mmse).toBeLessThan(dft);
      expect(dft).toBeLessThan(ls);
    }
    expect(campaign.readCaptures('noise').map(({ state }) => state.user.transmitter.on)).not.toContain(true);
  });

  test('still estimates when the noise is too weak to move the converter', async () => {
    const campaign = await run({
      array: { receiver: { synchronized: true, adcBits: 5, gainDb: -12 } },
      scene: { kind: 'local-scattering', snrDb: 60 },
      settings: { pastBlocks: 10 },
    });
    expect(campaign.readCaptures('noise')[0].samples.data.every((value) => value === 0)).toBe(true);
    expect(campaign.values('holographic', 'nmse')[0]).toBeLessThan(0.01);
  });

  test.each([
    ['phase shifters of one bit', { array: { beamformer: { chains: 4, phaseBits: 1 } } }, /more phase bits/],
    ['a sweep longer than a block', { array: { beamformer: {} }, settings: { blockSamples: 100 } }, /take 800/],
    ['a free-running receiver', { array: { receiver: {} } }, /synchronized/],
    ['elements off a grid', { array: { geometry: { kind: 'free', positionsM: [[0, 0, 0]] } } }, /line array/],
    [
      'a known covariance where the scene has none',
      { scene: { kind: 'multipath' }, estimators: [method('dft', { data: 'known' })] },
      /local-scattering/,
    ],
  ])('refuses %s', async (_, experiment, message) => {
    await expect(run(experiment)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});
