/** A rig and an experiment that are quick to run, for tests of the runner and not of the physics. */
import { join } from 'node:path';
import { stringify } from 'yaml';
import { Log } from '../../db/log.js';
import { scratchFolder } from './cli.js';

export const smallRig = ({ array = {}, user = {}, ...rest } = {}) => ({
  carrierHz: 5.8e9,
  devices: {
    array: {
      geometry: { kind: 'line', elements: 8, spacing: 0.5 },
      beamformer: { chains: 2, phaseBits: 4 },
      receiver: { adcBits: 12, gainDb: -30 },
      ...array,
    },
    user: { transmitter: {}, ...user },
  },
  scene: { paths: 1 },
  ...rest,
});

/** A capture takes at least 20 ms and hardly any work, so that a test can step in at its leisure. */
export const slowRig = () => smallRig({ array: { faults: { delay: 1, delayMs: 5 } } });

/** Two points, and four captures a run. */
export const smallExperiment = (changes = {}) => ({
  rig: 'rig.yaml',
  procedure: 'beam-sweep',
  settings: { snapshots: 16 },
  sweep: { 'scene.snrDb': [10, 20] },
  trials: 3,
  ...changes,
});

/** A folder with `experiment.yaml` and `rig.yaml`, and the paths in it. Its log does not exist yet. */
export function smallProject({ rig = smallRig(), experiment = smallExperiment(), files } = {}) {
  const cwd = scratchFolder({ 'rig.yaml': stringify(rig), 'experiment.yaml': stringify(experiment), ...files });
  const db = join(cwd, 'beamrig.db');
  return {
    cwd,
    db,
    experiment: join(cwd, 'experiment.yaml'),
    rig: join(cwd, 'rig.yaml'),
    query: (sql) => Log.read(db, (log) => log.query(sql)),
  };
}
