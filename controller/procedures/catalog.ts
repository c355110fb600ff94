import { Catalog } from '../../core/catalog.js';
import type { Procedure } from './procedure.js';

export const procedures = new Catalog<Procedure>('procedure', {
  'beam-sweep': {
    summary: 'Power through each beam of a codebook',
    load: async () => (await import('./beam-sweep.js')).beamSweep,
  },
  issac: {
    summary: 'Sweep, find the angles, steer at them, send a few pilots',
    load: async () => (await import('./issac/issac.js')).issac,
  },
});
