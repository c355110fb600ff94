// A whole Monte Carlo figure: beside NumPy, on two workers, and with ten times the trials.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { NUMPY_INSTALL, PYTHON, pythonEnvironment, pythonVersionOf } from '../python.js';
import { projectPath } from '../support.js';
import { runFigure } from './campaign.js';

/** At each of six SNRs. */
const TRIALS = 2000;
/** The two draw different channels. They agree if they differ by at most so many half widths of a 95% interval. */
const MAX_HALF_WIDTHS = 3;

const PEERS = [
  { work: 'A whole ISSAC figure', noiseAt: 'chains', atLeast: 0.35 },
  { work: 'The same, where NumPy draws noise at every element', noiseAt: 'elements', atLeast: 1.2 },
];

export async function* measure() {
  const one = runFigure(TRIALS, 1);
  yield* besideNumpy(one);

  const two = runFigure(TRIALS, 2);
  deepStrictEqual([two.capturesSha256, two.summary], [one.capturesSha256, one.summary]);
  const [ours, peer] = [two.elapsedS, one.elapsedS];
  const note = 'by the clock, with equal captures and summary';
  yield { work: 'Two workers', ours, peer, peerName: 'one', unit: 's', ratio: peer / ours, atLeast: 1.7, note };

  const tenth = runFigure(TRIALS / 10, 1);
  const growth = (what, key, unit, atMost) => {
    const [ours, peer, peerName] = [one[key], tenth[key], `${TRIALS / 10} trials`];
    return { work: `Ten times the trials: ${what}`, ours, peer, peerName, unit, ratio: ours / peer, atMost };
  };
  yield growth('CPU time', 'cpuS', 's', 11);
  yield growth('peak memory', 'megabytes', 'MB', 1.1);
}

function* besideNumpy({ cpuS: ours, summary }) {
  const version = pythonVersionOf('numpy');
  if (!version) return yield { work: PEERS[0].work, ours, unit: 's', peerName: 'NumPy', missing: NUMPY_INSTALL };
  for (const { work, noiseAt, atLeast } of PEERS) {
    const args = ['-B', projectPath('bench/figure/power.py'), TRIALS, noiseAt];
    const { cpuS: peer, nrmse } = JSON.parse(execFileSync(PYTHON, args, { env: pythonEnvironment }));
    requireAgreement(summary, nrmse);
    yield { work, ours, peer, peerName: `NumPy ${version}`, unit: 's', ratio: peer / ours, atLeast };
  }
}

function requireAgreement(summary, nrmse) {
  for (const { point, estimator, metric, value, low, high } of summary) {
    const peer = nrmse[point][estimator];
    if (metric !== 'nrmse' || peer === undefined) continue;
    if (Math.abs(peer - value) <= (MAX_HALF_WIDTHS * (high - low)) / 2) continue;
    throw new Error(`At point ${point}, ${estimator} has an NRMSE of ${value}, and of ${peer} in NumPy.`);
  }
}
