import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { checkRig } from '../../controller/open-rig/check.js';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { controlCampaign } from '../../db/annotations.js';
import { beamrig, beamrigJson, projectPath, startBeamrig } from '../support/cli.js';
import { slowRig, smallProject, smallExperiment, smallRig } from '../support/small-project.js';

const RUN = ['run', 'experiment.yaml', '--json'];

/** Two real generators beside a simulated array. */
function projectWith(by, { first = {}, ...changes } = {}) {
  const { devices, ...rig } = smallRig({ plugins: projectPath('test/support/bench-plugin.mjs') });
  const generator = (diary) => ({ driver: 'generator', link: { kind: 'stdio', command: ['never-started'] }, diary });
  const project = smallProject({
    rig: {
      ...rig,
      devices: { array: devices.array, first: { ...generator('first'), ...first }, second: generator('second') },
    },
    experiment: smallExperiment({ procedure: 'misbehave', settings: { by }, sweep: {}, trials: 2, ...changes }),
  });
  return { ...project, told: (diary) => readFileSync(join(project.cwd, diary), 'utf8').trim().split('\n') };
}

describe('every way out leaves the transmitters off', () => {
  it('success', async () => {
    const { cwd, told } = projectWith('nothing');
    expect(await beamrigJson(RUN, { cwd })).toMatchObject({ status: 'done', source: 'mixed', runs: 2 });
    expect(told('first')).toEqual(['on', 'off', 'on', 'off', 'off']);
  });

  it('an error, which is kept with its run and its capture', async () => {
    const { cwd, told, query } = projectWith('failing');
    expect(await beamrig(RUN, { cwd })).toMatchObject({ status: 1, stderr: 'error: It failed. Mend it.\n' });
    expect(told('first')).toEqual(['on', 'off']);
    expect(query('SELECT status, error, captures FROM runs')).toEqual([
      { status: 'failed', error: 'It failed. Mend it.', captures: 1 },
    ]);
    expect(query('SELECT status FROM campaigns')).toEqual([{ status: 'failed' }]);
  });

  it.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s, in a step that would take an hour', async (signal) => {
    const { cwd, told, query } = projectWith('hanging');
    const command = startBeamrig(RUN, { cwd });
    await command.printed('stderr', /hanging/);
    const { status, stdout } = await command.stop(signal);
    expect([status, JSON.parse(stdout).status]).toEqual([1, 'interrupted']);
    expect([told('first'), told('second')]).toEqual(Array(2).fill(['on', 'off']));
    expect(readdirSync(cwd).filter((name) => name.startsWith('beamrig.db'))).toEqual(['beamrig.db']);
    expect(query('SELECT status, tag FROM runs JOIN captures ON run_id = runs.id')).toEqual([
      { status: 'interrupted', tag: 'first' },
    ]);
  });

  it('an error that nothing catches', async () => {
    const { cwd, told, query } = projectWith('stray error');
    const { status, stderr } = await beamrig(RUN, { cwd });
    expect([status, told('second')]).toEqual([1, ['on', 'off']]);
    expect(stderr).toContain('nobody waits for this');
    const cause = expect.stringContaining('nobody waits for this');
    expect(query('SELECT status, error FROM campaigns')).toEqual([{ status: 'interrupted', error: cause }]);
    expect(query('SELECT code, message FROM events')).toEqual([{ code: 'UNCAUGHT_ERROR', message: cause }]);
  });

  it.each([
    ['SIGINT', 'looping', []],
    ['SIGTERM', 'nothing', ['endless']],
    ['SIGHUP', 'looping', []],
    ['the dashboard', 'looping', []],
  ])('%s, while a plugin loops for ever', async (request, by, estimators) => {
    const { cwd, db, told, query } = projectWith(by, { estimators });
    const command = startBeamrig([...RUN, '--workers', '1'], { cwd });
    await command.printed('stderr', /hanging/);
    if (request === 'the dashboard') controlCampaign(db, 1, 'stop');
    const { status, stdout } = await (request === 'the dashboard' ? command.finished : command.stop(request));
    expect([status, JSON.parse(stdout).status]).toEqual([1, 'interrupted']);
    expect([told('first').at(-1), told('second').at(-1)]).toEqual(['off', 'off']);
    expect(query('SELECT code FROM events')).toEqual([{ code: 'PROCESS_HUNG' }]);
  });

  it('a plugin that loops for ever, while it holds a session with a native device', async () => {
    const plugins = projectPath('test/support/bench-plugin.mjs');
    const experiment = smallExperiment({ plugins, procedure: 'misbehave', settings: { by: 'looping' }, sweep: {} });
    const { cwd, rig, query } = smallProject({ experiment });
    const served = join(cwd, 'served.yaml');
    const twin = await serveTwin(rig, { over: 'tcp', writeRig: served });
    onTestFinished(() => twin.close());
    const command = startBeamrig([...RUN, '--rig', served], { cwd });
    await command.printed('stderr', /hanging/);
    await command.stop('SIGTERM');
    expect(query('SELECT code FROM events')).toEqual([{ code: 'PROCESS_HUNG' }]);
    expect((await checkRig(served)).devices[1].state.transmitter.on).toBe(false);
  });

  it('a plugin that ends the process', async () => {
    const { cwd, told, query } = projectWith('exiting');
    expect((await beamrig(RUN, { cwd })).status).toBe(1);
    expect(told('second')).toEqual(['on', 'off']);
    expect(query('SELECT code FROM events')).toEqual([{ code: 'PROCESS_DIED' }]);
  });

  it('all but one that does not answer, which is named', async () => {
    const { cwd, told, query } = projectWith('failing', { first: { stuckOn: true } });
    const { stderr } = await beamrig(RUN, { cwd });
    expect(stderr).toContain('"first" may still be transmitting: it does not answer.');
    expect(told('second')).toEqual(['on', 'off']);
    expect(query(`SELECT message FROM events WHERE code = 'NOT_SAFE'`)).toHaveLength(1);
  });
});

