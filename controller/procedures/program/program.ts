import { z } from 'zod';
import { ROLE_NAMES, type Bound } from '../../../drivers/roles/roles.js';
import { patternAt } from '../../../drivers/roles/surface.js';
import { stateAt } from '../captures.js';
import { findMetering, listeningBy, startListening } from '../metering.js';
import { defineProcedure, type Run } from '../procedure.js';
import { gainDataset, gainSettings, measureGain, truthOfGain } from '../surface/gain.js';
import { lendRun } from './lending.js';
import { findScript, scriptSettings } from './script.js';

/** Runs a user's script, in any language, as the measuring half of an experiment. */
export const program = defineProcedure({
  settings: z.strictObject({
    ...scriptSettings.shape,
    scoreSurface: z
      .boolean()
      .default(false)
      .describe('Scores the pattern that the script leaves on the surface, as `surface-search` scores its own'),
    ...gainSettings.shape,
  }),
  defaults: { estimators: [], metrics: [] },
  metricsFor: ({ scoreSurface }) => (scoreSurface ? ['gainDb', 'lossDb', 'measurements'] : []),

  async prepare({ settings: { command, files, parameters, scoreSurface, ...readings }, roles, carrierHz, folder }) {
    return {
      program: await findScript({ command, files }, folder, ['settings']),
      parameters,
      bound: ROLE_NAMES.flatMap((role): Bound[] => roles.all(role)),
      carrierHz,
      gain: scoreSurface
        ? { ...readings, ...listeningBy(findMetering(roles)), surface: roles.one('surface') }
        : undefined,
    };
  },

  programOf: ({ program }) => program,
  provides: () => ({ search: [] }),

  async measure(run, { program, bound, parameters, carrierHz, gain }) {
    const facts = { seed: run.random.fork('program').integer(2 ** 31), parameters };
    await lendRun(gain ? keepingReadings(run) : run, { program, bound, facts });
    if (!gain) return;
    run.addReferences({ measurements: run.captures.length });
    const found = patternAt(stateAt(run, gain.surface));
    if (run.carrierHz !== carrierHz) await run.tune(carrierHz);
    await startListening(run, gain);
    await measureGain(run, gain, found);
  },

  assemble: (captures, { gain }) => ({
    search: gain ? gainDataset(captures, gain, 'program') : { inputs: {}, settings: {} },
  }),

  truth: async (scene, captures, { gain, carrierHz }) =>
    gain ? truthOfGain(scene, captures, gain, carrierHz, 'program') : {},
});

/** The meter's readings then reach `assemble`, which counts them. */
function keepingReadings(run: Run): Run {
  const capture: Run['capture'] = async (tag, recording) =>
    'meter' in recording ? (await run.sequence(tag, [[]], recording))[0] : run.capture(tag, recording);
  return new Proxy(run, { get: (_, key): unknown => (key === 'capture' ? capture : Reflect.get(run, key)) });
}
