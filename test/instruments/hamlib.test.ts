import { execFile, spawn } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it, onTestFinished, vi } from 'vitest';
import { routeTo } from '../../drivers/links/address.js';
import { Arrival } from '../../drivers/roles/arrival.js';
import { listen } from '../../twin/serve/listener.js';
import { serveOnTcp } from '../../twin/serve/outlets.js';
import { runExperiment } from '../support/experiments.js';
import { example, instrument } from '../support/instruments.js';
import { describeWith } from '../support/programs.js';

/** Hamlib's dummy rotator, which turns at 6°/s. */
async function startRotctld() {
  const free = await listen(0, () => {});
  await free.close();
  const child = spawn('rotctld', ['-m', '1', '-T', '127.0.0.1', '-t', String(free.port)], { stdio: 'ignore' });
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
    const outlet = await serveOnTcp(boot());
    onTestFinished(() => outlet.close());
    expect(await rotctl(outlet.address, 'P', '30.5', '0', 'p', '_')).toMatch(/^30.50\n0.00\nbeamrig twin\n/);
    expect(world.read('turntable', 'positioner').azimuthDeg).toBe(30.5);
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
