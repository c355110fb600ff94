// A set and a read from Python, logged, on the twin of a 16 × 16 surface.
import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { NUMPY_INSTALL, PYTHON, pythonEnvironment, pythonVersionOf } from '../python.js';
import { inScratchFolder, median, projectPath } from '../support.js';

const STEPS = 100_000;
const work = 'Set a pattern and read a meter, from Python';
const peerName = 'two bare round trips';

function timeTurns(folder) {
  symlinkSync(projectPath('bin/beamrig.js'), join(folder, 'beamrig'));
  const env = { ...pythonEnvironment, PATH: folder + delimiter + process.env.PATH, PYTHONPATH: projectPath('python') };
  const paths = ['bench/client/set_and_read.py', 'examples/rigs/ris-room.yaml'].map(projectPath);
  return JSON.parse(execFileSync(PYTHON, ['-B', ...paths, join(folder, 'bench.db'), STEPS], { env }));
}

export async function* measure() {
  if (!pythonVersionOf('numpy')) return yield { work, peerName: 'NumPy', missing: NUMPY_INSTALL };
  const turns = await inScratchFolder(timeTurns);
  const middle = (some, key) => median(some.map((turn) => turn[key]));
  const [ours, peer] = [middle(turns, 'oursUs'), middle(turns, 'bareUs')];
  yield { work, ours, peer, peerName, unit: 'µs', ratio: ours / peer, atMost: 3 };

  const fifth = turns.length / 5;
  for (const [side, key] of Object.entries({ Python: 'pythonMb', Node: 'nodeMb' })) {
    const [late, early] = [middle(turns.slice(-fifth), key), middle(turns.slice(fifth, 2 * fifth), key)];
    const row = { work: `${side}'s memory in the last fifth of 100,000`, peerName: 'the second fifth', unit: 'MB' };
    yield { ...row, ours: late, peer: early, ratio: late / early, atMost: 1.1 };
  }
}
