/** One block on the 64 elements of D'Amico et al., with the filter's design. Their `ls` is a copy, and is left out. */
import { inputsOf, NOISE_POWER, SPACING } from '../holographic/problem.js';
import { agreeOn } from './agreement.js';

const holographic = (name, settings, statistic) => ({
  name: `holographic, ${name}`,
  use: 'holographic',
  settings: { ...settings, noisePower: NOISE_POWER, spacing: SPACING },
  inputs: () => inputsOf(64, statistic),
  agree: agreeOn({ channel: 1e-7 }),
});

export const cases = [
  holographic('mmse', { method: 'mmse' }, 'lags'),
  holographic('mmse by cg', { method: 'mmse', solver: 'cg' }, 'lags'),
  holographic('los', { method: 'los', angleDeg: -30 }, 'lags'),
  holographic('iso', { method: 'iso' }, 'lags'),
  holographic('dft', { method: 'dft' }, 'lags'),
  holographic('dft from past blocks', { method: 'dft' }, 'past'),
  holographic('mmse from past blocks', { method: 'mmse', learn: 'tapered' }, 'past'),
];
