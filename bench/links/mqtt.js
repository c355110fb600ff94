// A step on a native device through mosquitto (set, capture, log), beside its two round trips alone.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listen } from '../../dist/twin/serve/listener.js';
import { timeSteps, writeRig } from '../loop/stepping.js';
import { inScratchFolder, median } from '../support.js';
import { ECHO_SCRIPT, timeRoundTrips } from './bare-mqtt.js';
import { BOARD_SCRIPT, boardAt, ELEMENTS, SAMPLES } from './instant-board.js';
import { findProgram, whileRunning } from './programs.js';

const [STEPS, RUNS, ROUNDS] = [500, 7, 3];
const WORK = 'A step over MQTT on loopback';

/** Frames of the native protocol, out and back: the array's codes, then a capture. */
const FRAME_BYTES = 26;
const STEP = [
  [FRAME_BYTES + 4 + 2 * ELEMENTS, FRAME_BYTES + 4 + 2 * ELEMENTS],
  [FRAME_BYTES + 8, FRAME_BYTES + 8 + 4 * SAMPLES],
];

async function withBroker(mosquitto, folder, work) {
  const probe = await listen(0, () => {});
  await probe.close();
  const file = join(folder, 'mosquitto.conf');
  const settings = [`listener ${probe.port} 127.0.0.1`, 'allow_anonymous true', 'set_tcp_nodelay true'];
  writeFileSync(file, `${settings.join('\n')}\n`);
  return whileRunning([mosquitto, '-c', file], 'running', () => work(`mqtt://127.0.0.1:${probe.port}`));
}

async function takeTurns(url, rig) {
  const [ours, peer] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(...(await timeSteps(rig, { steps: STEPS, samples: SAMPLES }, RUNS)).runsS);
    peer.push(...(await timeRoundTrips(url, STEP, STEPS, RUNS)));
  }
  return [ours, peer].map((runsS) => (1000 * median(runsS)) / STEPS);
}

function stepsMs(mosquitto) {
  return inScratchFolder((folder) =>
    withBroker(mosquitto, folder, (url) => {
      const rig = writeRig(folder, { array: boardAt(url) });
      const [board, echo] = [BOARD_SCRIPT, ECHO_SCRIPT].map((script) => [process.execPath, script, url]);
      return whileRunning(board, 'ready', () => whileRunning(echo, 'ready', () => takeTurns(url, rig)));
    }),
  );
}

export async function* measure() {
  const mosquitto = findProgram('mosquitto');
  if (!mosquitto) {
    yield { work: WORK, peerName: 'mosquitto', missing: 'install it with "sudo apt-get install mosquitto"' };
    return;
  }
  const [ours, peer] = await stepsMs(mosquitto);
  yield { work: WORK, ours, peer, peerName: 'two bare round trips', unit: 'ms', ratio: ours / peer, atMost: 1.5 };
}
