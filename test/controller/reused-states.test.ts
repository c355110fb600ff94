// Plugins that change state objects in place, which must give the same as those that make new ones.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { decodeSamples, Log, runCampaign } from '../../index.js';
import { scratchFolder } from '../support/cli.js';

const PLUGIN = `export default (kit) => {
  const { z, change, appliedCombiners, defineDriver, defineEmulator, defineMetric, defineProcedure } = kit;
  const { Dialogue, lineByLine } = kit;
  const shifters = { chains: 1, architecture: 'full', phaseBits: 2, gainBits: 0, gainStepDb: 0, settleS: 0 };
  return {
    drivers: {
      // Sends only what differs from the last state that it was given, and answers with one object.
      thrifty: defineDriver({
        settings: z.strictObject({}),
        specs: () => ({ beamformer: { ...shifters, geometry: { kind: 'line', elements: 2, pitchM: 0.05 } } }),
        async connect(contact) {
          const dialogue = await Dialogue.open(contact, {});
          const held = { phaseCodes: [0, 0], gainCodes: [] };
          let last;
          async function set(state) {
            const code = state.phaseCodes[1];
            const talk = (wire) => (wire.send(code + '\\n'), wire.line());
            if (code !== last?.phaseCodes[1]) held.phaseCodes[1] = Number(await dialogue.ask({ name: 'set', talk }));
            last = state;
            return held;
          }
          const roles = { beamformer: { read: async () => held, set } };
          return { identify: async () => ({ identity: { model: 'T' }, simulated: true, roles }), close: () => dialogue.close() };
        },
      }),
    },
    emulators: {
      thrifty: defineEmulator({
        usualLink: 'tcp',
        endpoint(name, simulation) {
          const state = { phaseCodes: [0, 0], gainCodes: [] };
          return (send) => lineByLine((line) => {
            state.phaseCodes[1] = Number(line);
            simulation.world.set({ device: name, role: 'beamformer', state });
            send(Buffer.from(line + '\\n'));
          });
        },
      }),
    },
    procedures: {
      turning: defineProcedure({
        settings: z.strictObject({}),
        defaults: { estimators: [], metrics: ['turned'] },
        prepare: ({ roles }) => ({ array: roles.one('beamformer'), receiver: roles.one('receiver') }),
        provides: () => ({ all: [] }),
        async measure(run, { array, receiver }) {
          const state = { phaseCodes: [0, 0], gainCodes: [] };
          for (const code of [0, 1, 2, 3]) {
            state.phaseCodes[1] = code;
            const [capture] = await run.sequence('turn', [[change(array, state)]], { receiver, samples: 4 });
            ({ ...capture }).state.array.beamformer.phaseCodes.fill(3);
            capture.state[receiver.device].receiver.gainDb = 99;
            run.state[receiver.device].receiver.gainDb = 99;
          }
        },
        assemble(captures, { array, receiver }) {
          const { data } = appliedCombiners(captures, array);
          const quarterTurns = captures.map((_, step) => Math.round(Math.atan2(-data[4 * step + 3], data[4 * step + 2]) / (Math.PI / 2)) & 3);
          for (const { state } of captures) state[receiver.device].receiver.gainDb += 99;
          return { all: { inputs: {}, settings: {}, references: { quarterTurns } } };
        },
      }),
    },
    metrics: {
      turned: defineMetric({
        title: 'The codes as digits', statistic: 'mean', axis: 'linear', perEstimator: false,
        needs: { result: [], reference: ['quarterTurns'] },
        score: ({ reference }) => ({ value: Number(reference.quarterTurns.join('')) }),
      }),
    },
  };
};`;

const BUILT_IN = '{ geometry: { kind: line, elements: 2, spacing: 0.5 }, beamformer: { chains: 1, phaseBits: 2 } }';

it.each([
  ['a built-in driver', BUILT_IN],
  ['a driver and an emulator that do the same', '{ driver: thrifty }'],
])('measures and logs rightly for a procedure that reuses and changes states, on %s', async (_, array) => {
  const folder = scratchFolder({
    'plugin.mjs': PLUGIN,
    'rig.yaml': `
carrierHz: 3e9
plugins: plugin.mjs
devices:
  array: ${array}
  radio: { receiver: { behind: array, channels: 1, gainDb: -20 } }
scene: { snrDb: 100, paths: [{ angleDeg: 0 }], beacon: { frequencyHz: 3e9 } }`,
    'turning.yaml': '{ rig: rig.yaml, procedure: turning, trials: 2 }',
  });
  const db = join(folder, 'beamrig.db');
  const { summary, runs } = await runCampaign(join(folder, 'turning.yaml'), { db, workers: 1 });
  expect([runs, summary[0].value]).toEqual([2, 123]);

  const captures = Log.read({ db }, (log) => log.query('SELECT id FROM captures').map(({ id }) => log.capture(id)));
  expect(captures).toHaveLength(8);
  const powers = captures.map((capture) => Math.hypot(...decodeSamples(capture).data) ** 2);
  captures.forEach(({ state }, index) => {
    const code = index % 4;
    expect([state.array.beamformer.phaseCodes, state.radio.receiver.gainDb]).toEqual([[0, code], -20]);
    // Two elements at broadside give cos² of half their difference in phase.
    expect(powers[index] / powers[index - code]).toBeCloseTo(Math.cos((code * Math.PI) / 4) ** 2, 2);
  });
});
