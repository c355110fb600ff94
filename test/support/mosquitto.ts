import mqtt from 'mqtt';
import { execFileSync, spawn } from 'node:child_process';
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

/** Another program on the broker, which keeps all that it sees. */
export async function bystander(url) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0, protocolVersion: 5 });
  onTestFinished(() => client.endAsync(true));
  const seen = [];
  client.on('message', (_topic, _payload, packet) => seen.push(packet));
  await client.subscribeAsync('#', { qos: 1, rap: true }); // shows the retain flag as it was published
  return { seen, publish: (topic, payload, retain = false) => client.publishAsync(topic, payload, { qos: 1, retain }) };
}

export const PASSWORD = 'correct-horse-7';
export const login = { BEAMRIG_MQTT_USERNAME: 'operator-5', BEAMRIG_MQTT_PASSWORD: PASSWORD };

export async function secureBroker(...settings) {
  const folder = scratchFolder();
  const [certFile, keyFile, passwords] = ['cert.pem', 'key.pem', 'passwords'].map((name) => join(folder, name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=lab -days 2';
  const names = ['-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync('openssl', [...request.split(' '), ...names, '-out', certFile, '-keyout', keyFile], { stdio: 'pipe' });
  execFileSync('mosquitto_passwd', ['-c', '-b', passwords, ...Object.values(login)]);
  const files = [`cafile ${certFile}`, `certfile ${certFile}`, `keyfile ${keyFile}`, `password_file ${passwords}`];
  const { port } = await startMosquitto([...files, 'allow_anonymous false', ...settings]);
  return { url: `mqtts://127.0.0.1:${port}`, certFile, keyFile };
}
