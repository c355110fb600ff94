import { execFileSync, spawnSync } from 'node:child_process';
import { describe, it } from 'vitest';

/** A Python that has NumPy and SciPy, or undefined. Debian's comes first, since another on the PATH may lack them. */
export const python = ['/usr/bin/python3', 'python3'].find((program) => {
  const script = 'from importlib.util import find_spec as has; exit(not (has("numpy") and has("scipy")))';
  return spawnSync(program, ['-c', script]).status === 0;
});

/** A suite that needs that Python. Without it the suite is skipped aloud, and fails in CI. */
export function describeWithPython(title, suite) {
  if (python) return describe(title, suite);
  const reason = `"${title}" needs NumPy and SciPy: sudo apt-get install python3-numpy python3-scipy`;
  if (process.env.CI) return it(title, () => Promise.reject(new Error(reason)));
  process.stderr.write(`Skipped: ${reason}\n`);
  return it.skip(reason, () => {});
}

/** Runs a script that prints one JSON value. */
export function runPython(script, ...args) {
  return JSON.parse(execFileSync(python, [script, ...args], { encoding: 'utf8' }));
}
