/** Times one case in a process of its own, so that the peak memory is that case's. Prints JSON. */
import { runEstimator } from '../../dist/estimators/estimator.js';
import { holographic } from '../../dist/estimators/holographic/holographic.js';
import { inputsOf, NOISE_POWER } from './problem.js';

const BATCHES = 5;
const BATCH_MS = 60;

const { elements, statistic, settings } = JSON.parse(process.argv[2]);
const inputs = inputsOf(elements, statistic);
const estimate = () => runEstimator(holographic, inputs, { ...settings, noisePower: NOISE_POWER }).result;

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function timeBatch() {
  const start = cpuMs();
  let calls = 0;
  while (cpuMs() - start < BATCH_MS) {
    estimate();
    calls++;
  }
  return (cpuMs() - start) / calls;
}

// The first batches give the compiler its time.
const times = Array.from({ length: 2 * BATCHES }, timeBatch).slice(BATCHES);
const ms = times.sort((a, b) => a - b)[BATCHES >> 1];
const peakMb = (process.resourceUsage().maxRSS * 1024) / 1e6;
const { channel, iterations } = estimate();
console.log(JSON.stringify({ ms, peakMb, iterations, channel: Array.from(channel.data) }));
