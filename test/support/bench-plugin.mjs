// Parts for tests of the runner: a "real" signal generator that tells a file what it does, and a procedure that misbehaves.
import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** As an endless loop does, but with no use of the processor. */
function block() {
  console.error('hanging');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

export default ({ z, BeamrigError, complexArray, defineDriver, defineEstimator, defineProcedure }) => ({
  drivers: {
    generator: defineDriver({
      settings: z.strictObject({
        diary: z.string(),
        stuckOn: z.boolean().default(false),
        touchedAtRead: z.int().optional(),
        // While this file exists, it does not acknowledge being switched off a second time.
        deafWhile: z.string().optional(),
        trouble: z.enum(['blocks when on', 'exits when on', 'exits when set']).optional(),
      }),
      specs: () => ({ transmitter: { geometry: { kind: 'free', positionsM: [[0, 0, 0]] }, channels: 1, powerDbm: 0 } }),
      async connect(_, { diary, stuckOn, touchedAtRead, deafWhile, trouble }) {
        let state = { on: false, carrierHz: 1e9, powerDbm: -7 };
        let reads = 0;
        const transmitter = {
          load: async () => undefined,
          read: async () => (state = ++reads === touchedAtRead ? { ...state, powerDbm: -30 } : state),
          async set(next) {
            const isDeaf = deafWhile && !state.on && !next.on && existsSync(deafWhile);
            if (isDeaf || (stuckOn && state.on)) throw new Error('it does not answer.');
            appendFileSync(diary, next.on ? 'on\n' : 'off\n');
            if (trouble === 'exits when set' || (next.on && trouble === 'exits when on')) process.exit(0);
            if (next.on && trouble === 'blocks when on') block();
            return (state = next);
          },
        };
        const identity = { model: 'generator', serial: process.env.GENERATOR_SERIAL ?? 'A1' };
        return {
          identify: async () => ({ identity, simulated: false, roles: { transmitter } }),
          close: async () => {},
        };
      },
    }),
  },

  procedures: {
    misbehave: defineProcedure({
      settings: z.strictObject({ by: z.enum(['nothing', 'failing', 'hanging', 'stray error', 'looping', 'exiting']) }),
      defaults: { estimators: [], metrics: [] },
      prepare: ({ settings, roles }) => ({
        ...settings,
        sources: roles.all('transmitter'),
        receiver: roles.one('receiver'),
      }),
      provides: () => ({ nothing: [] }),
      async measure(run, { by, sources, receiver }) {
        for (const source of sources) await run.transmit(source, complexArray([1, 1]));
        await run.sequence('first', [[]], { receiver, samples: 4 });
        if (by === 'failing') throw new BeamrigError({ code: 'MINE', problem: 'It failed.', cure: 'Mend it.' });
        if (by === 'stray error') void Promise.reject(new Error('nobody waits for this'));
        if (by === 'nothing') return;
        if (by === 'exiting') process.exit(0);
        console.error('hanging');
        while (by === 'looping');
        await sleep(3_600_000, undefined, { ref: false });
      },
      assemble: () => ({ nothing: { inputs: {}, settings: {} } }),
    }),
  },

  estimators: {
    endless: defineEstimator({
      inputs: {},
      settings: z.strictObject({}),
      estimate() {
        console.error('hanging');
        for (;;);
      },
    }),
    broken: defineEstimator({
      inputs: { beamOutputs: { axes: ['beams', 'samples'], summary: 'Unused' } },
      settings: z.strictObject({}),
      estimate() {
        throw new Error('It has a bug.');
      },
    }),
  },
});
