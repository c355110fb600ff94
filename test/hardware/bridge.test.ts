import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { serveBridge } from '../../controller/open-rig/bridge.js';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { decodePacket, encodePacket, PacketKind } from '../../drivers/bridge/packets.js';
import { addressSchema } from '../../drivers/links/address.js';
import { routeTo } from '../../drivers/links/route.js';
import { serve } from '../../twin/serve/serve.js';
import { beamrig, beamrigJson, startBeamrig } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { bystander, login, PASSWORD, secureBroker, startMosquitto } from '../support/mosquitto.js';
import { boardContact, failureOf } from '../support/native.js';
import { describeWith } from '../support/programs.js';
import { slowRig, smallProject, smallExperiment } from '../support/small-project.js';
import { POLLING, rigFile } from './rigs.js';

/** A device on TCP with no ids and no sessions: it answers whatever it hears in capitals. */
async function plainDevice() {
  const device = { heard: '', connections: 0 };
  const endpoint = (send) => {
    device.connections++;
    return (bytes) => ((device.heard += bytes), send(Buffer.from(String(bytes).toUpperCase())));
  };
  const { links, close } = await serve([{ name: 'plain', endpoint, over: 'tcp' }]);
  onTestFinished(close);
  return { device, close, rig: rigFile({ devices: { plain: { link: links.plain, transmitter: {} } } }) };
}

async function bridged() {
  const [broker, plain] = [await startMosquitto(), await plainDevice()];
  const bridge = await serveBridge(plain.rig, { broker: broker.url, topic: 'lab' });
  onTestFinished(() => bridge.close());
  return { ...plain, broker, address: addressSchema.parse(bridge.links.plain) };
}

async function controller(route) {
  let heard = '';
  const link = await boardContact(route, { reconnectMs: 20_000 }).contact.openLink(
    (bytes) => (heard += Buffer.from(bytes)),
  );
  onTestFinished(() => link.close());
  const say = async (text) => {
    link.send(Buffer.from(text));
    await vi.waitUntil(() => heard.endsWith(text.toUpperCase()), POLLING);
  };
  return { link, say, heard: () => heard };
}

