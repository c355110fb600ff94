import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { openRig } from '../../controller/open-rig/open-rig.js';
import { Log } from '../../db/log.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { bytes, example, instrument, text } from '../support/instruments.js';

const WAVELENGTH_M = 299_792_458 / 28e9;
const AT_ZERO = { azimuthDeg: 0, elevationDeg: 0, xM: 0, yM: 0, zM: 0 };
const scanner = (changes) => example('rigs/xy-scanner', changes);
const native = (twin) => ({ positioner: { xM: [-0.1, 0.1], yM: [-0.1, 0.1], carries: 'analyser' }, twin });
const scan = (set, rig) => runExperimentFile(projectPath('examples/xy-scan.yaml'), { set, rig });

describe('an XY scan of a focused surface', () => {
  /** Of the surface's elements, each with the phase that focuses and the spreading of both its ways. */
  function closedFormDb(xM, yM) {
    let [re, im] = [0, 0];
    for (let element = 0; element < 24 * 24; element++) {
      const [x, y] = [element % 24, Math.floor(element / 24)].map((place) => ((place - 11.5) * WAVELENGTH_M) / 2);
      const [inM, outM, focusM] = [
        [0, -0.3, 0.4],
        [xM, yM, 0.3],
        [0.03, 0.015, 0.3],
      ].map(([a, b, c]) => Math.hypot(a - x, b - y, c));
      const angle = (2 * Math.PI * (focusM - outM)) / WAVELENGTH_M;
      [re, im] = [re + Math.cos(angle) / inM / outM, im + Math.sin(angle) / inM / outM];
    }
    return 20 * Math.log10(Math.hypot(re, im));
  }

  it.each([
    ['GRBL', {}],
    [
      'GRBL with its axes swapped and reversed',
      { 'devices.stage.axes': { xM: '-Z', yM: 'X' }, 'devices.stage.zeroMm.Z': 150 },
    ],
    ['a native stage', {}, projectPath('bench/reliability/native-stage.yaml')],
  ])('shows the spot where the closed form puts it, on %s', async (_, set, rig) => {
    const [xsM, ysM] = [
      [0.015, 0.03, 0.045],
      [0, 0.015, 0.03],
    ];
    const { values } = await scan(
      { ...set, 'settings.xM': xsM, 'settings.yM': ysM, 'devices.ris.surface.bits': 6 },
      rig,
    );
    const levelsDb = values('measured:spot', 's21Db');
    const expectedDb = ysM.flatMap((yM) => xsM.map((xM) => closedFormDb(xM, yM) - closedFormDb(0.03, 0.015)));
    expect(levelsDb.indexOf(Math.max(...levelsDb))).toBe(4);
    levelsDb.forEach((levelDb, point) => expect(Math.abs(levelDb - levelsDb[4] - expectedDb[point])).toBeLessThan(0.3));
  });

  it('is refused in planning where it passes a limit', async () => {
    await expect(scan({ 'settings.xM': [0, 0.091] })).rejects.toThrow(/settings\.xM is 0\.091.*-0\.09 to 0\.09/s);
    const experiment = { procedure: 'pattern-cut', settings: { yM: 0.1 } };
    await expect(runExperiment({ rig: example('rigs/nanovna'), experiment })).rejects.toThrow(/yM is 0\.1/);
  });

  it('fails with its cause at a limit switch, and measures nothing after it', async () => {
    const set = {
      'settings.xM': [0, 0.06, 0.01],
      'settings.yM': 0,
      'devices.stage.twin': { limitSwitchM: { xM: 0.05 } },
    };
    const db = join(scratchFolder(), 'scan.db');
    await expect(runExperimentFile(projectPath('examples/xy-scan.yaml'), { set, db })).rejects.toMatchObject({
      code: 'POSITIONER_ALARM',
      problem: expect.stringMatching(/"stage".*ALARM:1: it ran into a limit switch/),
    });
    const runs = Log.read(db, (log) => log.query('SELECT status, error FROM runs ORDER BY point'));
    expect(runs).toMatchObject([
      { status: 'done' },
      { status: 'failed', error: expect.stringContaining('limit switch') },
    ]);
  });
});

