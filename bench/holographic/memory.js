// Prints the peak megabytes of a process that makes DFT estimates, from lags and from past blocks. Usage: memory.js N
import { runEstimator } from '../../dist/estimators/estimator.js';
import { holographic } from '../../dist/estimators/holographic/holographic.js';
import { timeFor } from '../estimators/race.js';
import { peakMegabytes } from '../support.js';
import { inputsOf, NOISE_POWER } from './problem.js';

for (const statistic of ['lags', 'past']) {
  const inputs = inputsOf(Number(process.argv[2]), statistic);
  timeFor(500, () => runEstimator(holographic, inputs, { method: 'dft', noisePower: NOISE_POWER }));
}
console.log(peakMegabytes());
