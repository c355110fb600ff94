import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { openRig } from '../../controller/open-rig/open-rig.js';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { beamrig, beamrigJson, projectPath, startBeamrig } from '../support/cli.js';
import { describeWith } from '../support/programs.js';
import { smallProject, smallExperiment, smallRig } from '../support/small-project.js';
import { lossDb, surfaceRig } from '../support/surface-rig.js';

const CONSOLE = ['console', 'rig.yaml'];
const SWITCHES = `SELECT message ->> '$.state.on' AS isOn FROM events WHERE code = 'SET' AND message ->> 'role' = 'transmitter'`;

describe('a console script', () => {
  it('sets, reads and watches, as Windows saves it, and logs a watch only when asked', async () => {
    const { cwd, query } = smallProject({ rig: surfaceRig() });
    const lines = [
      '\ufeff# Align',
      'transmit 3 dBm',
      'Read',
      'set hex=000F # one row',
      '',
      'watch 2',
      'watch sensor 3 log',
    ];
    const input = [...lines, 'tune 5750 MHz', 'metric gainDb −1.5'].join('\r\n');
    const { answers, captures, summary } = await beamrigJson(CONSOLE, { cwd, input });
    const valueAt = (line) => answers.find((answer) => answer.line === line).value;
    expect(valueAt(2)).toEqual({ on: true, carrierHz: 5.8e9, powerDbm: 3 });
    expect(valueAt(6).value - valueAt(3).value).toBeCloseTo(lossDb(4), 1);
    expect(valueAt(8)).toEqual({ carrierHz: 5.75e9 });
    expect([captures, summary[0].value]).toEqual([4, -1.5]);
    expect(query(SWITCHES).at(-1)).toEqual({ isOn: 0 });
  });

  it("steers and captures, and gives a calibrated receiver's level in dBm", async () => {
    const rig = smallRig({ array: { fullScaleDbm: -7 }, scene: { paths: [{ angleDeg: 30 }], snrDb: 80 } });
    const input = 'transmit tone\nsteer 30°\nread\ncapture 16';
    const { answers } = await beamrigJson(CONSOLE, { cwd: smallProject({ rig }).cwd, input });
    expect(answers[2].value).toMatchObject({ unit: 'dBm', value: expect.closeTo(10 * Math.log10(8) - 7, 1) });
    expect(answers[3].value).toEqual({ shape: [2, 16] });
  });

  it.each([
    ['transmit 20', 1, /Line 2: .*allows at most 10 dBm/],
    ['stear 5', 2, /Line 2: There is no command "stear".*steer/],
    ['set rs all=1', 2, /no device "rs".*ris/],
    ['tune 5.8', 2, /carrierHz is 5.8/],
    ['steer azimuthDeg=10 5', 2, /azimuthDeg is given twice/],
    ['steer 5 GHz', 2, /azimuthDeg/],
  ])('stops at "%s" with the line and the cure, and leaves the transmitter off', async (line, exitStatus, message) => {
    const { cwd, query } = smallProject({ rig: surfaceRig() });
    const { status, stderr } = await beamrig(CONSOLE, { cwd, input: `transmit\n${line}\nread` });
    expect([status, stderr]).toEqual([exitStatus, expect.stringMatching(message)]);
    expect([query(SWITCHES), query('SELECT id FROM captures')]).toEqual([[{ isOn: 1 }, { isOn: 0 }], []]);
  });

  it('ends on a signal while it waits for its next line', async () => {
    const { cwd, query } = smallProject({ rig: surfaceRig() });
    const command = startBeamrig(CONSOLE, { cwd });
    command.stdin.write('transmit\n');
    await command.printed('stdout', /generator: on/);
    expect((await command.stop('SIGTERM')).status).toBe(1);
    expect(query(SWITCHES)).toEqual([{ isOn: 1 }, { isOn: 0 }]);
  });
});

describeWith(['script'], 'the prompt, on a pseudo-terminal', () => {
  function openTerminal(cwd) {
    const command = [process.execPath, projectPath('bin/beamrig.js'), ...CONSOLE].map((word) => `'${word}'`).join(' ');
    const child = spawn('script', ['-qefc', command, '/dev/null'], {
      cwd,
      env: { ...process.env, HOME: cwd, TERM: 'xterm' },
    });
    onTestFinished(() => child.kill());
    let screen = '';
    child.stdout.on('data', (text) => (screen += text));
    const exited = once(child, 'exit');
    const type = async (keys, expected) => {
      screen = '';
      child.stdin.write(keys);
      await expect.poll(() => screen, { timeout: 60_000 }).toMatch(expected);
    };
    return { type, exited };
  }

  it('completes, survives an error, watches, stays through Ctrl-Z, makes safe on Ctrl-C, and remembers', async () => {
    const { cwd, query } = smallProject({ rig: surfaceRig() });
    const first = openTerminal(cwd);
    await first.type('', /beamrig> /);
    await first.type('tra', /tra/);
    await first.type('\t', /nsmit /);
    await first.type('\t', /generator|tone/);
    await first.type('\x15transmit 20\r', /error: .*at most 10 dBm/);
    await first.type('transmit 3\r', /generator: on/);
    await first.type('watch\r', /dBm, peak[^]*dBm, peak/);
    await first.type('\r', /beamrig> /);
    await first.type('\x1a', /cannot be suspended/);
    await first.type('\x03', /Every source is off/);
    await expect.poll(() => query(SWITCHES), { timeout: 60_000 }).toEqual([{ isOn: 1 }, { isOn: 0 }]);
    await first.type('\x04', /has 0 readings/);
    expect(await first.exited).toEqual([0, null]);

    const second = openTerminal(cwd);
    await second.type('', /beamrig> /);
    await second.type('\x1b[A\x1b[A\r', /generator: on, .*powerDbm 3/);
    await second.type('watch\roff\r', /dBm, peak/);
    await second.type('\x03', /beamrig> /);
    await second.type('devices\r', /transmitter +on/);
    await second.type('quit\r', /Campaign 2/);
    expect(await second.exited).toEqual([0, null]);
  });
});

describe('waiting for a busy rig', () => {
  it('runs the campaigns in the order in which they asked, and one that is stopped leaves the queue', async () => {
    const { cwd, db, rig, experiment, query } = smallProject({ experiment: smallExperiment({ trials: 1 }) });
    const served = join(cwd, 'served.yaml');
    const twin = await serveTwin(rig, { over: 'tcp', writeRig: served });
    onTestFinished(() => twin.close());
    const holder = await openRig(served, { db, name: 'holder', signal: new AbortController().signal });
    await expect(runCampaign(experiment, { db, rig: served })).rejects.toMatchObject({ code: 'DEVICE_BUSY' });

    const stop = new AbortController();
    const queued = [];
    for (const name of ['first', 'stopped', 'second']) {
      const signal = name === 'stopped' ? stop.signal : undefined;
      await new Promise((onWarning) => {
        const options = { db, rig: served, set: { name }, wait: true, signal, onWarning };
        queued.push(
          runCampaign(experiment, options).then(
            ({ status }) => status,
            ({ code }) => code,
          ),
        );
      });
    }
    stop.abort();
    await holder.close();
    expect(await Promise.all(queued)).toEqual(['done', 'INTERRUPTED', 'done']);
    expect(query('SELECT name FROM campaigns').map(({ name }) => name)).toEqual(['holder', 'first', 'second']);
  });
});
