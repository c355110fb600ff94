import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openRig } from '../../controller/open-rig/open-rig.js';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { complexArray, realArray } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { controlCampaign } from '../../db/annotations.js';
import { verifyLog } from '../../db/verify.js';
import { projectPath } from '../support/cli.js';
import { smallProject, smallRig } from '../support/small-project.js';
import { flipped, lossDb, surfaceRig } from '../support/surface-rig.js';

async function open(written, options) {
  const project = smallProject({ rig: written });
  const rig = await openRig(project.rig, { db: project.db, signal: new AbortController().signal, ...options });
  onTestFinished(() => rig.close());
  return { ...project, rig, device: (name) => rig.device(name) };
}

async function levelsOver(rig, counts) {
  await rig.device('generator').transmit();
  const levels = [];
  for (const count of counts) {
    await rig.device('ris').set({ codes: flipped(count) });
    levels.push(await rig.device('sensor').read());
  }
  return levels.map((level) => level - levels[0]);
}

const closeToLosses = (counts) => counts.map((count) => expect.closeTo(lossDb(count), 1));

describe('an open rig', () => {
  it('sets, reads and logs each reading, change of state and metric', async () => {
    const { rig, db, query } = await open(surfaceRig(), { name: 'align', tags: ['horns'] });
    expect(await levelsOver(rig, [0, 4, 6])).toEqual(closeToLosses([0, 4, 6]));
    await rig.logMetric('gainDb', 3);
    await rig.logMetric('gainDb', 5);
    await rig.saved();
    const codes = query(`SELECT state -> '$.ris.surface.codes' AS codes FROM captures`);
    expect(codes.map((row) => JSON.parse(row.codes))).toEqual([0, 4, 6].map(flipped));

    const summary = await rig.close();
    expect(summary).toMatchObject({ name: 'align', status: 'done', runs: 1, captures: 3, tags: ['horns'] });
    expect(summary.summary).toMatchObject([{ metric: 'gainDb', estimator: 'measured', value: 4, n: 2 }]);
    const changes = query(`SELECT message FROM events WHERE code = 'SET'`).map(({ message }) => JSON.parse(message));
    const statesOf = (name) => changes.filter(({ device }) => device === name).map(({ state }) => state);
    expect(statesOf('ris').map((state) => state.codes)).toEqual([0, 0, 4, 6].map(flipped));
    expect(statesOf('generator').map(({ on }) => on)).toEqual([true, false]);
    expect(verifyLog(db).ok).toBe(true);
    await expect(rig.device('sensor').read()).rejects.toMatchObject({ code: 'RIG_CLOSED' });
  });

  it('gives the same captures in memory and on links', async () => {
    const { rig, cwd } = await open(surfaceRig());
    await levelsOver(rig, [0, 3]);
    const served = join(cwd, 'served.yaml');
    const twin = await serveTwin(join(cwd, 'rig.yaml'), { over: 'tcp', writeRig: served });
    onTestFinished(() => twin.close());
    const linked = await openRig(served, { db: join(cwd, 'linked.db'), signal: new AbortController().signal });
    await levelsOver(linked, [0, 3]);
    expect((await linked.close()).capturesSha256).toBe((await rig.close()).capturesSha256);
  });

  it('refuses bad input with the cure, sets nothing, and stays usable', async () => {
    const { rig, device } = await open(surfaceRig());
    const refusals = [
      [() => device('generator').transmit({ powerDbm: 11 }), 'LIMIT', /at most 10 dBm/],
      [() => device('generator').transmit({ waveform: realArray([1], Float64Array.of(10)) }), 'LIMIT', /20 dBm/],
      [() => device('ris').set({ codes: [0, 1] }), 'BAD_SETTING', /Give 16 whole numbers from 0 to 1/],
      [() => device('ris').set({ codes: flipped(0).with(3, 2) }), 'BAD_SETTING', /ris.codes.3 is 2/],
      [() => device('ris').set({ cods: [] }), 'BAD_SETTING', /Give one of codes/],
      [() => device('ris').read(), 'WRONG_ROLE', /no meter/],
      [async () => device('sensr'), 'UNKNOWN_DEVICE', /sensor/],
      [() => rig.tune(6e9), 'BAD_SETTING', /5.7 GHz to 5.9 GHz/],
      [() => rig.logMetric('gainDb', NaN), 'BAD_SETTING', /metric.value/],
    ];
    for (const [call, code, message] of refusals) {
      await expect(call()).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
    }
    expect(device('generator').state.transmitter.on).toBe(false);
    expect(await levelsOver(rig, [0, 4])).toEqual(closeToLosses([0, 4]));
  });

  it.each(['ris', 'generator'])('never gives a reading under a state that "%s" has lost', async (name) => {
    for (const resetAt of [7, 8, 9, 10, 11]) {
      const { rig } = await open(surfaceRig({ [name]: { faults: { resetAt } } }));
      const counts = [0, 2, 4, 6, 2, 4, 6, 2, 4, 6];
      expect(await levelsOver(rig, counts)).toEqual(closeToLosses(counts));
      expect((await rig.close()).warnings.map(({ code }) => code)).toContain('DEVICE_RESET');
    }
  });

  it('steers an array: eight elements give eight times the power, and none at the first null', async () => {
    const { device } = await open(smallRig({ scene: { paths: [{ angleDeg: 30 }], snrDb: 100 } }));
    const powerAt = async (azimuthDeg) => {
      await device('array').steer({ azimuthDeg });
      const iq = await device('array').capture(64);
      expect(iq.shape).toEqual([2, 64]);
      return energy(iq) / 128 / 10 ** (-30 / 10);
    };
    await device('user').transmit({ waveform: complexArray([1], Float64Array.of(0, 1)) });
    expect(await powerAt(30)).toBeCloseTo(8, 1);
    expect(await powerAt((Math.asin(0.25) * 180) / Math.PI)).toBeLessThan(0.01);
  });

  it('tunes every device, and goes on transmitting', async () => {
    const { rig, device } = await open(surfaceRig());
    await device('generator').transmit({ powerDbm: 3 });
    await rig.tune(5.75e9);
    expect(device('generator').state.transmitter).toEqual({ on: true, carrierHz: 5.75e9, powerDbm: 3 });
    expect(device('sensor').state.meter.centerHz).toBe(5.75e9);
  });

  it('is made safe at once, and gives up the calls that were waiting', async () => {
    const { rig, device } = await open(surfaceRig());
    const waiting = device('generator')
      .transmit()
      .catch((error) => error.code);
    await rig.makeSafe();
    expect([await waiting, device('generator').state.transmitter.on]).toEqual(['MADE_SAFE', false]);
    expect(await levelsOver(rig, [0, 4])).toEqual(closeToLosses([0, 4]));
  });

  it('logs no reading during which it was made safe', async () => {
    const written = surfaceRig();
    written.devices.sensor.faults = { delay: 1, delayMs: 50 };
    const { rig, device } = await open(written);
    await device('generator').transmit();
    const reading = device('sensor').read();
    await sleep(30);
    await Promise.all([rig.makeSafe(), expect(reading).rejects.toMatchObject({ code: 'MADE_SAFE' })]);
    expect((await rig.close()).captures).toBe(0);
  });

  it('pauses with the transmitter off, goes on as it was, and stops, as the dashboard asks', async () => {
    const { rig, db, device } = await open(surfaceRig());
    const isOn = () => device('generator').state.transmitter.on;
    await device('generator').transmit();
    controlCampaign(db, 1, 'pause');
    await expect.poll(isOn, { timeout: 60_000 }).toBe(false);
    controlCampaign(db, 1, 'continue');
    await expect.poll(isOn, { timeout: 60_000 }).toBe(true);
    controlCampaign(db, 1, 'pause');
    await expect.poll(isOn, { timeout: 60_000 }).toBe(false);
    await rig.makeSafe();
    controlCampaign(db, 1, 'continue');
    await device('sensor').read();
    expect(isOn()).toBe(false);
    controlCampaign(db, 1, 'stop');
    expect([(await rig.closed).status, isOn()]).toEqual(['interrupted', false]);
  });
});

