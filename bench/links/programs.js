import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Debian keeps daemons in sbin, which users' PATH lacks. */
export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin', '/usr/local/sbin'];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** Runs a program for as long as some work takes, which starts once the program has printed `readyWord`. */
export async function whileRunning([program, ...args], readyWord, work, options) {
  const child = spawn(program, args, options);
  const closed = once(child, 'close');
  try {
    await new Promise((resolve, reject) => {
      let printed = '';
      const hear = (text) => (printed += text).includes(readyWord) && resolve();
      child.stdout.on('data', hear);
      child.stderr.on('data', hear);
      closed.then(() => reject(new Error(`${program} ended: ${printed}`)), reject);
    });
    return await work();
  } finally {
    child.kill();
    await closed;
  }
}