describe('a stage by hand', () => {
  async function open(rig) {
    const folder = scratchFolder({ 'rig.yaml': stringify(rig) });
    const opened = await openRig(join(folder, 'rig.yaml'), { db: join(folder, 'log.db') });
    onTestFinished(() => opened.close());
    return opened.device('stage');
  }

  it('leaves an axis that is not named, stops on whole steps, and keeps to its limits', async () => {
    const stage = await open(scanner());
    await stage.move({ xM: 0.02 });
    expect(await stage.move({ yM: -0.010_001 })).toEqual({ ...AT_ZERO, xM: 0.02, yM: -0.01, moving: false });
    await expect(stage.move({ xM: 0.1 })).rejects.toThrow('x 0.1 m, y -0.01 m: its xM runs from -0.09 to 0.09');
    await expect(stage.move({ azimuthDeg: 5 })).rejects.toMatchObject({ code: 'POSITIONER_LIMIT' });
  });

  it('says where a native stage stopped short', async () => {
    const stage = await open(scanner({ 'devices.stage': native({ limitSwitchM: { yM: -0.02 } }) }));
    await expect(stage.move({ xM: 0.08, yM: -0.04 })).rejects.toThrow('stopped at x 0.04 m, y -0.02 m');
  });
});

describe('a user on a stage', () => {
  const track = (stage, moveToM = [0.6, 0, 0]) => {
    const array = {
      geometry: { kind: 'line', elements: 16, spacing: 0.5 },
      beamformer: { phaseBits: 8 },
      receiver: {},
      pose: {},
    };
    const devices = {
      array,
      user: { transmitter: {}, pose: { positionM: [0, 0, 2] } },
      stage: { positioner: { xM: [0, 1], speedMPerS: 0.5, carries: 'user' }, ...stage },
    };
    const settings = { moveToM, durationS: 1.5, periodS: 0.1, snapshots: 1, scoreEveryS: 0.05 };
    return runExperiment({
      rig: { carrierHz: 28e9, sampleRateHz: 10e3, devices, scene: { kind: 'room', noiseDbm: -200 } },
      experiment: { procedure: 'tracking', settings, sweep: { 'settings.policy': ['predictive', 'frozen'] } },
    });
  };

  it.each(['grbl', 'native'])('is tracked while %s moves it at its speed', async (driver) => {
    const { query, summary } = await track({ driver });
    const [timesS, xsM, anglesDeg] = ['timeS', 'xM', 'trueAzimuthDeg'].map((name) =>
      query(`SELECT value FROM metrics WHERE name = 'series.${name}' AND point = 0`).map(({ value }) => value),
    );
    const expectedM = timesS.map((timeS) => Math.min(0.5 * timeS, 0.6));
    expect(timesS.length).toBeGreaterThan(15);
    expect(xsM).toEqual(expectedM.map((xM) => expect.closeTo(xM, 3)));
    expect(anglesDeg).toEqual(expectedM.map((xM) => expect.closeTo((Math.atan2(xM, 2) * 180) / Math.PI, 1)));
    const [followed, frozen] = summary.filter(({ metric }) => metric === 'lossDb').map(({ value }) => value);
    expect(followed).toBeLessThan(0.2);
    expect(frozen).toBeGreaterThan(6);
  });

  it('fails its run at a limit switch, and is refused a way beyond the limits', async () => {
    const twin = { limitSwitchM: { xM: 0.3 } };
    await expect(track({ driver: 'grbl', twin })).rejects.toMatchObject({ code: 'POSITIONER_ALARM' });
    await expect(track({ twin })).rejects.toThrow('stopped at x 0.3 m');
    await expect(track({}, [0, 0.1, 0])).rejects.toThrow(/moveToM.*yM of "stage" runs from 0 to 0/s);
  });
});

