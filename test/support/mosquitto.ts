import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { listen } from '../../twin/serve/listener.js';
import { scratchFolder } from './cli.js';
import { findProgram } from './programs.js';

/** A mosquitto on loopback that lasts as long as the current test. It can be killed, and started again on its port. */
export async function startMosquitto(settings = ['allow_anonymous true']) {
  const probe = await listen(0, () => {});
  await probe.close();
  const file = join(scratchFolder(), 'mosquitto.conf');
  const common = [`user ${userInfo().username}`, 'persistence false', 'set_tcp_nodelay true'];
  writeFileSync(file, [...common, `listener ${probe.port} 127.0.0.1`, ...settings, ''].join('\n'));

  let child, closed;
  const start = () =>
    new Promise((resolve, reject) => {
      let log = '';
      child = spawn(findProgram('mosquitto'), ['-c', file], { stdio: ['ignore', 'ignore', 'pipe'] });
      child.stderr.on('data', (text) => (log += text).includes('running') && resolve());
      closed = once(child, 'close').then(() => reject(new Error(`mosquitto ended: ${log}`)));
    });
  const kill = () => {
    child.kill('SIGKILL');
    return closed;
  };
  onTestFinished(kill);
  await start();
  return { port: probe.port, url: `mqtt://127.0.0.1:${probe.port}`, start, kill };
}
