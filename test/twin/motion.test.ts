import { describe, expect, it } from 'vitest';
import { range, valueAt } from '../../core/arrays.js';
import { at, distance, LIGHT_M_PER_S, magnitude, planar, startRoom, WAVELENGTH_M } from './room.js';
import { line, SAMPLE_RATE_HZ, tone, turn, valuesOf } from './twin-rig.js';

const friis = (lengthM) => turn(-lengthM / WAVELENGTH_M, WAVELENGTH_M / (4 * Math.PI * lengthM));
const relativeError = (value, expected) => distance(value, expected) / magnitude(expected);
const walker = (start, motion) => ({ transmitter: {}, pose: at(...start), twin: { motion } });
const listener = (rest = {}) => ({ receiver: {}, pose: at(0, 0, 0), ...rest });

async function hear(devices, scene, samples, afterS = 0) {
  const room = await startRoom(devices, scene);
  await room.transmit('user', tone(0, 1));
  await room.rigDevices.wait(afterS);
  const { timeS, channels } = await room.capture(samples);
  return { room, heard: channels.map(valuesOf), timeOf: (n) => timeS + n / SAMPLE_RATE_HZ };
}

describe('a device that moves', () => {
  it('has the phase and level of its exact distance at every sample, round a corner and after it stops', async () => {
    const waypointsM = [
      [0.2, 0, 2],
      [0.2, 0, 1.5],
    ];
    const user = walker([-0.3, 0, 2], { waypointsM, speedMPerS: 100, startS: 0.001 });
    const { heard, timeOf } = await hear({ user, rx: listener() }, {}, 13_000);
    const errors = heard[0].map((value, n) => {
      const goneM = Math.min(Math.max(100 * (timeOf(n) - 0.001), 0), 1);
      return relativeError(value, friis(Math.hypot(Math.min(goneM, 0.5) - 0.3, 2 - Math.max(goneM - 0.5, 0))));
    });
    // The level holds for a sixteenth of a wavelength: λ / 32 / 1.5 m either way.
    expect(Math.max(...errors)).toBeLessThan(1.1e-3);
  });

  it("gives each element of an array its own distance, by way of a scatterer too, on the tenth minute's lap", async () => {
    const user = walker([-10, 0, 10], { waypointsM: [[10, 0, 10]], speedMPerS: 10, repeat: true });
    const scene = { scatterers: [{ positionM: [-12, 0, 6], rcsDbsm: 20 }] };
    const { heard, timeOf } = await hear({ user, rx: listener({ geometry: line(4) }) }, scene, 500, 598.5);
    const errors = heard.flatMap((channel, element) =>
      channel.map((value, n) => {
        const [x, elementX] = [5 - 10 * (timeOf(n) - 598.5), ((element - 1.5) * WAVELENGTH_M) / 2];
        const [there, back] = [Math.hypot(x + 12, 4), Math.hypot(12 + elementX, 6)];
        const direct = friis(Math.hypot(x - elementX, 10));
        const echo = turn(-(there + back) / WAVELENGTH_M, (10 * WAVELENGTH_M) / ((4 * Math.PI) ** 1.5 * there * back));
        return relativeError(value, { re: direct.re + echo.re, im: direct.im + echo.im });
      }),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-3);
  });

  it('has the Doppler shift −(v / λ) cos θ in the truth, and the direction of that time', async () => {
    const user = walker([0, 0, 4], { waypointsM: [[10, 0, 4]], speedMPerS: 3 });
    const room = await startRoom({ user, rx: listener() });
    const { paths, channel } = await room.truth({ from: 'user', to: 'rx', timesS: [1, 0] });
    expect(paths[0].dopplerHz).toBeCloseTo((-3 / WAVELENGTH_M) * 0.6, 9);
    expect(paths[0].arrival.azimuthDeg).toBeCloseTo((Math.atan2(3, 4) * 180) / Math.PI, 9);
    expect(paths[0].delayS * LIGHT_M_PER_S).toBeCloseTo(5, 9);
    expect(relativeError(valueAt(channel, 0), friis(5))).toBeLessThan(1e-9);
    expect(relativeError(valueAt(channel, 1), friis(4))).toBeLessThan(1e-9);
  });

  it('is heard through a surface as one that stands at the same place', async () => {
    const rig = (user) => ({
      user,
      ris: { geometry: planar(4, 4), surface: { bits: 1 }, pose: at(0, 0, 0) },
      rx: listener({ pose: at(-1, 0, 1) }),
    });
    const scene = { directBlocked: true };
    const moving = await hear(rig(walker([0, 0, 2], { waypointsM: [[3, 0, 6]], speedMPerS: 5 })), scene, 100, 0.1);
    const standing = await hear(rig(walker([0.3, 0, 2.4])), scene, 1);
    expect(relativeError(moving.heard[0][0], standing.heard[0][0])).toBeLessThan(1e-3);
  });

  it("crosses a plane wave's fronts", async () => {
    const rx = listener({ twin: { motion: { waypointsM: [[10, 0, 0]], speedMPerS: 20 } } });
    const scene = { kind: 'multipath', snrDb: 300, paths: [{ angleDeg: 30 }] };
    const { heard, timeOf } = await hear({ user: { transmitter: {} }, rx }, scene, 2000, 0.0123);
    const errors = heard[0].map((value, n) => distance(value, turn((20 * 0.5 * timeOf(n)) / WAVELENGTH_M)));
    expect(Math.max(...errors)).toBeLessThan(1e-6);
  });
});

