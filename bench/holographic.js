/**
 * The holographic estimators beside NumPy, on one thread each and in CPU time. A call of ours includes its input
 * checks and the filter's design. Usage: node bench/holographic.js [--json]. PYTHON names the interpreter.
 */
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { bytesOf } from '../dist/core/samples.js';
import { inputsOf, NOISE_POWER } from './holographic/problem.js';
import { projectPath } from './support.js';

const DFT_SIZES = [256, 1024, 4096, 16_384, 65_536];
const MMSE_SIZE = 1024;
const MOST_DIFFERENCE = 1e-6;

const script = (name) => projectPath(`bench/holographic/${name}`);
const jsonOf = (program, args, options) => JSON.parse(execFileSync(program, args, { maxBuffer: 1 << 26, ...options }));
const rounded = (value) => Number(value.toPrecision(3));

function ours(elements, statistic, settings) {
  const task = JSON.stringify({ elements, statistic, settings });
  return jsonOf(process.execPath, ['--single-threaded', script('beamrig.js'), task]);
}

function numpy(elements, method) {
  const { samples, lags } = inputsOf(elements, 'lags');
  // Left to itself, OpenBLAS picks the best kernels for this processor.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
  return jsonOf(process.env.PYTHON ?? 'python3', [script('reference.py'), method, String(NOISE_POWER)], {
    input: Buffer.concat([bytesOf(samples.data), bytesOf(lags.data)]),
    env: { ...inherited, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1', MKL_NUM_THREADS: '1' },
  });
}

/** A time counts only if the answer is NumPy's. */
function requireAgreement(name, { channel }, reference) {
  const worst = channel.reduce((most, value, i) => Math.max(most, Math.abs(value - reference.channel[i])), 0);
  if (!(worst < MOST_DIFFERENCE)) throw new Error(`${name} differs from NumPy by ${worst}`);
}

function dftRow(elements) {
  const [known, reference] = [ours(elements, 'lags', { method: 'dft' }), numpy(elements, 'dft')];
  requireAgreement(`dft on ${elements} elements`, known, reference);
  const learnt = ours(elements, 'past', { method: 'dft' });
  return {
    elements,
    ms: rounded(known.ms),
    nsPerNLog2N: rounded((1e6 * known.ms) / (elements * Math.log2(elements))),
    peakMb: rounded(known.peakMb),
    numpyMs: rounded(reference.ms),
    learntMs: rounded(learnt.ms),
    learntPeakMb: rounded(learnt.peakMb),
  };
}

function mmseRow(solver, reference) {
  const result = ours(MMSE_SIZE, 'lags', { method: 'mmse', solver });
  requireAgreement(`mmse by ${solver}`, result, reference);
  return {
    solver,
    iterations: result.iterations ?? null,
    ms: rounded(result.ms),
    numpyMs: rounded(reference.ms),
    timesFaster: rounded(reference.ms / result.ms),
  };
}

const dense = numpy(MMSE_SIZE, 'solve');
const mmse = ['cg', 'direct'].map((solver) => mmseRow(solver, dense));
const dft = DFT_SIZES.map(dftRow);
const machine = { cpu: cpus()[0].model, node: process.versions.node, numpy: dense.version };

if (process.argv.includes('--json')) {
  console.log(JSON.stringify({ machine, dft, mmse }));
} else {
  console.log(`${machine.cpu}, Node ${machine.node}, NumPy ${machine.numpy}\n\nDFT estimate of one block`);
  console.table(dft);
  console.log(`\nExact MMSE of one block on ${MMSE_SIZE} elements, against numpy.linalg.solve`);
  console.table(mmse);
}
