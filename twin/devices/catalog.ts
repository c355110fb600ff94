import { Catalog } from '../../core/catalog.js';
import type { Emulator } from './emulator.js';

/** By the name of the driver that each one answers. */
export const emulators = new Catalog<Emulator>('emulator', {
  native: {
    summary: "A device that speaks beamrig's own protocol",
    load: async () => (await import('./native.js')).native,
  },
});
