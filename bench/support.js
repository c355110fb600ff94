// What the benches share: the built command, and a folder that is removed afterwards.
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { freeArraysOnTheirOwnThread } from '../dist/cli/collector.js';

// As the command does.
freeArraysOnTheirOwnThread();

export const projectPath = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export async function inScratchFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), 'beamrig-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Starts beamrig with --json. `ended` gives its exit status, the signal that ended it, and what it printed. */
export function startBeamrig(args, onProgress = () => {}) {
  const child = spawn(process.execPath, [projectPath('bin/beamrig.js'), ...args, '--json']);
  let stdout = '';
  const messages = [];
  child.stdout.on('data', (text) => (stdout += text));
  createInterface(child.stderr).on('line', (line) =>
    line.startsWith('{') ? onProgress(JSON.parse(line)) : messages.push(line),
  );
  const ended = new Promise((resolve) =>
    child.on('close', (status, signal) => resolve({ status, signal, stdout, stderr: messages.join('\n') })),
  );
  return { child, ended };
}

/** What beamrig printed. It must succeed. */
export async function beamrig(...args) {
  const { status, stdout, stderr } = await startBeamrig(args).ended;
  if (status !== 0) throw new Error(`beamrig ${args.join(' ')} exited with ${status}: ${stderr || stdout}`);
  return JSON.parse(stdout);
}

/** This process's processor time so far, on all its threads. */
export function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** This process's peak memory. On Linux, `maxRSS` would count that of the process which started it. */
export function peakMegabytes() {
  const status = process.platform === 'linux' ? readFileSync('/proc/self/status', 'utf8') : '';
  const [, kibibytes = process.resourceUsage().maxRSS] = /VmHWM:\s*(\d+)/.exec(status) ?? [];
  return (1024 * kibibytes) / 1e6;
}
