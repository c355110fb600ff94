import { execFile, spawn } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { checkRig } from '../../controller/open-rig/check.js';
import { routeTo } from '../../drivers/links/route.js';
import { Arrival } from '../../drivers/roles/arrival.js';
import { lineByLine, saying } from '../../twin/devices/text.js';
import { listen } from '../../twin/serve/listener.js';
import { serveOnSerial, serveOnTcp } from '../../twin/serve/servers.js';
import { rigFile } from '../hardware/rigs.js';
import { runExperiment } from '../support/experiments.js';
import { example, instrument, scripted } from '../support/instruments.js';
import { describeWith } from '../support/programs.js';

/** By default Hamlib's dummy rotator, which turns at 6°/s and opens no port. */
async function startRotctld(model = 1, path = '/dev/null', ...options) {
  const free = await listen(0, () => {});
  await free.close();
  const child = spawn(
    'rotctld',
    ['-m', model, '-r', path, '-T', '127.0.0.1', '-t', free.port, ...options].map(String),
    { stdio: 'ignore' },
  );
  onTestFinished(() => void child.kill('SIGKILL'));
  const link = { kind: 'tcp', host: '127.0.0.1', port: free.port };
  await vi.waitFor(async () => (await routeTo(link).dial({ receive() {}, lost() {} })).close(), { timeout: 60_000 });
  return link;
}

const rotctl = async ({ port }, ...words) =>
  (await promisify(execFile)('rotctl', ['-m', '2', '-r', `127.0.0.1:${port}`, ...words])).stdout;

describeWith(['rotctld', 'rotctl'], 'with Hamlib', () => {
  it('a campaign turns rotctld, and waits for it to arrive', async () => {
    const link = await startRotctld();
    const { source, readCaptures } = await runExperiment({
      rig: example('rigs/nanovna', { 'devices.turntable.link': link }),
      experiment: { procedure: 'pattern-cut', settings: { azimuthDeg: 4.5 } },
    }).then((run) => ({ ...run, source: run.query('SELECT source FROM campaigns')[0].source }));
    expect(source).toBe('mixed');
    expect(readCaptures()[0].state.turntable.positioner).toEqual({ azimuthDeg: 4.5, elevationDeg: 0, moving: false });
    expect(await rotctl(link, 'p')).toBe('4.50\n0.00\n');
  });

  it('a rig that promises more travel than rotctld allows is refused', async () => {
    const rig = example('rigs/nanovna', { 'devices.turntable.positioner.azimuthDeg': [-200, 0] });
    const connecting = (await instrument(rig, 'turntable')).connect(routeTo(await startRotctld()));
    await expect(connecting).rejects.toThrow('its azimuthDeg runs from -180 to 450, not -200 to 0');
  });

  it('rotctl turns the emulator', async () => {
    const { boot, world } = await instrument(example('rigs/nanovna'), 'turntable');
    const server = await serveOnTcp(boot());
    onTestFinished(() => server.close());
    expect(await rotctl(server.address, 'P', '30.5', '0', 'p', '_')).toMatch(/^30.50\n0.00\nbeamrig twin\n/);
    expect(world.read('turntable', 'positioner').azimuthDeg).toBe(30.5);
  });
});