describe("a plugin's driver that does not return leaves the transmitters off", () => {
  const blocking = () => projectWith('nothing', { first: { trouble: 'blocks when on' } });

  it('in calibrate', async () => {
    const { cwd, told, query } = blocking();
    const command = startBeamrig(['calibrate', 'rig.yaml', '--set', 'roles.transmitter=first'], { cwd });
    await command.printed('stderr', /hanging/);
    expect((await command.stop('SIGINT')).status).toBe(1);
    expect(told('first').slice(-2)).toEqual(['on', 'off']);
    expect(query('SELECT code FROM events')).toEqual([{ code: 'PROCESS_HUNG' }]);
  });

  it('in the console, whose readings are kept', async () => {
    const { cwd, told, query } = blocking();
    const command = startBeamrig(['console', 'rig.yaml'], { cwd });
    command.stdin.write('transmit second\ncapture 4\n');
    await expect.poll(() => query('SELECT id FROM captures'), { timeout: 60_000 }).toHaveLength(1);
    command.stdin.write('transmit first\n');
    await command.printed('stderr', /hanging/);
    expect((await command.stop('SIGTERM')).status).toBe(1);
    expect([told('first').at(-1), told('second').at(-1)]).toEqual(['off', 'off']);
    expect(query('SELECT status, count(*) AS n FROM campaigns JOIN captures')).toEqual([
      { status: 'interrupted', n: 1 },
    ]);
  });

  it('in the console, where it ends the process', async () => {
    const { cwd, told } = projectWith('nothing', { first: { trouble: 'exits when on' } });
    const { status } = await beamrig(['console', 'rig.yaml'], { cwd, input: 'transmit second\ntransmit first\n' });
    expect([status, told('first').at(-1), told('second').at(-1)]).toEqual([1, 'off', 'off']);
  });

  it('on a built-in driver, though the plugin fails again as the rig is made safe', async () => {
    const second = { driver: 'scpi-generator', rangeHz: [1e6, 6e9], rangeDbm: [-40, 0] };
    const { cwd, rig } = projectWith('nothing', { first: { trouble: 'exits when set' } });
    const served = join(cwd, 'served.yaml');
    const alone = smallProject({ rig: { carrierHz: 5.8e9, devices: { second } } });
    const twin = await serveTwin(alone.rig, { writeRig: served });
    onTestFinished(() => twin.close());
    const set = `devices.second=${JSON.stringify({ ...second, link: twin.links.second })}`;
    await beamrig(['console', rig, '--set', set], { cwd, input: 'transmit second\ntransmit first\n' });
    expect((await checkRig(served)).devices[0].state.transmitter).toMatchObject({ on: false, powerDbm: -10 });
  });

  it('in host, which can no longer hear that its client has gone', async () => {
    const { cwd, told, query } = blocking();
    const command = startBeamrig(['host'], { cwd });
    const [, port, secret] = await command.printed('stdout', /:(\d+)\nBEAMRIG_SECRET=(\w+)\n/);
    const client = connect(Number(port), '127.0.0.1');
    const send = (call, args) => client.write(`${JSON.stringify({ call, args })}\n`);
    send('open', { secret, rig: 'rig.yaml' });
    await once(client, 'data');
    send('transmit', { device: 'first' });
    await command.printed('stderr', /hanging/);
    client.destroy();
    expect((await command.finished).status).toBe(1);
    expect(told('first').slice(-2)).toEqual(['on', 'off']);
    expect(query(`SELECT code FROM events WHERE level = 'error'`)).toEqual([{ code: 'PROCESS_HUNG' }]);
  });
});

