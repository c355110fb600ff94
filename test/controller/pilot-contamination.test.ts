import { describe, expect, test } from 'vitest';
import { reestimate } from '../../controller/analysis/reestimating/reestimate.js';
import { runExperiment } from '../support/experiments.js';
import { expectAgreement, rowOf } from '../support/intervals.js';

const USERS = ['home-0', 'home-1', 'home-2', 'east-0', 'east-1', 'east-2', 'west-0', 'west-1', 'west-2'];
const ELEMENTS = 16;
const ORACLES = ['pilot-ls', { use: 'pilot-mmse', data: 'known' }, { use: 'pilot-blind', data: 'known' }];

function run({ array, powersDbm = {}, scene, settings, ...experiment }) {
  const devices = {
    array: { geometry: { kind: 'line', elements: ELEMENTS, spacing: 0.5 }, receiver: { synchronized: true }, ...array },
    ...Object.fromEntries(USERS.map((name) => [name, { transmitter: { powerDbm: powersDbm[name] ?? 0 } }])),
  };
  return runExperiment({
    rig: { carrierHz: 2e9, devices, scene: { kind: 'multi-cell', crossPower: 0.15, snrDb: 0, ...scene } },
    experiment: { procedure: 'pilot-contamination', settings: { pilotLength: 4, ...settings }, ...experiment },
  });
}

describe('the pilot-contamination procedure', () => {
  test.each([
    ['digital', {}],
    ['hybrid', { beamformer: { chains: 8, settleS: 1e-6 } }],
  ])('meets eqs 7, 9, 14 and 16 on a %s array', async (_, array) => {
    const campaign = await run({
      array,
      settings: { ownPowerBlocks: 0, heldOutPilots: 2, noiseSamples: 32 },
      estimators: ORACLES,
      metrics: ['mse', 'distanceToMmse', 'heldOutMse'],
      trials: 100,
    });
    const noise = 1 / 4;
    const total = 1 + 2 * 0.15 + noise;
    const expected = {
      'pilot-ls': total - 1,
      'pilot-mmse': 1 - 1 / total,
      'pilot-blind': 1 - (ELEMENTS - 2) / ((ELEMENTS - 1) * total),
    };
    for (const [name, mse] of Object.entries(expected)) {
      expect(campaign.values(`theory:${name}`, 'mse')[0]).toBeCloseTo(mse, 10);
      expectAgreement(rowOf(campaign, name, 'mse'), mse, 0.05);
      expectAgreement(rowOf(campaign, name, 'heldOutMse'), mse + noise / 2, 0.05);
    }
    expectAgreement(rowOf(campaign, 'pilot-blind', 'distanceToMmse'), 1 / ((ELEMENTS - 1) * total), 0.3);
  });

  test('allows for users of unequal power', async () => {
    const campaign = await run({
      powersDbm: { 'home-0': 10, 'east-1': 10 },
      settings: { ownPowerBlocks: 0, heldOutPilots: 0, noiseSamples: 32 },
      estimators: ['pilot-ls'],
      trials: 100,
    });
    const byUser = [(0.3 + 0.25) / 10, 1.5 + 0.15 + 0.25, 0.3 + 0.25];
    const mse = (byUser[0] + byUser[1] + byUser[2]) / 3;
    expect(campaign.values('theory:pilot-ls', 'mse')[0]).toBeCloseTo(mse, 10);
    expectAgreement(rowOf(campaign, 'pilot-ls', 'mse'), mse, 0.05);
  });

  test('measures the noise with all users off, and their own power with the other cells off', async () => {
    const campaign = await run({
      scene: { ownPower: 2, crossPower: 0 },
      settings: { ownPowerBlocks: 200 },
      estimators: ['pilot-mmse'],
    });
    const usersOn = (tag) => USERS.filter((name) => campaign.readCaptures(tag)[0].state[name].transmitter.on);
    expect(usersOn('noise')).toEqual([]);
    expect(usersOn('pilots')).toEqual(USERS);
    expect(usersOn('own-power')).toEqual(USERS.slice(0, 3));
    // With no neighbours, the MMSE estimator reports β + σ²/N and β σ²/N over that, from what was measured.
    const [{ totalPower, mse }] = campaign.readResults('pilot-mmse');
    for (const power of totalPower) expect(Math.abs(power / 2.25 - 1)).toBeLessThan(0.06);
    for (const error of mse) expect(Math.abs(error / (0.5 / 2.25) - 1)).toBeLessThan(0.06);
  });

  test('gives a roughly known power the error that its variance predicts', async () => {
    const campaign = await run({
      settings: { ownPowerBlocks: 0, heldOutPilots: 0, noiseSamples: 32, ownPowerVariances: [0.1] },
      estimators: [{ use: 'pilot-blind', data: 'rough-0.1' }],
      metrics: ['mseLessTheory'],
      trials: 200,
    });
    // The error in β scales an estimate whose mean power is eq 13's.
    expectAgreement(rowOf(campaign, 'pilot-blind', 'mseLessTheory'), (0.1 * ELEMENTS) / ((ELEMENTS - 1) * 1.55), 0.4);
  });

  test('gives the oracle the same powers when it is run again on the log', async () => {
    const campaign = await run({ settings: { ownPowerBlocks: 0 }, estimators: ORACLES, metrics: ['mse'] });
    await reestimate('latest', { db: campaign.db, estimators: ['pilot-mmse'] });
    const rows = campaign.query("SELECT value FROM metrics WHERE estimator LIKE 'pilot-mmse%'");
    const [value] = campaign.values('pilot-mmse', 'mse');
    expect(rows).toEqual([{ value }, { value }]);
  });

  test.each([
    [{ settings: { zcRoot: 2 } }, /shares a factor/],
    [{ settings: { pilotLength: 2 } }, /3 users of the cell "home"/],
    [{ settings: { home: 'wset' } }, /"west"/],
    [{ settings: { ownPowerBlocks: 0 } }, /needs the input "ownPower"/],
  ])('refuses %j', async (experiment, message) => {
    await expect(run(experiment)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});
