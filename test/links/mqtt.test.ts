import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { validate } from '../../core/validation.js';
import { addressSchema } from '../../drivers/links/address.js';
import { routeTo } from '../../drivers/links/route.js';
import { listen } from '../../twin/serve/listener.js';
import { serve } from '../../twin/serve/serve.js';
import { beamrig, beamrigJson, projectPath, scratchFolder, startBeamrig } from '../support/cli.js';
import { bystander, login, PASSWORD, secureBroker, startMosquitto } from '../support/mosquitto.js';
import { boardContact, controllerOn, failureOf, noteTaker } from '../support/native.js';
import { describeWith } from '../support/programs.js';

const POLLING = { timeout: 20_000, interval: 10 };

async function boardOn({ url }) {
  const device = noteTaker();
  const served = await serve([{ name: 'board', endpoint: device.endpoint, over: 'mqtt' }], { broker: { url } });
  onTestFinished(() => served.close());
  return { device, address: served.links.board };
}

describeWith(['mosquitto'], 'an MQTT link', () => {
  it('publishes at QoS 1 and retains nothing, and a command that is delivered again is not executed again', async () => {
    const broker = await startMosquitto();
    const [{ device, address }, other] = [await boardOn(broker), await bystander(broker.url)];
    const { say } = await controllerOn(routeTo(address));
    await say('a');
    await vi.waitUntil(() => other.seen.length >= 6, POLLING);
    const recorded = [...other.seen];
    expect(recorded.every(({ qos, retain }) => qos === 1 && !retain)).toBe(true);
    for (const { topic, payload } of recorded) await other.publish(topic, payload, true);
    expect(await say('b')).toBe('b');
    expect(device.executed).toEqual(['a', 'b']);
  });

  it.each([
    ['device', 'command'],
    ['controller', 'reply'],
  ])('never hands the %s a retained %s', async (side, leaf) => {
    const { url } = await startMosquitto();
    const other = await bystander(url);
    await other.publish(`lab/${leaf}`, 'planted', true);
    const received = [];
    const route = routeTo(addressSchema.parse({ kind: 'mqtt', url, topic: 'lab' }), side);
    const channel = await route.dial({ receive: (bytes) => received.push(String(bytes)), lost() {} });
    onTestFinished(() => channel.close());
    await other.publish(`lab/${leaf}`, 'live');
    await vi.waitUntil(() => received.includes('live'), POLLING);
    expect(received).toEqual(['live']);
  });

  it('never delivers a command that timed out while the broker was down', async () => {
    const broker = await startMosquitto();
    const { device, address } = await boardOn(broker);
    const { say, events } = await controllerOn(routeTo(address), { reconnectMs: 100, timeoutMs: 500, attempts: 20 });
    await say('before');
    await broker.kill();
    expect((await failureOf(say('stale'))).code).toBe('DEVICE_NO_REPLY');
    await broker.start();
    await say('after');
    expect(device.executed).toEqual(['before', 'after']);
    expect(events.filter((code) => code !== 'RETRY')).toEqual(['LINK_LOST', 'RECONNECTED']);
  });

  it('does not send again, after reconnecting, what was unacknowledged or was sent while it was down', async () => {
    const broker = await startMosquitto();
    const other = await bystander(broker.url);
    let swallowing = false;
    const relay = await listen(0, (near) => {
      const far = connect(broker.port, '127.0.0.1').on('error', () => {});
      far.pipe(near);
      near.on('data', (bytes) => (swallowing ? near.destroy() : far.write(bytes))).on('close', () => far.destroy());
    });
    onTestFinished(() => relay.close());
    const address = addressSchema.parse({ kind: 'mqtt', url: `mqtt://127.0.0.1:${relay.port}`, topic: 'lab' });
    const link = await boardContact(routeTo(address)).contact.openLink(() => {});
    onTestFinished(() => link.close());

    swallowing = true;
    link.send(Buffer.from('in flight'));
    await vi.waitUntil(() => link.fault, POLLING);
    link.send(Buffer.from('offline'));
    swallowing = false;
    expect(await link.restore()).toBe(true);
    link.send(Buffer.from('fresh'));
    await vi.waitUntil(() => other.seen.length > 0, POLLING);
    expect(other.seen.map(({ payload }) => String(payload))).toEqual(['fresh']);
  });

  it('lets two controllers of different rigs share a broker without throwing each other off', async () => {
    const broker = await startMosquitto();
    const controllers = [];
    for (const { address } of [await boardOn(broker), await boardOn(broker)]) {
      controllers.push(await controllerOn(routeTo(address), { timeoutMs: 20_000 }));
    }
    for (let round = 0; round < 10; round++) {
      expect(await Promise.all(controllers.map(({ say }, index) => say(`rig ${index}`)))).toEqual(['rig 0', 'rig 1']);
    }
    expect(controllers.flatMap(({ events }) => events)).toEqual([]);
  });
});

