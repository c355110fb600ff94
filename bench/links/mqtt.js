// A step on a native device through mosquitto (set, capture, log), beside its two round trips alone, and a sweep
// in one exchange, beside stepping.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listen } from '../../dist/twin/serve/listener.js';
import { timeSteps, writeRig } from '../loop/stepping.js';
import { inScratchFolder, median } from '../support.js';
import { ECHO_SCRIPT, timeRoundTrips } from './bare-mqtt.js';
import { BEAMS, BOARD_SCRIPT, boardAt, ELEMENTS, SAMPLES } from './instant-board.js';
import { findProgram, whileRunning } from './programs.js';

const [STEPS, RUNS, ROUNDS] = [500, 7, 3];
const WORK = 'A step over MQTT on loopback';
const SWEEP_WORK = `A sweep of ${BEAMS} beams over MQTT, against stepping`;
const SWEEPS = 40;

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

/** The mean time of a run that is one sweep, with its start and its reading back: in one exchange, and stepped. */
async function sweepsMs(url, folder) {
  const times = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, sweepStates] of [BEAMS, undefined].entries()) {
      const rig = writeRig(folder, { array: boardAt(url, sweepStates) });
      const { runsS } = await timeSteps(rig, { steps: BEAMS, samples: SAMPLES }, SWEEPS);
      times[index].push((1000 * runsS.reduce((sum, runS) => sum + runS)) / SWEEPS);
    }
  }
  return times.map(median);
}

function timeBoth(mosquitto) {
  return inScratchFolder((folder) =>
    withBroker(mosquitto, folder, (url) => {
      const rig = writeRig(folder, { array: boardAt(url) });
      const [board, echo] = [BOARD_SCRIPT, ECHO_SCRIPT].map((script) => [process.execPath, script, url]);
      return whileRunning(board, 'ready', async () => ({
        step: await whileRunning(echo, 'ready', () => takeTurns(url, rig)),
        sweep: await sweepsMs(url, folder),
      }));
    }),
  );
}

export async function* measure() {
  const mosquitto = findProgram('mosquitto');
  if (!mosquitto) {
    yield { work: WORK, peerName: 'mosquitto', missing: 'install it with "sudo apt-get install mosquitto"' };
    return;
  }
  const { step, sweep } = await timeBoth(mosquitto);
  const [[ours, peer], [swept, stepped]] = [step, sweep];
  yield { work: WORK, ours, peer, peerName: 'two bare round trips', unit: 'ms', ratio: ours / peer, atMost: 1.5 };
  yield {
    work: SWEEP_WORK,
    ours: swept,
    peer: stepped,
    peerName: 'stepping',
    unit: 'ms',
    ratio: stepped / swept,
    atLeast: 4,
  };
}
