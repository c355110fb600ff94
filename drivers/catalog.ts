import { Catalog } from '../core/catalog.js';
import type { Driver } from './driver.js';

export const drivers = new Catalog<Driver>('driver', {
  native: {
    summary: "Any device that speaks beamrig's own protocol",
    load: async () => (await import('./native/driver.js')).native,
  },
});
