import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openRig } from '../../controller/open-rig/open-rig.js';
import { energy } from '../../core/elementwise.js';
import { projectPath, scratchFolder } from './cli.js';

/** The example rig's radio, open for the current test. `set` changes the rig. */
export async function openRadio(set = {}) {
  const rig = await openRig(projectPath('examples/rigs/gnuradio.yaml'), { db: join(scratchFolder(), 'lab.db'), set });
  onTestFinished(() => rig.close());
  const radio = rig.device('radio');
  const levelDb = async (samples) => 10 * Math.log10(energy(await radio.capture(samples)) / samples);
  return { radio, levelDb };
}
