// A plugin that imports beamrig must get the command's own classes, or its refusal would pass for a crash.
import { defineProcedure, InputError, z } from 'beamrig';

export const procedures = {
  refusing: defineProcedure({
    settings: z.strictObject({}),
    defaults: { estimators: [], metrics: [] },
    prepare() {
      throw new InputError({ code: 'REFUSED_BY_PLUGIN', problem: 'It refuses.', cure: 'There is none.' });
    },
    provides: () => ({}),
    measure: async () => {},
    assemble: () => ({}),
  }),
};
