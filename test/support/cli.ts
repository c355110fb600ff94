import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** A path inside the checkout. */
export const projectPath = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A folder that holds the given files and lasts as long as the current test. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'beamrig-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Starts the built command, and ends it with the current test at the latest. */
export function startBeamrig(args, { cwd, env, input } = {}) {
  const child = spawn(process.execPath, [projectPath('bin/beamrig.js'), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  if (input !== undefined) child.stdin.end(input);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  const finished = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output })));
  const stop = (signal = 'SIGTERM') => (child.kill(signal), finished);
  onTestFinished(() => stop());

  /** Resolves with the match once the command has printed the pattern. */
  const printed = (stream, pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(output[stream]) && resolve(output[stream].match(pattern));
      child[stream].on('data', look);
      finished.then(() => reject(new Error(`beamrig ended without printing ${pattern}: ${output.stderr}`)));
      look();
    });
  return { pid: child.pid, stdin: child.stdin, finished, stop, printed };
}

/** Runs the built command to its end: `{ status, stdout, stderr }`. */
export const beamrig = (args, options) => startBeamrig(args, options).finished;

/** Runs the built command with --json, and gives what it printed. */
export async function beamrigJson(args, options) {
  const { status, stdout, stderr } = await beamrig([...args, '--json'], options);
  if (status !== 0) throw new Error(`beamrig ${args.join(' ')} exited with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
