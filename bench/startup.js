// How long the command takes to answer, beside a Node that does nothing. Elapsed time, as that is what a user feels.
import { execFileSync } from 'node:child_process';
import { beamrig, inScratchFolder, median, projectPath } from './support.js';

const ROUNDS = 21;

// With this set, Node reads certificates before anything else, which would flatter every ratio.
const { NODE_EXTRA_CA_CERTS, ...env } = process.env;

function elapsedMs(args, cwd) {
  const startMs = performance.now();
  execFileSync(process.execPath, args, { cwd, env });
  return performance.now() - startMs;
}

/** The two take turns, so that whatever else the machine does slows both. */
function compare(command, cwd) {
  const rounds = Array.from({ length: ROUNDS }, () => ({
    ours: elapsedMs([projectPath('bin/beamrig.js'), command], cwd),
    peer: elapsedMs(['--eval', ''], cwd),
  }));
  const [ours, peer] = ['ours', 'peer'].map((side) => median(rounds.map((round) => round[side])));
  return { work: `beamrig ${command}`, ours, peer, peerName: 'a bare node', unit: 'ms', ratio: ours / peer, atMost: 4 };
}

export async function* measure() {
  yield* await inScratchFolder(async (folder) => {
    const { experiment } = await beamrig('init', folder);
    await beamrig('run', experiment, '--set', 'trials=1', '--db', `${folder}/beamrig.db`);
    return ['--help', 'list'].map((command) => compare(command, folder));
  });
}
