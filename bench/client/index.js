// A set and a read from Python, each checked and logged.
import { execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { precomputed } from '../loop/stepping.js';
import { NUMPY_INSTALL, PYTHON, pythonEnvironment, pythonVersionOf } from '../python.js';
import { inScratchFolder, median, projectPath } from '../support.js';

const STEPS = 100_000;
const TWIN_STEPS = 10_000;

/** A device that answers at once, so that all the time is the client's, the server's and the log's. */
function writeInstantRig(folder) {
  const rig = {
    carrierHz: 5.5e9,
    plugins: projectPath('bench/loop/plugin.js'),
    devices: { array: precomputed('powers') },
  };
  writeFileSync(join(folder, 'rig.yaml'), JSON.stringify(rig));
  return join(folder, 'rig.yaml');
}

const timeTurns = (rigIn, steps) =>
  inScratchFolder((folder) => {
    symlinkSync(projectPath('bin/beamrig.js'), join(folder, 'beamrig'));
    const env = {
      ...pythonEnvironment,
      PATH: folder + delimiter + process.env.PATH,
      PYTHONPATH: projectPath('python'),
    };
    const args = ['-B', projectPath('bench/client/set_and_read.py'), rigIn(folder), join(folder, 'bench.db'), steps];
    return JSON.parse(execFileSync(PYTHON, args, { env }));
  });

const middle = (turns, key) => median(turns.map((turn) => turn[key]));

function timeRow(work, turns) {
  const [ours, peer] = [middle(turns, 'oursUs'), middle(turns, 'bareUs')];
  return { work, ours, peer, peerName: 'two bare round trips', unit: 'µs', ratio: ours / peer };
}

export async function* measure() {
  const work = 'Set 64 codes and read a meter, from Python';
  if (!pythonVersionOf('numpy')) return yield { work, peerName: 'NumPy', missing: NUMPY_INSTALL };
  const turns = await timeTurns(writeInstantRig, STEPS);
  yield { ...timeRow(work, turns), atMost: 3 };

  const fifth = turns.length / 5;
  for (const [side, key] of Object.entries({ Python: 'pythonMb', Node: 'nodeMb' })) {
    const [late, early] = [middle(turns.slice(-fifth), key), middle(turns.slice(fifth, 2 * fifth), key)];
    const row = { work: `${side}'s memory in the last fifth of 100,000`, peerName: 'the second fifth', unit: 'MB' };
    yield { ...row, ours: late, peer: early, ratio: late / early, atMost: 1.1 };
  }
  const onTwin = await timeTurns(() => projectPath('examples/rigs/ris-room.yaml'), TWIN_STEPS);
  yield timeRow('The same on the twin of a 16 × 16 surface', onTwin);
}