describe('a blockage', () => {
  const devices = { user: walker([0, 0, 2]), rx: listener() };
  const blockage = { between: ['rx', 'user'], startS: 0.0009, endS: 0.0011, lossDb: 20 };

  it('weakens its path from its first sample to its last, in captures and in the truth', async () => {
    const { room, heard } = await hear(devices, { blockages: [blockage] }, 1200);
    const levels = heard[0].map((value) => Number((magnitude(value) / magnitude(friis(2))).toFixed(4)));
    expect(levels).toEqual(range(1200).map((n) => (n >= 900 && n < 1100 ? 0.1 : 1)));
    const { channel } = await room.truth({ from: 'user', to: 'rx', timesS: [0, 0.001] });
    expect(magnitude(valueAt(channel, 1)) / magnitude(valueAt(channel, 0))).toBeCloseTo(0.1, 12);
  });

  it('leaves the other paths alone', async () => {
    const paths = [{ angleDeg: 0 }, { angleDeg: 30 }];
    const room = await startRoom(devices, { kind: 'multipath', paths, blockages: [{ ...blockage, path: 1 }] });
    const truth = await room.truth({ from: 'user', to: 'rx', timesS: [0.001] });
    expect(truth.paths.map(({ gain }) => magnitude(gain))).toEqual([1, expect.closeTo(0.1, 12)]);
  });

  it('is refused on a device or a path that is not there', async () => {
    await expect(startRoom(devices, { blockages: [{ ...blockage, between: ['rx', 'usr'] }] })).rejects.toThrow(
      /"user"/,
    );
    await expect(hear(devices, { blockages: [{ ...blockage, path: 1 }] }, 1200)).rejects.toThrow(/names path 1/);
  });
});

it("takes an array's stepTimeS of virtual time for each new beam", async () => {
  const rx = listener({ geometry: line(4), beamformer: { chains: 1 }, twin: { stepTimeS: 0.002 } });
  const { rigDevices, set } = await startRoom({ user: walker([0, 0, 2]), rx });
  for (let step = 0; step < 3; step++) await set('rx', 'beamformer', rigDevices.state.rx.beamformer);
  expect(await rigDevices.scene.now()).toBeCloseTo(0.006, 12);
});