describe('GRBL', () => {
  /** The driver, before an emulator whose answers pass through `alter`. */
  async function connected(changes, alter = (reply) => reply) {
    const { connect, boot, ...rest } = await instrument(scanner(changes), 'stage');
    const firmware = boot();
    const device = await connect((send, line) => firmware((frame) => send(bytes(alter(text(frame)))), line));
    return { ...rest, device, stage: device.roles.positioner };
  }

  it('is only asked while it is identified, is homed once, and gets jogs in machine millimetres', async () => {
    const { stage, heard } = await connected({ 'devices.stage.axes.yM': '-Y' });
    expect(heard).toEqual(['$G\n', '$I\n', '$$\n']);
    await stage.home();
    await stage.home();
    await stage.read();
    expect(await stage.set({ ...AT_ZERO, xM: 0.03, yM: 0.04 })).toMatchObject({ xM: 0, moving: true });
    const commands = heard.slice(3).filter((line) => !line.startsWith('?'));
    expect(commands).toEqual(['$H\n', 'G21 G94 F1\n', '$J=G53 G90 G21 X-70.000 Y-140.000 F480.0\n']);
  });

  it('moves at its speed, and stops on its way', async () => {
    const { stage, world } = await connected();
    await stage.home();
    await stage.set({ ...AT_ZERO, xM: 0.08 });
    world.advance(2.5);
    await stage.stop();
    world.advance(1);
    expect(await stage.read()).toEqual({ ...AT_ZERO, xM: 0.02, moving: false });
  });

  it('turns a rotary axis, whose millimetre is a degree', async () => {
    const rotary = { driver: 'grbl', axes: { azimuthDeg: 'Z' }, positioner: { azimuthDeg: [-90, 90] } };
    const { stage, heard } = await connected({ 'devices.stage': rotary });
    await stage.home();
    expect(await stage.set({ azimuthDeg: 30, elevationDeg: 0 })).toEqual({
      azimuthDeg: 30,
      elevationDeg: 0,
      moving: false,
    });
    expect(heard).toContain('$J=G53 G90 G21 Z30.000 F360.0\n');
  });

  it.each([
    ['$10=1', '$10=2', /work positions/],
    ['$13=0', '$13=1', /inches/],
    ['$22=1', '$22=0', /homing cycle is switched off/],
    [/\$111=\S+/, '$111=300.000', /\$111 holds yM to 0\.005 m\/s/],
  ])('is refused with %s set to %s', (usual, other, cause) =>
    expect(connected({}, (reply) => reply.replace(usual, () => other))).rejects.toThrow(cause),
  );

  it.each([
    [-100, 'V', 0, undefined],
    [-110, 'VZ', 6, undefined],
    [-90, 'V', 1, undefined],
    [100, 'VZ', 1, undefined],
    [0, 'V', 0, 'xM runs from -90 to 90 mm, but the homed X axis runs from -200 to 0 mm ($130)'],
    [-120, 'V', 0, 'from -210 to -30 mm'],
    [100, 'V', 1, 'from 10 to 190 mm, but the homed X axis runs from -200 to 0 mm'],
    [100, 'VZ', 4, 'from 10 to 190 mm, but the homed X axis runs from -200 to 0 mm'],
    [-100, 'VZ', 1, 'from -190 to -10 mm, but the homed X axis runs from 0 to 200 mm'],
  ])(
    "holds the rig's limits to its travel, with zeroMm %d, the options %s and the homing directions %d",
    async (X, options, mask, cause) => {
      const machine = (reply) =>
        reply
          .replace(/OPT:\w*/, `OPT:${options}`)
          .replace(/(?<=\$23=)\d+/, mask)
          .replace(/(?<=\$130=)\S+/, '200.000');
      const changes = {
        'devices.stage.zeroMm.X': X,
        'devices.stage.positioner.yM': [0, 0],
        'devices.stage.zeroMm.Y': 0,
      };
      if (cause) await expect(connected(changes, machine)).rejects.toThrow(cause);
      else await expect(connected(changes, machine)).resolves.toHaveProperty('stage');
    },
  );

  it.each([
    ['a pressed switch with hard limits off', '|FS', '|Pn:PY|FS', /limit switch of its Y axis/],
    ['an open door', '<Idle', '<Door:1', /state Door/],
    ['an alarm between two reports', /ok\r\n$/, 'ok\r\nALARM:1\r\n', /ALARM:1: it ran into a limit switch/],
  ])('names %s', async (_, usual, other, cause) => {
    let happened = false;
    const { stage } = await connected({}, (reply) => (happened ? reply.replace(usual, other) : reply));
    await stage.home();
    happened = true;
    await expect(stage.read().then(() => stage.read())).rejects.toMatchObject({
      code: 'POSITIONER_ALARM',
      problem: expect.stringMatching(cause),
    });
  });

  it('never counts from a new zero after a restart that it did not hear, if it cannot home', async () => {
    let restarted = false;
    const unhomed = { 'devices.stage.home': false, 'devices.stage.zeroMm': {} };
    const { stage } = await connected(unhomed, (reply) => (restarted ? reply.replace(' F1 ', ' F0 ') : reply));
    await stage.home();
    restarted = true;
    await expect(stage.read()).rejects.toThrow('has lost its zero');
    await expect(stage.home()).rejects.toThrow('has lost its zero');
  });

  it('has an emulator that is locked until homed, and deaf after a hard limit until reset', async () => {
    const say = (
      await instrument(scanner({ 'devices.stage.twin': { limitSwitchM: { xM: 0.05 } } }), 'stage')
    ).terminal();
    expect([say('$J=X1F100\n'), say('G21\n'), say('$H\r\n')]).toEqual(['error:8\r\n', 'error:9\r\n', 'ok\r\nok\r\n']);
    expect([say('$J=G53X0F100\n'), say('$J=G53X-20\n')]).toEqual(['error:15\r\n', 'error:22\r\n']);
    expect(say('$J=G53X-20F100\n??')).toMatch(/^ok\r\n<Jog.*\r\nALARM:1\r\n\[MSG:Reset to continue\]\r\n$/);
    expect(say('?$X\n')).toBe('');
    expect(say('\x18?')).toMatch(/Grbl 1\.1h.*to unlock.*<Alarm\|MPos:-50\.000,-100\.000/s);
  });
});