describeWith(['mosquitto'], 'a bridge to a device with no ids', () => {
  it('passes on nothing that is repeated or retained, during a connection or after it', async () => {
    const { broker, device, address } = await bridged();
    const other = await bystander(broker.url);
    const first = await controller(routeTo(address));
    await first.say('a');
    await vi.waitUntil(() => other.seen.some(({ payload }) => String(payload).endsWith('A')), POLLING);
    const recorded = other.seen.filter(({ topic }) => !topic.endsWith('status'));
    expect(recorded.some(({ retain }) => retain)).toBe(false);
    const replay = async () => {
      for (const { topic, payload } of recorded) await other.publish(topic, payload, true);
      await other.publish('lab/plain/command', 'bare text', true);
    };
    await replay();
    await first.say('b');
    await first.link.close();
    await replay();
    const second = await controller(routeTo(address));
    await second.say('c');
    expect([device.heard, device.connections, first.heard(), second.heard()]).toEqual(['abc', 2, 'AB', 'C']);
  });

  it('ends a connection from which a message is missing, and passes on nothing after the gap', async () => {
    const { broker, device, address } = await bridged();
    const other = await bystander(broker.url);
    const { link, say } = await controller(routeTo(address));
    await say('a');
    const { payload } = await vi.waitUntil(() => other.seen.find(({ topic }) => topic.endsWith('command')), POLLING);
    await other.publish(
      'lab/plain/command',
      Buffer.from(encodePacket(PacketKind.data, decodePacket(payload).connection, 'x', 2)),
    );
    expect(await vi.waitUntil(() => link.fault, POLLING)).toContain('dropped a message');
    expect(device.heard).toBe('a');
  });

  it('gives one controller several connections, and tells another who has the device', async () => {
    const { address } = await bridged();
    const route = routeTo(address);
    const [control, data] = [await controller(route), await controller(route)];
    await Promise.all([control.say('a'), data.say('b')]);
    expect([control.heard(), data.heard()]).toEqual(['A', 'B']);
    await control.link.close();
    const { code, message } = await failureOf(controller(routeTo(address)));
    expect([code, message]).toEqual(['DEVICE_BUSY', expect.stringContaining(`held by pid ${process.pid} on`)]);
    await data.link.close();
    await (await controller(routeTo(address))).say('c');
  });

  it("survives a broker's restart, keeps the device for its controller, and sends nothing late", async () => {
    const { broker, device, address } = await bridged();
    const { link, say } = await controller(routeTo(address));
    await say('a');
    await broker.kill();
    link.send(Buffer.from('late'));
    await broker.start();
    expect((await failureOf(controller(routeTo(address)))).code).toBe('DEVICE_BUSY');
    expect(await link.restore()).toBe(true);
    await say('b');
    expect(device.heard).toBe('ab');
  });

  it('passes on the loss of its device, and why it cannot be reached again', async () => {
    const { close, address } = await bridged();
    const route = routeTo(address);
    const { link, say } = await controller(route);
    await say('a');
    await close();
    expect(await vi.waitUntil(() => link.fault, POLLING)).toMatch(/^at the bridge, the /);
    expect((await failureOf(controller(route))).message).toMatch(/cannot reach its device.*ECONNREFUSED/);
  });

  it('starts a program anew for each connection, and says how it ended', async () => {
    const { url } = await startMosquitto();
    const link = { kind: 'stdio', command: ['sh', '-c', 'head -c 1 | tr a-z A-Z; exit 3'] };
    const bridge = await serveBridge(rigFile({ devices: { program: { link, transmitter: {} } } }), { broker: url });
    onTestFinished(() => bridge.close());
    const { link: tunnel, say } = await controller(routeTo(addressSchema.parse(bridge.links.program)));
    await say('a');
    expect(await vi.waitUntil(() => tunnel.fault, POLLING)).toBe('at the bridge, the program ended with status 3');
    expect(await tunnel.restore()).toBe(true);
    await say('b');
  });

  it('refuses a topic on which another bridge answers, and corrects a status that is out of date', async () => {
    const { broker, rig } = await bridged();
    expect((await failureOf(serveBridge(rig, { broker: broker.url, topic: 'lab' }))).code).toBe('TOPIC_TAKEN');
    const other = await bystander(broker.url);
    await other.publish('lab/plain/status', JSON.stringify({ status: 'offline', instance: 'old', host: 'pi' }), true);
    const statuses = () => other.seen.map(({ payload }) => JSON.parse(payload).status);
    await vi.waitFor(() => expect(statuses()).toEqual(['online', 'offline', 'online']), POLLING);
  });

  it('is known to be offline as soon as it is killed, by its will', async () => {
    const [{ url }, { rig }] = [await startMosquitto(), await plainDevice()];
    const bridge = startBeamrig(['bridge', rig, '--broker', url, '--topic', 'lab']);
    await bridge.printed('stdout', /kind: bridge\n.*\n +topic: lab\/plain\n[^]*# ready\n/);
    const address = addressSchema.parse({ kind: 'bridge', url, topic: 'lab/plain' });
    const { link } = await controller(routeTo(address));
    await bridge.stop('SIGKILL');
    expect(await vi.waitUntil(() => link.fault, POLLING)).toMatch(/the bridge on .* is offline/);
    expect((await failureOf(controller(routeTo(address)))).message).toMatch(/the bridge on .* is offline/);
  });
});

describeWith(['mosquitto', 'openssl', 'socat'], 'beamrig bridge, with a password and TLS', () => {
  it('carries a campaign bit for bit, for one controller at a time, also after one is killed', async () => {
    const { url, certFile } = await secureBroker();
    const { cwd, rig, experiment } = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 1 }) });
    const twin = await serveTwin(rig, { writeRig: join(cwd, 'local.yaml') });
    onTestFinished(() => twin.close());
    const options = { cwd, env: login };
    const serving = ['--broker', url, '--ca-file', certFile, '--write-rig', 'far.yaml'];
    const bridge = startBeamrig(['bridge', 'local.yaml', ...serving], options);
    await bridge.printed('stdout', /^ready$/m);

    const run = ['run', 'experiment.yaml', '--rig', 'far.yaml'];
    const first = startBeamrig([...run, '--set', 'trials=10000', '--progress', 'jsonl', '--db', 'first.db'], options);
    await first.printed('stderr', /runsSaved/);
    const second = await beamrig(run, options);
    expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining(`held by pid ${first.pid} on`) });
    await first.stop('SIGKILL');
    const { capturesSha256 } = await beamrigJson(run, options);
    expect(capturesSha256).toBe((await runExperimentFile(experiment)).capturesSha256);

    const { status, stdout, stderr } = await bridge.stop();
    const written = readdirSync(cwd).map((name) => readFileSync(join(cwd, name), 'latin1'));
    expect(status).toBe(0);
    expect([stdout, stderr, ...written].join()).not.toContain(PASSWORD);
  }, 120_000);
});
