import { spawn } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { BeamrigError } from '../../core/errors.js';
import type { Service } from './service.js';

const START_LIMIT_MS = 10_000;

/**
 * Becomes socat, and leaves a guard that ends it if our end of pipe 3 closes unannounced, as it does when we are killed.
 * With larger blocks, socat deadlocks when both directions are busy.
 */
const SCRIPT = `(read -r _ <&3 || kill $$) &
exec socat -b 512 pty,raw,echo=0,link=controller pty,raw,echo=0,link=device 3<&-`;

export function ptyPaths(folder: string): { controller: string; device: string } {
  return { controller: join(folder, 'controller'), device: join(folder, 'device') };
}

/** Makes two pseudo-terminals at a folder's `ptyPaths`, joined like the ends of a serial cable. */
export async function openPtyPair(folder: string): Promise<Service> {
  const paths = Object.values(ptyPaths(folder));
  const socat = spawn('sh', ['-c', SCRIPT], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    detached: true,
  });
  const guard = (socat.stdio[3] as Writable).on('error', () => undefined);
  let reason: string | undefined;
  const ended = new Promise<string>((resolve) => {
    socat.once('error', (error) => resolve(error.message));
    socat.once('exit', (status, signal) => resolve(`socat ended with ${signal ?? `status ${status}`}`));
  }).then((why) => {
    reason = why;
    guard.end('\n');
    // A link that is left behind would lead to the next terminal that gets the same number.
    paths.forEach((path) => rmSync(path, { force: true }));
  });
  const close = (): Promise<void> => {
    socat.kill('SIGKILL');
    return ended;
  };

  const deadline = Date.now() + START_LIMIT_MS;
  while (!paths.every((path) => existsSync(path))) {
    if (reason !== undefined || Date.now() > deadline) {
      const problem = `No pseudo-terminals could be made: ${reason ?? 'socat did not start in time'}.`;
      await close();
      const cure = 'Install socat (sudo apt-get install socat, or brew install socat), or serve with --over tcp.';
      throw new BeamrigError({ code: 'PROGRAM_MISSING', problem, cure });
    }
    await sleep(5);
  }
  return { close };
}
