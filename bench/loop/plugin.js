// A device that answers at once with samples made beforehand, and a procedure that only sets, captures and logs.
import { randomFillSync, randomInt } from 'node:crypto';
import { nativeSettings, nativeSpecs } from '../../dist/drivers/native/settings.js';

const READINGS = 256;
const ARRAY = { geometry: { kind: 'line', elements: 16, spacing: 0.5 }, beamformer: { chains: 4, phaseBits: 6 } };

/** The array with a receiver, the array with a power meter, or a meter alone. */
const KINDS = { captures: { ...ARRAY, receiver: {} }, powers: { ...ARRAY, meter: {} }, meter: { meter: {} } };

function register(state) {
  return { read: async () => state, set: async (next) => (state = next) };
}

function player(dtype, shape, unit, bytes) {
  const readings = Array.from({ length: READINGS }, () => randomFillSync(new Uint8Array(bytes)));
  let count = 0;
  return async () => ({
    timeS: performance.now() / 1000,
    dtype,
    shape,
    scale: 1,
    unit,
    data: readings[count++ % READINGS],
  });
}

const randomCodes = (length, states) => Array.from({ length }, () => randomInt(states));

function randomState({ role, spec }) {
  if (role === 'surface') return { codes: randomCodes(spec.geometry.rows * spec.geometry.columns, 2) };
  return { phaseCodes: randomCodes(spec.geometry.elements * spec.chains, 2 ** spec.phaseBits), gainCodes: [] };
}

export default ({ z, change, defineDriver, defineProcedure }) => ({
  drivers: {
    precomputed: defineDriver({
      settings: z.strictObject({ gives: z.enum(Object.keys(KINDS)) }),
      specs: ({ gives }, context) => nativeSpecs(nativeSettings.parse(KINDS[gives]), context),
      async connect() {
        const all = {
          beamformer: register({ phaseCodes: [], gainCodes: [] }),
          receiver: { ...register({}), capture: player('cf32_le', [4, 1024], 'FS', 4 * 1024 * 8) },
          meter: { ...register({}), measure: player('rf64_le', [1], 'dBm', 8) },
        };
        return {
          identify: async (specs) => ({
            identity: { model: 'precomputed' },
            simulated: false,
            roles: Object.fromEntries(Object.keys(specs).map((role) => [role, all[role]])),
          }),
          close: async () => {},
        };
      },
    }),
  },

  procedures: {
    steps: defineProcedure({
      settings: z.strictObject({ steps: z.int(), samples: z.int().default(1024) }),
      defaults: { estimators: [], metrics: [] },
      prepare({ settings: { steps, samples }, roles }) {
        const stepped = roles.optional('surface') ?? roles.one('beamformer');
        const meter = roles.optional('meter');
        return {
          steps: Array.from({ length: steps }, () => [change(stepped, randomState(stepped))]),
          recording: meter ? { meter } : { receiver: roles.one('receiver'), samples },
        };
      },
      provides: () => ({ nothing: [] }),
      measure: async (run, { steps, recording }) => void (await run.sequence('step', steps, recording)),
      assemble: () => ({}),
    }),
  },
});