describe('a program that never closes its rig', () => {
  function start(rest) {
    const generator = { driver: 'generator', link: { kind: 'stdio', command: ['never-started'] }, diary: 'diary' };
    const { devices, ...rig } = smallRig({ plugins: projectPath('test/support/bench-plugin.mjs') });
    const project = smallProject({ rig: { ...rig, devices: { array: devices.array, generator } } });
    const program = `import { openRig } from '${pathToFileURL(projectPath('dist/bundle/index.js'))}';
      const rig = await openRig('rig.yaml');
      await rig.device('generator').transmit();
      await rig.device('array').capture(4);
      console.log('on');
      ${rest}`;
    writeFileSync(join(project.cwd, 'program.mjs'), program);
    const child = spawn(process.execPath, ['program.mjs'], { cwd: project.cwd });
    onTestFinished(() => child.kill('SIGKILL'));
    const ended = Promise.all([once(child, 'exit'), child.stderr.toArray()]);
    return { ...project, child, ended, told: () => readFileSync(join(project.cwd, 'diary'), 'utf8') };
  }

  it('leaves the transmitter off after SIGINT, and still dies of it', async () => {
    const { child, ended, told, query } = start(`for (;;) await rig.device('array').capture(4);`);
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    expect(await ended).toEqual([[null, 'SIGINT'], []]);
    expect(told()).toBe('on\noff\n');
    expect(query('SELECT status FROM campaigns')).toEqual([{ status: 'interrupted' }]);
  });

  it('leaves it off after an exception, which is shown and logged', async () => {
    const { ended, told, query } = start(`throw new Error('my bug');`);
    const [[status], stderr] = await ended;
    expect([status, told()]).toEqual([1, 'on\noff\n']);
    expect(stderr.join('')).toContain('my bug');
    expect(query('SELECT status, error, captures FROM campaigns')).toEqual([
      { status: 'failed', error: 'my bug', captures: 1 },
    ]);
  });
});