describeWith(['rotctld', 'socat'], "with Hamlib's GS-232 back end", () => {
  /** A GS-232B controller on a pseudo-terminal. Its table is at each target at once, and `targets` lists them. */
  async function startGs232(azimuthDeg, ...options) {
    const targets = [];
    const controller = (send) =>
      lineByLine((line) => {
        const move = /^W(\d{3}) \d{3}$/.exec(line);
        if (move) targets.push((azimuthDeg = Number(move[1])));
        if (line === 'C2') saying(send)(`AZ=${String(azimuthDeg).padStart(3, '0')}  EL=000\r\n`);
      });
    const server = await serveOnSerial(controller, () => {});
    onTestFinished(() => server.close());
    return { targets, link: await startRotctld(603, server.address.path, ...options) };
  }
  const rigWith = (link, { positioner, ...settings } = {}) => {
    const rig = example('rigs/nanovna');
    Object.assign(rig.devices.turntable, { link, ...settings });
    Object.assign(rig.devices.turntable.positioner, positioner);
    return rig;
  };
  const cut = (rig, anglesDeg) =>
    runExperiment({ rig, experiment: { procedure: 'pattern-cut', sweep: { 'settings.azimuthDeg': anglesDeg } } });
  const tableOf = async (rig) =>
    (await (await instrument(rig, 'turntable')).connect(routeTo(rig.devices.turntable.link))).roles.positioner;

  it('a clockwise table is turned about its zero, and its angles are logged as the rig counts them', async () => {
    const { link, targets } = await startGs232(180);
    const { readCaptures, warnings } = await cut(rigWith(link, { azimuthZeroDeg: 180, clockwise: true }), [-77, 30]);
    expect(targets).toEqual([259, 257, 152, 150]); // each angle is approached from 2° before it
    expect(readCaptures().map(({ state }) => state.turntable.positioner.azimuthDeg)).toEqual([-77, 30]);
    expect(warnings.map(({ code }) => code)).not.toContain('DEVICE_SETUP');
  });

  it('is sent no negative azimuth, which it would reach the long way round', async () => {
    const { link, targets } = await startGs232(0);
    const table = await tableOf(rigWith(link));
    await table.set({ azimuthDeg: 20, elevationDeg: 0 });
    await expect(table.set({ azimuthDeg: -77, elevationDeg: 0 })).rejects.toThrow(/283°.*azimuthZeroDeg/);
    await table.read();
    expect(targets).toEqual([20]);
  });

  it('is not rounded past a limit, nor farther than the tolerance', async () => {
    const { link, targets } = await startGs232(180);
    const positioner = { azimuthDeg: [-89.6, 89.6], toleranceDeg: 0.7 };
    const table = await tableOf(rigWith(link, { azimuthZeroDeg: 180, positioner }));
    for (const azimuthDeg of [89.6, -89.6]) await table.set({ azimuthDeg, elevationDeg: 0 });
    expect(targets).toEqual([269, 91]);
    const exact = await tableOf(rigWith(link, { azimuthZeroDeg: 180 }));
    await expect(exact.set({ azimuthDeg: 2.5, elevationDeg: 0 })).rejects.toThrow('steps of 1°');
  });

  it('is named by check, which warns of negative azimuths', async () => {
    const { devices } = await checkRig(rigFile(rigWith((await startGs232(0)).link)));
    expect(devices[1]).toMatchObject({
      ok: true,
      identity: { model: 'a rotator', hamlibModel: '603' },
      warnings: [expect.stringContaining('azimuthZeroDeg')],
    });
  });

  it('is refused where south_zero would wrap within the travel', async () => {
    const { link } = await startGs232(0, '-C', 'south_zero=1');
    await expect(tableOf(rigWith(link, { azimuthZeroDeg: 180 }))).rejects.toThrow('south_zero');
  });
});

describe('a turntable', () => {
  it('is simulated with its zeros and its sense', async () => {
    const mounting = {
      azimuthZeroDeg: 180,
      elevationZeroDeg: 45,
      clockwise: true,
      'positioner.elevationDeg': [-20, 20],
    };
    const changes = Object.entries(mounting).map(([key, value]) => [`devices.turntable.${key}`, value]);
    const { connect, heard, world } = await instrument(
      example('rigs/nanovna', Object.fromEntries(changes)),
      'turntable',
    );
    const target = { azimuthDeg: -30.1, elevationDeg: -10 };
    expect(await (await connect()).roles.positioner.set(target)).toEqual({ ...target, moving: false });
    expect(heard).toContain('+\\set_pos 210.10 35.00\n');
    expect(world.read('turntable', 'positioner')).toMatchObject(target);
  });

  it('that runs out of its limits is stopped, and not sent off again', async () => {
    const { connect, heard } = await instrument(example('rigs/nanovna'), 'turntable');
    const readings = [0, 50, 100];
    const runaway = scripted((line) => {
      const [name, ...words] = line.slice(2).trim().split(' ');
      const fields = name === 'get_pos' ? `Azimuth: ${readings.shift()}\nElevation: 0\n` : '';
      return `${[`${name}:`, ...words].join(' ')}\n${fields}RPRT 0\n`;
    });
    const { positioner } = (await connect(runaway)).roles;
    const target = { azimuthDeg: -77, elevationDeg: 0 };
    await positioner.set(target);
    await positioner.read();
    await expect(positioner.read()).rejects.toMatchObject({ code: 'POSITIONER_LIMIT' });
    await expect(positioner.set(target)).rejects.toMatchObject({ code: 'POSITIONER_LIMIT' });
    expect(heard.at(-1)).toBe('+\\stop\n');
  });
});

it('a positioner is moving until it has arrived, come to rest near its target, or stalled', () => {
  const movingAt = (readings) => {
    const arrival = new Arrival({ toleranceDeg: 0.5, speedDegPerS: 10 });
    arrival.expect({ azimuthDeg: 10, elevationDeg: 0 });
    return readings.map(([timeMs, azimuthDeg]) => arrival.stateAt({ azimuthDeg, elevationDeg: 0 }, timeMs).moving);
  };
  const timed = (...angles) => angles.map((angle, index) => [500 * index, angle]);
  expect(movingAt(timed(0, 0, 5, 10))).toEqual([true, true, true, false]);
  expect(movingAt(timed(5, 9.7, 9.8))).toEqual([true, true, false]);
  expect(movingAt(timed(5, 5.1, 5, 5, 5, 5))).toEqual([true, true, true, true, true, false]);
});
