import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BeamrigError } from '../../core/errors.js';
import type { Service } from './served.js';

const START_LIMIT_MS = 10_000;

/** Two pseudo-terminals joined like the ends of a serial cable. */
export interface PtyPair extends Service {
  readonly controllerPath: string;
  readonly devicePath: string;
}

export async function openPtyPair(): Promise<PtyPair> {
  const folder = mkdtempSync(join(tmpdir(), 'beamrig-'));
  const ends = ['controller', 'device'];
  // With larger blocks, socat deadlocks when both directions are busy.
  const socat = spawn('socat', ['-b', '512', ...ends.map((end) => `pty,raw,echo=0,link=${end}`)], {
    cwd: folder,
    stdio: 'ignore',
  });
  let reason: string | undefined;
  const failed = new Promise<string>((resolve) => {
    socat.once('error', (error) => resolve((reason = error.message)));
    socat.once('exit', (status, signal) => resolve((reason = `socat ended with ${signal ?? `status ${status}`}`)));
  });
  const close = async (): Promise<void> => {
    socat.kill();
    await failed;
    rmSync(folder, { recursive: true, force: true });
  };

  const [controllerPath, devicePath] = ends.map((end) => join(folder, end));
  for (
    const deadline = Date.now() + START_LIMIT_MS;
    !existsSync(controllerPath) || !existsSync(devicePath);
    await sleep(5)
  ) {
    if (reason === undefined && Date.now() < deadline) continue;
    const problem = `No pseudo-terminals could be made: ${reason ?? 'socat did not start in time'}.`;
    await close();
    const cure = 'Install socat (sudo apt-get install socat, or brew install socat), or serve with --over mqtt.';
    throw new BeamrigError({ code: 'PROGRAM_MISSING', problem, cure });
  }
  return { controllerPath, devicePath, failed, close };
}
