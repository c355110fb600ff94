import { describe, expect, it } from 'vitest';
import { range } from '../../core/arrays.js';
import { db, line, mean, rms, tone, turn, valuesOf } from './twin-rig.js';
import { at, CARRIER_HZ, distance, LIGHT_M_PER_S, magnitude, planar, startRoom, WAVELENGTH_M } from './room.js';

const friis = (lengthM, factor = 1) => turn(-lengthM / WAVELENGTH_M, (factor * WAVELENGTH_M) / (4 * Math.PI * lengthM));
const analyser = (sourcePose, pose, { meter, ...rest } = {}) => ({
  meter: { quantity: 's21', ...meter },
  source: { pose: sourcePose },
  pose,
  ...rest,
});
const relativeError = (value, expected) => distance(value, expected) / magnitude(expected);

describe('free space', () => {
  it("follows Friis's equation at each frequency of a sweep", async () => {
    const vna = analyser(at(0, 0, 0), at(0, 3, 4.01), { meter: { spanHz: 2e9, points: 3 } });
    const sweep = await (await startRoom({ vna }, { directLossDb: 20 })).measure();
    [-1e9, 0, 1e9].forEach((offsetHz, point) => {
      const wavelengths = (Math.hypot(3, 4.01) * (CARRIER_HZ + offsetHz)) / LIGHT_M_PER_S;
      expect(relativeError(sweep[point], turn(-wavelengths, 0.1 / (4 * Math.PI * wavelengths)))).toBeLessThan(1e-8);
    });
  });

  it('gives a horn the gain 2 (q + 1) cos^q θ, and nothing behind it', async () => {
    const heard = async (azimuthDeg) => {
      const vna = analyser(at(0, 0, 2), { azimuthDeg }, { twin: { patternExponent: 4 } });
      return (await (await startRoom({ vna })).measure())[0];
    };
    expect(relativeError(await heard(60), friis(2, Math.sqrt(10 * 0.5 ** 4)))).toBeLessThan(1e-8);
    expect(magnitude(await heard(100))).toBeLessThan(1e-15);
  });

  it('follows the radar equation by way of a scatterer', async () => {
    const scene = { directBlocked: true, scatterers: [{ positionM: [0, 0, 4], rcsDbsm: 10, phaseDeg: 90 }] };
    const [heard] = await (await startRoom({ vna: analyser(at(0, 0, 0), at(3, 0, 0)) }, scene)).measure();
    const amplitude = (WAVELENGTH_M * Math.sqrt(10)) / ((4 * Math.PI) ** 1.5 * 4 * 5);
    expect(relativeError(heard, turn(0.25 - 9 / WAVELENGTH_M, amplitude))).toBeLessThan(1e-8);
  });

  it('sums clutter to the power of its points, on average over trials', async () => {
    const clutter = {
      points: 8,
      rcsDbsm: 0,
      cornersM: [
        [-1, -1, 999],
        [1, 1, 1001],
      ],
    };
    const room = await startRoom({ vna: analyser(at(0, 0, 0), at(1, 0, 0)) }, { directBlocked: true, clutter });
    const powers = [];
    for (const trial of range(200)) {
      await room.rigDevices.scene.start({ seed: 1, point: 0, trial });
      powers.push(magnitude((await room.measure())[0]) ** 2);
    }
    expect(Math.abs(db(mean(powers) / ((8 * WAVELENGTH_M ** 2) / (4 * Math.PI) ** 3 / 1e12)))).toBeLessThan(1);
  });

  it('reaches each element of a near array by its own distance', async () => {
    const room = await startRoom({
      tx: { transmitter: {}, pose: at(0.1, 0, 0.2) },
      rx: { geometry: line(5), receiver: {}, pose: {} },
    });
    await room.transmit('tx', tone(0, 1));
    (await room.capture(1)).channels.forEach((channel, element) => {
      const expected = friis(Math.hypot(0.1 - (element - 2) * 0.025, 0.2));
      expect(relativeError(valuesOf(channel)[0], expected)).toBeLessThan(1e-6);
    });
  });

  it('puts a device its survey error away from its pose, and tilts it by its own', async () => {
    const pose = { facingM: [0, 0, 1] };
    const room = await startRoom({
      a: { transmitter: {}, pose: {} },
      b: { receiver: {}, pose, twin: { surveyErrorM: 0.02 } },
      c: { receiver: {}, pose: at(0, 0, -5), twin: { surveyErrorDeg: 3 } },
    });
    expect((await room.truth({ from: 'a', to: 'b' })).paths[0].delayS * LIGHT_M_PER_S).toBeCloseTo(0.02, 9);
    const { arrival } = (await room.truth({ from: 'a', to: 'c' })).paths[0];
    expect(Math.hypot(arrival.azimuthDeg, arrival.elevationDeg)).toBeCloseTo(3, 2);
  });

  it('refuses a rig that does not place its antennas', async () => {
    await expect(startRoom({ tx: { transmitter: {} } })).rejects.toThrow('devices.tx.pose is missing');
    await expect(startRoom({ vna: { meter: { quantity: 's21' }, pose: {} } })).rejects.toThrow('vna.source is missing');
  });
});

