// Set, capture and log, durably, with samples that cost nothing to make.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { NUMPY_INSTALL, PYTHON, pythonEnvironment, pythonVersionOf } from '../python.js';
import { inScratchFolder, median, projectPath } from '../support.js';
import { precomputed, timeSteps, writeRig } from './stepping.js';

const ROUNDS = 3;
const STEPS = 256;

const WORKS = [
  { work: 'Set, read and log a scalar', gives: 'powers', trials: 1000 },
  { work: 'Set, capture and log 4 × 1,024', gives: 'captures', trials: 60 },
];

const PEERS = [
  {
    peerName: 'QCoDeS',
    module: 'qcodes',
    script: 'qcodes_loop.py',
    install: 'install it with "pip install qcodes", or set PYTHON',
    atLeast: 2,
  },
  {
    peerName: 'plain sqlite3 and NumPy (a ceiling for QCoDeS, not QCoDeS)',
    module: 'numpy',
    script: 'plain_loop.py',
    install: NUMPY_INSTALL,
  },
];

function timePeer({ script }, gives, points) {
  return inScratchFolder((folder) => {
    const args = ['-B', projectPath(`bench/loop/${script}`), join(folder, 'peer.db'), gives, points];
    const printed = execFileSync(PYTHON, args, { env: pythonEnvironment, encoding: 'utf8' });
    return JSON.parse(printed.trim().split('\n').at(-1));
  });
}

export async function* measure() {
  const present = PEERS.filter(({ module }) => pythonVersionOf(module));
  for (const { work, gives, trials } of WORKS) {
    const points = STEPS * trials;
    const rounds = [];
    await inScratchFolder(async (folder) => {
      const rig = writeRig(folder, { array: precomputed(gives) });
      while (rounds.length < ROUNDS) {
        const round = { ours: await timeSteps(rig, { steps: STEPS }, trials) };
        for (const peer of present) round[peer.module] = await timePeer(peer, gives, points);
        rounds.push(round);
      }
    });

    const pace = (side, clock) => points / median(rounds.map((round) => round[side][clock]));
    for (const { peerName, module, install, atLeast } of PEERS) {
      const row = { work, ours: pace('ours', 'cpuS'), unit: 'a CPU s', peerName };
      if (!rounds[0][module]) {
        yield { ...row, missing: install };
        continue;
      }
      const peer = pace(module, 'cpuS');
      const elapsed = ['ours', module].map((side) => Math.round(pace(side, 'elapsedS')).toLocaleString('en'));
      yield {
        ...row,
        peer,
        ratio: row.ours / peer,
        atLeast,
        note: `by the clock, ${elapsed.join(' against ')} a second`,
      };
    }
  }
}
