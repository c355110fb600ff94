import { Catalog } from '../../../core/catalog.js';
import type { Policy } from './policy.js';

const probing = () => import('./probing.js');

export const policies = new Catalog<Policy>('policy', {
  frozen: { summary: 'Keeps the first beam', load: async () => (await probing()).frozen },
  periodic: { summary: 'Sweeps all beams at each update', load: async () => (await probing()).periodic },
  local: {
    summary: 'Reads the beams on either side of the present one, and interpolates',
    load: async () => (await probing()).local,
  },
  predictive: {
    summary: 'The same about the prediction of an alpha-beta filter, and aims ahead',
    load: async () => (await probing()).predictive,
  },
  projection: {
    summary: "Trains a surface with Zadoff-Chu pilots, and projects the channel ahead by each path's Doppler shift",
    load: async () => (await import('./projection.js')).projection,
  },
  program: {
    summary: 'Your own script, in Python or any language',
    load: async () => (await import('./program.js')).program,
  },
});
