/** A policy in a user's script, which reaches the link through the client protocol. */
import { z } from 'zod';
import { validate } from '../../../core/validation.js';
import type { OwnCalls } from '../program/calls.js';
import { lendRun } from '../program/lending.js';
import { findScript, scriptSettings } from '../program/script.js';
import { definePolicy, type BeamAim, type TrackedLink } from './policy.js';

export const program = definePolicy({
  settings: scriptSettings,

  prepare: async ({ settings, folder }) => ({
    program: await findScript(settings, folder, ['settings', 'policy']),
    parameters: settings.parameters,
  }),

  programOf: ({ program }) => program,

  track(link, { program, parameters }, run) {
    const { sweepAims, parallelBeams } = link;
    const seed = run.random.fork('program').integer(2 ** 31);
    const facts = { seed, parameters, link: { ...stateOf(link), sweepAims, parallelBeams } };
    // It gets no device, so the link knows of every beam, and the transmitter stays on when the script ends.
    return lendRun(run, { program, bound: [], facts, calls: callsOn(link) });
  },
});

function stateOf({ aim, periodS, latencyS }: TrackedLink): object {
  return { aim, periodS, latencyS };
}

/** The link checks the aims. */
function callsOn(link: TrackedLink): OwnCalls {
  return {
    async nextUpdate(args) {
      validate(z.strictObject({}), args);
      return { due: await link.nextUpdate(), ...stateOf(link) };
    },
    async readBeams(args) {
      const readings = await link.read(validate(z.strictObject({ aims: z.custom<BeamAim[]>() }), args).aims);
      return { powers: readings.map(({ power }) => power), timesS: readings.map(({ timeS }) => timeS) };
    },
    async steerBeam(args) {
      await link.steer(validate(z.strictObject({ aim: z.custom<BeamAim>() }), args).aim);
      return stateOf(link);
    },
  };
}