describe('a surface in the room', () => {
  const blocked = { directBlocked: true };

  it('has the cross-section 4π A² cos² θ / λ² of a plate, from afar', async () => {
    const ris = { geometry: planar(4, 8), surface: {}, pose: {} };
    const [heard] = await (
      await startRoom({ ris, vna: analyser(at(-600, 0, 800), at(600, 0, 800)) }, blocked)
    ).measure();
    const areaM2 = 32 * 0.025 ** 2;
    expect(magnitude(heard) / ((areaM2 * 0.8) / (4 * Math.PI * 1e6))).toBeCloseTo(1, 4);
  });

  it('reflects like a mirror when it is many Fresnel zones wide', async () => {
    const ris = { geometry: planar(96, 96), surface: {}, pose: {} };
    const [heard] = await (await startRoom({ ris, vna: analyser(at(0, 0, 0.2), at(0, 0, 0.3)) }, blocked)).measure();
    expect(magnitude(heard) / magnitude(friis(0.5))).toBeCloseTo(1, 1);
  });
});

describe('meters', () => {
  const link = { tx: { transmitter: {}, pose: at(0, 0, 2) } };

  it("read the transmitters' power in dBm", async () => {
    const room = await startRoom({ ...link, sensor: { meter: {}, pose: {} } });
    await room.transmit('tx', tone(0.25, 4));
    expect((await room.measure('sensor'))[0].re).toBeCloseTo(db(magnitude(friis(2)) ** 2), 5);
  });

  it("hear their bandwidth's share of the noise, over the source's power", async () => {
    const meter = { spanHz: 1e6, points: 2000, bandwidthHz: 100, powerDbm: 10 };
    const room = await startRoom({ vna: analyser(at(0, 0, 1), {}, { meter }) }, { directBlocked: true, noiseDbm: -60 });
    expect(db(rms((await room.measure()).map(magnitude)) ** 2)).toBeCloseTo(-60 - 40 - 10, 0);
  });

  it('waver by their reading error', async () => {
    const vna = analyser(at(0, 0, 2), {}, { meter: { spanHz: 1, points: 2000 }, twin: { readingErrorDb: 0.5 } });
    const errorsDb = (await (await startRoom({ vna })).measure()).map(
      (value) => 2 * db(magnitude(value) / magnitude(friis(2))),
    );
    expect(rms(errorsDb)).toBeCloseTo(0.5, 1);
  });

  it("see a plane wave's delay as a phase slope", async () => {
    const vna = { meter: { quantity: 's21', spanHz: 2e6, points: 3 } };
    const room = await startRoom({ vna }, { kind: 'multipath', snrDb: 300, paths: [{ angleDeg: 0, delayS: 1e-7 }] });
    (await room.measure()).forEach((value, point) =>
      expect(distance(value, turn(-0.1 * (point - 1)))).toBeLessThan(1e-9),
    );
  });
});

describe('a positioner', () => {
  const devicesWith = (twin) => ({
    tx: { transmitter: {}, pose: at(0, 0, 10) },
    rx: { receiver: {}, pose: at(0, 0, 1) },
    table: { positioner: { elevationDeg: [-90, 90], carries: 'rx' }, twin },
  });
  const pathAt = async (room, azimuthDeg, elevationDeg = 0) => {
    await room.set('table', 'positioner', { azimuthDeg, elevationDeg });
    return (await room.truth({ from: 'tx', to: 'rx' })).paths[0];
  };

  it('swings and turns what it carries about its own position', async () => {
    const room = await startRoom(devicesWith({}));
    const offDeg = -90 - (Math.atan(0.1) * 180) / Math.PI;
    const swung = await pathAt(room, 90);
    expect(swung.delayS * LIGHT_M_PER_S).toBeCloseTo(Math.hypot(10, 1), 9);
    expect(swung.arrival.azimuthDeg).toBeCloseTo(offDeg, 9);
    expect((await pathAt(room, 0, 90)).arrival.elevationDeg).toBeCloseTo(-180 - offDeg, 9);
  });

  it('leaves its load half the backlash behind, on the side that it came from', async () => {
    const devices = { ...devicesWith({ backlashDeg: 1 }), rx: { receiver: {}, pose: {} } };
    const room = await startRoom(devices);
    expect((await pathAt(room, 20)).arrival.azimuthDeg).toBeCloseTo(-19.5, 9);
    expect((await pathAt(room, 10)).arrival.azimuthDeg).toBeCloseTo(-10.5, 9);
  });

  it('takes the time that its speed needs, and refuses to pass its limits', async () => {
    const room = await startRoom(devicesWith({}));
    await pathAt(room, 30);
    expect((await room.capture(1)).timeS).toBeCloseTo(5, 5);
    await expect(pathAt(room, 181)).rejects.toThrow('beyond its limits');
  });
});
