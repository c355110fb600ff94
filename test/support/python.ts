import { execFileSync, spawnSync } from 'node:child_process';
import { describe, it } from 'vitest';

function hasModules(program, names) {
  const script = 'import sys; from importlib.util import find_spec as has; exit(not all(map(has, sys.argv[1:])))';
  return spawnSync(program, ['-c', script, ...names]).status === 0;
}

/** A Python that has NumPy and SciPy, or undefined. Debian's comes first, since another on the PATH may lack them. */
export const python = ['/usr/bin/python3', 'python3'].find((program) => hasModules(program, ['numpy', 'scipy']));

/** A suite that needs that Python, and perhaps more modules. Without them it is skipped aloud, and fails in CI. */
export function describeWithPython(title, suite, more = []) {
  if (python && (more.length === 0 || hasModules(python, more))) return describe(title, suite);
  const packages = ['numpy', 'scipy', ...more].map((name) => `python3-${name.replace('_', '-')}`);
  const reason = `"${title}" needs Python packages: sudo apt-get install ${packages.join(' ')}`;
  if (process.env.CI) return it(title, () => Promise.reject(new Error(reason)));
  process.stderr.write(`Skipped: ${reason}\n`);
  return it.skip(reason, () => {});
}

/** Runs a script that prints one JSON value. */
export function runPython(script, ...args) {
  return JSON.parse(execFileSync(python, [script, ...args], { encoding: 'utf8' }));
}
