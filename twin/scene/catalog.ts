import { Catalog } from '../../core/catalog.js';
import type { SceneKind } from './scene.js';

export const scenes = new Catalog<SceneKind>('scene', {
  multipath: {
    summary: 'A few plane waves, random or given',
    load: async () => (await import('./multipath.js')).multipath,
  },
});
