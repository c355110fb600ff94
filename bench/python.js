// Starts the Python peers, on one thread.
import { spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { projectPath } from './support.js';

export const PYTHON = process.env.PYTHON ?? 'python3';
export const NUMPY_INSTALL = 'install it with "pip install numpy scipy", or set PYTHON';

// Left to itself, OpenBLAS picks the best kernels for this processor.
const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
export const pythonEnvironment = {
  ...inherited,
  OPENBLAS_NUM_THREADS: '1',
  OMP_NUM_THREADS: '1',
  MKL_NUM_THREADS: '1',
};

/** A module's version, or undefined where it or Python is missing. */
export function pythonVersionOf(module) {
  const { status, stdout } = spawnSync(PYTHON, ['-c', `import ${module}; print(${module}.__version__)`]);
  return status === 0 ? String(stdout).trim() : undefined;
}

/** Starts a script that answers each line of JSON with another. */
export function converse(script, args = []) {
  const options = { env: pythonEnvironment, stdio: ['pipe', 'pipe', 'inherit'] };
  const child = spawn(PYTHON, [projectPath(script), ...args], options);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async ask(question) {
      child.stdin.write(`${JSON.stringify(question)}\n`);
      const { done, value } = await lines.next();
      if (done) throw new Error(`${script} ended without an answer`);
      return JSON.parse(value);
    },
    end: () => child.stdin.end(),
  };
}
