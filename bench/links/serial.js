// Pattern changes of an Open Source RIS, each with a reading that is logged, beside what its line allows.
import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { precomputed, timeSteps, writeRig } from '../loop/stepping.js';
import { inScratchFolder, median, projectPath } from '../support.js';
import { findProgram, whileRunning } from './programs.js';

/** With its start and stop bits, at 115,200 baud. */
const BYTE_S = 10 / 115_200;
/** Both ways, since the board takes one command at a time. */
const [SET_BYTES, READ_BYTES] = [68 + 4, 9 + 68];
const [STEPS, RUNS] = [200, 9];

const WORKS = [
  { work: 'Open Source RIS patterns, readBack: false', readBack: false, bytes: SET_BYTES },
  { work: 'Open Source RIS patterns, each read back', readBack: true, bytes: SET_BYTES + READ_BYTES },
];

/** What the terminal and the scheduler leave: a loop that only writes and blocks on the reply. */
function bareChangesASecond(path, readBack) {
  const [port, reply] = [openSync(path, constants.O_RDWR | constants.O_NOCTTY), Buffer.alloc(256)];
  const lines = [`!0x${'0'.repeat(64)}\n`, ...(readBack ? ['?Pattern\n'] : [])];
  const startMs = performance.now();
  for (let step = 0; step < STEPS; step++) {
    for (const line of lines) {
      writeSync(port, line);
      readSync(port, reply);
    }
  }
  closeSync(port);
  return (1000 * STEPS) / (performance.now() - startMs);
}

function changesASecond(readBack) {
  return inScratchFolder(async (folder) => {
    const path = join(folder, 'port');
    const ris = { driver: 'open-source-ris', readBack, link: { kind: 'serial', path } };
    const rig = writeRig(folder, { ris, meter: precomputed('meter') });
    // socat makes the terminal and then becomes the board, so that no relay adds its delay.
    const board = ['socat', `pty,raw,echo=0,link=${path}`, `exec:node paced-board.js ${BYTE_S},nofork`];
    const options = { cwd: projectPath('bench/links'), env: { ...process.env, PORT: path } };
    const both = async () => ({
      bare: bareChangesASecond(path, readBack),
      ours: STEPS / median((await timeSteps(rig, { steps: STEPS }, RUNS)).runsS),
    });
    return whileRunning(board, 'ready', both, options);
  });
}

export async function* measure() {
  for (const { work, readBack, bytes } of WORKS) {
    if (!findProgram('socat')) {
      yield { work, peerName: 'socat', missing: 'install it with "sudo apt-get install socat"' };
      continue;
    }
    const [{ ours, bare }, peer] = [await changesASecond(readBack), 1 / (bytes * BYTE_S)];
    const peerName = `${bytes} bytes each at 115,200 baud`;
    const note = `a bare blocking loop reaches ${(bare / peer).toFixed(2)}`;
    yield { work, ours, peer, peerName, unit: 'a second', ratio: ours / peer, atLeast: 0.9, note };
  }
}
