import { join } from 'node:path';
import { stringify } from 'yaml';
import { readRig, twinConfigOf } from '../../controller/rig/rig.js';
import { World } from '../../twin/world.js';
import { scratchFolder } from './cli.js';

/** The twin of a rig that lies in a folder with other files. */
export async function worldWithFiles(written, files = {}) {
  const { rig, parts } = await readRig(join(scratchFolder({ 'rig.yaml': stringify(written), ...files }), 'rig.yaml'));
  return new World(twinConfigOf(rig), await parts.scenes.load(rig.scene.kind));
}

/** From `user` to `base`, unless the query says otherwise. */
export const truthIn = (world, query = {}) =>
  world.truth({ from: 'user', to: 'base', carrierHz: world.config.carrierHz, timesS: [0], offsetsHz: [0], ...query });