describeWith(['mosquitto', 'openssl'], 'a broker with a login and TLS', () => {
  async function dial(link, environment) {
    onTestFinished(() => vi.unstubAllEnvs());
    for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
    const route = routeTo(addressSchema.parse({ kind: 'mqtt', topic: 'lab', ...link }));
    await (await route.dial({ receive() {}, lost() {} })).close();
    return 'connected';
  }

  it('carries a campaign, and the login reaches no file and no message', async () => {
    const { url, certFile } = await secureBroker();
    const options = { cwd: scratchFolder(), env: login };
    const serving = ['--broker', url, '--ca-file', certFile, '--write-rig', 'served.yaml'];
    const twin = startBeamrig(['twin', projectPath('examples/starter/rig.yaml'), ...serving], options);
    await twin.printed('stdout', /^ready$/m);
    const experiment = projectPath('examples/starter/experiment.yaml');
    const run = ['run', experiment, '--rig', 'served.yaml', '--set', 'trials=1', '--verbose'];
    const summary = await beamrigJson(run, options);
    const refused = await beamrig(run, { ...options, env: { ...login, BEAMRIG_MQTT_PASSWORD: `${PASSWORD}-old` } });
    expect([summary.status, refused.status]).toEqual(['done', 1]);
    expect(refused.stderr).toContain('BEAMRIG_MQTT_PASSWORD');

    const files = readdirSync(options.cwd).map((name) => readFileSync(join(options.cwd, name), 'latin1'));
    expect(files.join()).toContain(url);
    expect(JSON.stringify([summary, refused, await twin.stop(), files])).not.toMatch(/correct-horse|operator-5/);
  });

  it('is refused unless its certificate is trusted, and takes the login from the variables that a rig names', async () => {
    const { url, certFile } = await secureBroker();
    const link = { url, usernameEnv: 'LAB_USER', passwordEnv: 'LAB_PASSWORD' };
    const environment = { LAB_USER: login.BEAMRIG_MQTT_USERNAME, LAB_PASSWORD: PASSWORD };
    expect((await failureOf(dial(link, environment))).cure).toContain('caFile');
    expect(await dial({ ...link, caFile: certFile }, environment)).toBe('connected');
    expect((await failureOf(dial({ ...link, caFile: certFile }, { LAB_USER: '' }))).cure).toContain('LAB_USER');
  });

  it('is shown a client certificate where it asks for one', async () => {
    const { url, certFile, keyFile } = await secureBroker('require_certificate true');
    expect((await failureOf(dial({ url, caFile: certFile }, login))).code).toBe('LINK_UNAVAILABLE');
    expect(await dial({ url, caFile: certFile, certFile, keyFile }, login)).toBe('connected');
  });
});

describe('a password in the rig', () => {
  it.each([
    'mqtt://me:hunter2@broker',
    { kind: 'mqtt', topic: 'lab', url: 'mqtt://me:hunter2@broker' },
    { kind: 'mqtt', topic: 'lab', url: 'wss://broker/mqtt?password=hunter2' },
    { kind: 'mqtt', topic: 'lab', url: 'mqtt://broker', password: 'hunter2' },
  ])('is refused without being shown: %j', (link) => {
    expect(() => validate(addressSchema, link, ['link'])).toThrow(/^link(?!.*hunter2)/);
  });
});
