import { Catalog } from '../../core/catalog.js';
import type { SceneKind } from './scene.js';

export const scenes = new Catalog<SceneKind>('scene', {
  multipath: {
    summary: 'A few plane waves, random or given',
    load: async () => (await import('./multipath.js')).multipath,
  },
  'local-scattering': {
    summary: 'Correlated fading from scatterers round the user, on a line or planar array',
    load: async () => (await import('./local-scattering.js')).localScattering,
  },
  'multi-cell': {
    summary: 'Users of several cells in rich scattering, with fixed powers or dropped at random',
    load: async () => (await import('./multi-cell.js')).multiCell,
  },
  room: {
    summary: "Free space between the devices' poses, with scatterers and clutter",
    load: async () => (await import('./room.js')).room,
  },
  'ris-paths': {
    summary: 'Plane waves from each user to a surface, and straight to the receiver',
    load: async () => (await import('./ris-paths.js')).risPaths,
  },
  ofdm: {
    summary: 'Fading paths with delay taps and beam squint',
    load: async () => (await import('./ofdm.js')).ofdm,
  },
  traced: {
    summary: "A ray tracer's paths: NIST Q-D, Wireless InSite, DeepMIMO v4 or Sionna RT",
    load: async () => (await import('./traced.js')).traced,
  },
  cdl: {
    summary: 'The clustered delay lines CDL-A to CDL-E of 3GPP TR 38.901',
    load: async () => (await import('./cdl.js')).cdl,
  },
});
