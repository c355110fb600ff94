/** One seed gives one hash, whatever carries the bytes and whatever happens to them on the way. */
import mqtt from 'mqtt';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { applyOverrides } from '../../core/overrides.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { startMosquitto } from '../support/mosquitto.js';
import { describeWith } from '../support/programs.js';

/** Runs an example with one trial a point. `changes` are made to its rig, which is served if `twin` says how. */
async function campaign({ experiment, rig, set }, { changes = {}, twin, ...options } = {}) {
  const changed = applyOverrides(parse(readFileSync(projectPath(rig), 'utf8')), changes);
  const folder = scratchFolder({ 'rig.yaml': stringify(changed) });
  if (twin) {
    const served = await serveTwin(join(folder, 'rig.yaml'), { ...twin, writeRig: join(folder, 'served.yaml') });
    onTestFinished(() => served.close());
  }
  const result = await runExperimentFile(projectPath(experiment), {
    rig: join(folder, twin ? 'served.yaml' : 'rig.yaml'),
    set: { trials: 1, ...set, ...options.set },
  });
  expect(result).toMatchObject({ status: 'done', runs: 4 });
  const events = result.query('SELECT code FROM events').map(({ code }) => code);
  return { hash: result.capturesSha256, events };
}

function example(experiment, rig, set) {
  let undisturbed;
  const run = (options) => campaign({ experiment, rig, set }, options);
  return { run, hash: async () => (undisturbed ??= (await run()).hash) };
}

const firstSweep = example('examples/first-sweep.yaml', 'examples/rigs/hybrid-64.yaml');
const small = example('examples/starter/experiment.yaml', 'examples/starter/rig.yaml', { estimators: ['ls'] });

const everywhere = (settings) =>
  Object.fromEntries(
    ['devices.array', 'devices.user', 'scene'].flatMap((device) =>
      Object.entries(settings).map(([key, value]) => [`${device}.${key}`, value]),
    ),
  );
const SHORT_TIMEOUTS = everywhere({ timeoutMs: 200, attempts: 100 });

describe('a campaign in memory', () => {
  it('has another hash with another seed', async () => {
    expect((await firstSweep.run({ set: { seed: 2 } })).hash).not.toBe(await firstSweep.hash());
  });

  it('has the same hash with another list of estimators', async () => {
    expect((await firstSweep.run({ set: { estimators: ['ls'] } })).hash).toBe(await firstSweep.hash());
  });

  it('refuses to sweep a fault, which would hold its first value throughout', async () => {
    const set = { 'sweep.devices.array.faults.drop': [0, 0.1] };
    await expect(small.run({ set })).rejects.toThrow(/faults.drop cannot be swept/);
  });

  it.each(['devices.array', 'devices.user', 'scene'])('keeps its hash when %s resets in mid-sweep', async (device) => {
    const faults = { resetAt: 12, bootMs: 50, banner: 'booting\r\n' };
    const { hash, events } = await small.run({ changes: { ...SHORT_TIMEOUTS, [`${device}.faults`]: faults } });
    expect(events).toContain('DEVICE_RESET');
    expect(hash).toBe(await small.hash());
  });
});

/** @param twin gives the options of the twin, and starts what they need */
function overLink(twin, outage = 'unplugAt') {
  it('has the hash that it has in memory', async () => {
    expect((await firstSweep.run({ twin: await twin() })).hash).toBe(await firstSweep.hash());
  });

  it('keeps its hash with 2% each of frames dropped, repeated, corrupted, delayed and met by noise', async () => {
    const faults = { seed: 3, drop: 0.02, repeat: 0.02, corrupt: 0.02, delay: 0.02, noise: 0.02 };
    const { hash, events } = await small.run({
      twin: await twin(),
      changes: { ...SHORT_TIMEOUTS, ...everywhere({ faults }) },
    });
    expect(events).toContain('RETRY');
    expect(hash).toBe(await small.hash());
  });

  it(`keeps its hash through the outages of ${outage}`, async () => {
    const changes = { ...SHORT_TIMEOUTS, 'devices.array.faults': { [outage]: [20, 50], outageMs: 100 } };
    const { hash, events } = await small.run({ twin: await twin(), changes });
    expect(events).toEqual(expect.arrayContaining(['LINK_LOST', 'RECONNECTED']));
    expect(hash).toBe(await small.hash());
  });
}

describeWith(['socat'], 'a campaign over serial', () => overLink(() => ({ over: 'serial' })));

describe('a campaign over TCP', () => overLink(() => ({ over: 'tcp' })));

describe('a campaign over the embedded broker', () => overLink(() => ({ over: 'mqtt' }), 'restartBrokerAt'));

describeWith(['mosquitto'], 'a campaign over mosquitto', () => {
  it('has the hash that it has in memory', async () => {
    const { url } = await startMosquitto();
    expect((await firstSweep.run({ twin: { broker: url } })).hash).toBe(await firstSweep.hash());
  });

  it('keeps its hash when the broker is killed and started again', async () => {
    const broker = await startMosquitto();
    const watcher = await mqtt.connectAsync(broker.url, { reconnectPeriod: 0 });
    onTestFinished(() => watcher.endAsync(true));
    let messages = 0;
    watcher.on('error', () => {}).on('message', () => ++messages === 60 && broker.kill().then(broker.start));
    await watcher.subscribeAsync('#');
    const { hash, events } = await small.run({ twin: { broker: broker.url }, changes: SHORT_TIMEOUTS });
    expect(events).toEqual(expect.arrayContaining(['LINK_LOST', 'RECONNECTED']));
    expect(hash).toBe(await small.hash());
  });
});
