import { describe, expect, it } from 'vitest';
import { runExperiment } from '../support/experiments.js';
import { smallRig } from '../support/small-project.js';

const procedure = ({ weights = 'ones', recording = '{ receiver, samples: 8 }', call = "sequence('a', steps" }) => `
export default ({ z, change, conjugate, realArray, reshape, stateFor, steeringMatrix, tabulate }) => ({ procedures: { mine: {
  settings: z.strictObject({}),
  defaults: { estimators: [], metrics: [] },
  prepare({ roles }) {
    const [array, user] = [roles.one('beamformer'), roles.one('transmitter')];
    const ones = tabulate([1, 8], () => ({ re: 1, im: 0 }));
    const lastIs = (re) => tabulate([1, 8], (i) => ({ re: i === 7 ? re : 1, im: 0 }));
    const steps = [[change(array, stateFor(array.spec, ${weights}))]];
    return { user, steps, receiver: roles.one('receiver') };
  },
  provides: () => ({ nothing: [] }),
  async measure(run, { user, steps, receiver }) {
    await run.${call}, ${recording});
  },
  assemble: () => ({}),
} } });`;

const runProcedure = (parts, beamformer = {}) =>
  runExperiment({
    rig: smallRig({ array: { beamformer: { chains: 1, phaseBits: 4, ...beamformer } } }),
    experiment: { procedure: 'mine', plugins: 'mine.mjs' },
    files: { 'mine.mjs': procedure(parts) },
  });

describe("a plugin's recording", () => {
  it.each([
    [{ recording: '{ receiver, samples: 8, alignment: 8 }' }, /unknown key "alignment".*alignSamples/s],
    [{ recording: '{ receiver, sample: 8 }', call: "stream('a', 1" }, /Did you mean "samples"/],
    [{ recording: '{ receiver, samples: 2.5 }' }, /samples: 2.5.*whole number/s],
    [{ recording: "{ receiver: 'array', samples: 8 }" }, /names no device/],
  ])('is refused as %j', async (parts, message) => {
    await expect(runProcedure(parts)).rejects.toThrow(message);
  });
});

describe("a plugin's weights", () => {
  const attenuators = { gainBits: 4, gainStepDb: 1 };

  it.each([
    ['a zero, with no attenuators', 'lastIs(0)', {}, /1 of 8.*element 7.*zero.*no attenuators/],
    ['a taper, with no attenuators', 'lastIs(0.5)', {}, /6.0 dB.*no attenuators/],
    ['a zero, with attenuators', 'lastIs(0)', attenuators, /zero.*15 dB/],
    ['a chain that has none', 'ones', { chains: 2 }, /8 of 16.*chain 1/],
  ])('warn of %s', async (_, weights, beamformer, message) => {
    const { warnings, status } = await runProcedure({ weights }, beamformer);
    expect(status).toBe('done');
    expect(warnings).toEqual([{ code: 'WEIGHT_OUT_OF_RANGE', message: expect.stringMatching(message) }]);
  });

  it('do not warn of a taper that the attenuators can make', async () => {
    const { warnings, readCaptures } = await runProcedure({ weights: 'lastIs(0.5)' }, attenuators);
    expect(warnings).toEqual([]);
    expect(readCaptures()[0].state.array.beamformer.gainCodes).toEqual([0, 0, 0, 0, 0, 0, 0, 6]);
  });

  // At 30°, each element is a quarter turn ahead of the last, which is 4 of the 16 codes.
  it.each([
    'reshape(conjugate(steeringMatrix(8, 0.5, [30])), [1, 8])',
    'reshape(conjugate(steeringMatrix(8, 0.5, [30])), [8])',
    'conjugate(steeringMatrix(8, 0.5, [30]))',
  ])('undo the phases of a wave from 30° as %s', async (weights) => {
    const { warnings, readCaptures } = await runProcedure({ weights });
    expect(warnings).toEqual([]);
    expect(readCaptures()[0].state.array.beamformer.phaseCodes).toEqual([0, 12, 8, 4, 0, 12, 8, 4]);
  });

  it.each(['steeringMatrix(8, 0.5, [0, 30])', 'realArray([2, 8])'])('are refused as %s', async (weights) => {
    await expect(runProcedure({ weights }, { chains: 2 })).rejects.toThrow(/complex.*\[2, 8\]/s);
  });
});