describe('a pause', () => {
  it('says that the transmitters are off only if they acknowledged it, and a later success clears the alarm', async () => {
    const { cwd, db, query } = projectWith('nothing', { first: { deafWhile: 'deaf' }, trials: 1e5 });
    const command = startBeamrig([...RUN, '--progress', 'jsonl'], { cwd });
    await command.printed('stderr', /runsSaved/);
    writeFileSync(join(cwd, 'deaf'), '');
    controlCampaign(db, 1, 'pause');
    await command.printed('stderr', /Paused/);
    rmSync(join(cwd, 'deaf'));
    await command.stop('SIGINT');
    const events = query('SELECT code, message FROM events');
    expect(events.map(({ code }) => code)).toEqual(['NOT_SAFE', 'PAUSED', 'SAFE']);
    expect(events[1].message).not.toContain('transmitters off');
  });
});

describe('Ctrl-C', () => {
  it('keeps every run that was measured, and a new campaign starts straight away', async () => {
    const { cwd, query } = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 1000 }) });
    const command = startBeamrig([...RUN, '--progress', 'jsonl'], { cwd });
    await command.printed('stderr', /"runsSaved":[1-9]/);
    const { status, stdout, stderr } = await command.stop('SIGINT');
    const { runs, summary } = JSON.parse(stdout);
    expect(status).toBe(1);
    expect(JSON.parse(stderr.trim().split('\n').at(-1))).toEqual({ campaign: 1, runsSaved: runs, runsTotal: 2000 });
    expect(summary[0].n).toBe(runs);
    await beamrigJson([...RUN, '--set', 'trials=1'], { cwd });
    expect(query('SELECT status FROM campaigns')).toEqual([{ status: 'interrupted' }, { status: 'done' }]);
  });
});

describe('a run that cannot finish', () => {
  const sweep = { 'settings.by': ['failing', 'nothing'] };

  it('is passed over under onFailure: continue, and the campaign says so', async () => {
    const { cwd, told, query } = projectWith('nothing', { sweep, onFailure: 'continue' });
    const { status, stdout } = await beamrig(RUN, { cwd });
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      status: 'failed',
      runs: 2,
      failures: [{ estimator: null, reason: 'It failed. Mend it.', runs: 2 }],
    });
    expect(told('first').slice(0, 2)).toEqual(['on', 'off']);
    expect(query(`SELECT code FROM events`)).toEqual(Array(2).fill({ code: 'MINE' }));
  });

  it('ends the campaign after ten in a row even so', async () => {
    const { cwd, query } = projectWith('failing', { trials: 50, onFailure: 'continue' });
    expect((await beamrig(RUN, { cwd })).status).toBe(1);
    expect(query('SELECT count(*) AS n FROM runs')).toEqual([{ n: 10 }]);
  });
});

describe('a real device', () => {
  it('has its state logged as found, and a run during which someone turned its knob is measured again', async () => {
    const { cwd, query } = projectWith('nothing', { first: { touchedAtRead: 2 } });
    expect(await beamrigJson(RUN, { cwd })).toMatchObject({ status: 'done', runs: 2, captures: 2 });
    expect(query(`SELECT devices ->> '$.first.state.transmitter.powerDbm' AS dbm FROM campaigns`)).toEqual([
      { dbm: -7 },
    ]);
    expect(query('SELECT trial, error FROM abandoned_captures')).toEqual([
      { trial: 0, error: expect.stringContaining('"first" no longer holds the state') },
    ]);
    expect(query('SELECT code FROM events')).toEqual([{ code: 'DEVICE_DOUBT' }]);
  });

  it('is not taken for another with a different serial number on resuming', async () => {
    const { cwd, told } = projectWith('failing');
    await beamrig(RUN, { cwd });
    const { status, stderr } = await beamrig(['resume'], { cwd, env: { GENERATOR_SERIAL: 'B2' } });
    expect(status).toBe(2);
    expect(stderr).toMatch(/"first" was .*A1, and is now .*B2/);
    expect(told('first')).toEqual(['on', 'off']);
  });

  it('never has its captures thrown away', async () => {
    const { cwd } = projectWith('nothing', { keep: 'metrics' });
    expect(await beamrig(RUN, { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Set keep to all'),
    });
  });
});
