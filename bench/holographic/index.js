/** The holographic estimators on large arrays: how the DFT's time and memory grow, and exact MMSE beside a dense solve. */
import { execFileSync } from 'node:child_process';
import { agreeOn } from '../estimators/agreement.js';
import { raceAll } from '../estimators/race.js';
import { projectPath } from '../support.js';
import { inputsOf, NOISE_POWER, SPACING } from './problem.js';

const DFT_SIZES = [256, 1024, 4096, 16_384, 65_536];
const MMSE_SIZE = 1024;

function caseOf(name, elements, settings, peerSettings) {
  const common = { noisePower: NOISE_POWER, spacing: SPACING, ...settings };
  return {
    name: `${name}, ${elements.toLocaleString('en')} elements`,
    use: 'holographic',
    settings: common,
    peerSettings: { ...common, ...peerSettings },
    inputs: () => inputsOf(elements, 'lags'),
    agree: agreeOn({ channel: 1e-6 }),
  };
}

const peakMegabytes = (elements) =>
  Math.round(
    execFileSync(process.execPath, [projectPath('bench/holographic/memory.js'), elements], { encoding: 'utf8' }),
  );

export async function* measure() {
  const sizes = [...DFT_SIZES];
  for await (const row of raceAll(
    'holographic',
    DFT_SIZES.map((elements) => caseOf('DFT', elements, { method: 'dft' })),
  )) {
    const elements = sizes.shift();
    const stepNs = (1e6 * row.ours) / (elements * Math.log2(elements));
    yield { ...row, note: `${stepNs.toFixed(1)} ns per N log₂ N; at most ${peakMegabytes(elements)} MB` };
  }
  const solvers = ['cg', 'direct'].map((solver) =>
    caseOf(`Exact MMSE by ${solver}`, MMSE_SIZE, { method: 'mmse', solver }, { solver: 'dense' }),
  );
  for await (const row of raceAll('holographic', solvers)) yield { ...row, atLeast: 20, note: 'a dense solve' };
}
