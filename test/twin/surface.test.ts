import { describe, expect, it } from 'vitest';
import { range, tabulate, valueAt } from '../../core/arrays.js';
import { dividedBy, times } from '../../core/complex.js';
import { packPattern } from '../../drivers/native/patterns.js';
import { db, line, mean, SAMPLE_RATE_HZ, tone, turn, valuesOf, worstError } from './twin-rig.js';
import { at, CARRIER_HZ, distance, magnitude, planar, startRoom, WAVELENGTH_M } from './room.js';

const STEADY = tone(0, 1);
const sum = (values) => values.reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im }));

/** A user, a surface and a receiver. With one element and the default scene, the receiver hears the coefficient itself. */
async function startLink({ ris, rx, scene, waveform = STEADY, others } = {}) {
  const room = await startRoom(
    {
      user: { transmitter: {} },
      ris: { geometry: planar(1, 1), surface: {}, pose: {}, ...ris },
      rx: { receiver: { synchronized: true }, pose: at(0, 0, 1e4), ...rx },
      ...others,
    },
    { kind: 'ris-paths', snrDb: 300, paths: [{ phaseDeg: 0 }], ...scene },
  );
  await room.transmit('user', waveform);
  const heard = async (codes) => {
    await room.set('ris', 'surface', { codes });
    return valueAt((await room.capture(1)).channels[0], 0);
  };
  return { ...room, heard };
}

describe("a surface's elements", () => {
  it('reflect c / 2^bits turns, and nothing when absorbing', async () => {
    const { heard } = await startLink({ ris: { surface: { bits: 3, absorbing: true } } });
    for (const code of range(8)) expect(distance(await heard([code]), turn(code / 8))).toBeLessThan(1e-6);
    expect(magnitude(await heard([8]))).toBeLessThan(1e-9);
    await expect(heard([9])).rejects.toThrow('codes 0 to 8');
  });

  it('take their true states and efficiency, between frequencies the short way round', async () => {
    const states = [{ gainDb: [-2, -10], phaseDeg: [170, -150] }, { phaseDeg: 0 }];
    const twin = { states, frequenciesHz: [CARRIER_HZ - 1e6, CARRIER_HZ + 3e6], efficiency: 0.25 };
    const { heard } = await startLink({ ris: { twin } });
    expect(distance(await heard([0]), turn(0.5, 0.5 * 10 ** (-4 / 20)))).toBeLessThan(1e-6);
  });

  it('lose (1 − 2k/N)² of the mirror beam when k are stuck at the other state', async () => {
    const stuckElements = [{ element: 1 }, { element: 6 }];
    const { heard } = await startLink({ ris: { geometry: planar(4, 4), twin: { stuckElements } } });
    expect(magnitude(await heard(range(16).fill(1)))).toBeCloseTo(4 * (1 - 4 / 16), 4);
  });

  it('are stuck at random in the given share', async () => {
    const room = await startLink({ ris: { geometry: planar(32, 32), twin: { stuckShare: 0.25 } } });
    const byCode = valuesOf((await room.truth({ from: 'user', to: 'rx', via: 'ris' })).via.reflections);
    const stuck = range(1024).map((element) => Number(distance(byCode[2 * element], byCode[2 * element + 1]) === 0));
    expect(Math.abs(mean(stuck) - 0.25)).toBeLessThan(0.05);
  });

  it('weight an oblique wave by their pattern', async () => {
    const scene = { paths: [{ azimuthDeg: 60, phaseDeg: 0 }] };
    const { heard } = await startLink({ ris: { twin: { patternExponent: 2 } }, scene });
    expect(magnitude(await heard([0]))).toBeCloseTo(0.5, 6);
  });

  it('follow a known wiring, and betray a wrong one', async () => {
    const scene = { paths: [{ azimuthDeg: 30, phaseDeg: 0 }] };
    const ris = { geometry: planar(1, 3), surface: { absorbing: true } };
    const middleAlone = async (changes) => (await startLink({ ris: { ...ris, ...changes }, scene })).heard([2, 0, 2]);
    expect(distance(await middleAlone({ wiring: [1, 2, 0] }), turn(0.25, 3 ** -0.5))).toBeLessThan(1e-4);
    expect(distance(await middleAlone({ twin: { wiring: [1, 2, 0] } }), turn(0.5, 3 ** -0.5))).toBeLessThan(1e-4);
  });

  it('go on the wire from the top bit, in the order of the wiring', () => {
    const spec = { geometry: planar(1, 5), bits: 2, states: range(4), absorbing: false, wiring: [4, 3, 2, 1, 0] };
    expect([...packPattern(spec, [1, 0, 1, 2, 3])]).toEqual([0b11100100, 0b01000000]);
  });
});

describe('switching', () => {
  const settlingTimeS = 4 / SAMPLE_RATE_HZ;

  it('approaches a new state as exp(−t/τ)', async () => {
    const room = await startLink({ ris: { twin: { settlingTimeS } } });
    await room.heard([0]);
    await room.set('ris', 'surface', { codes: [1] });
    const [samples] = (await room.capture(200)).channels;
    expect(worstError(samples, (n) => ({ re: -1 + 2 * Math.exp(-n / 4), im: 0 }))).toBeLessThan(1e-6);
  });

  it('runs a table in a loop on the clock, with a transient at each change', async () => {
    const room = await startLink({ ris: { surface: { bits: 2, tablePatterns: 3 }, twin: { settlingTimeS } } });
    const state = { table: [[0], [1], [2]], dwellSamples: 100 };
    await room.set('ris', 'surface', state);
    await room.capture(150);
    const [samples] = (await room.capture(400)).channels;
    const expected = (n) => {
      const [entry, left] = [Math.floor((150 + n) / 100), Math.exp(-((150 + n) % 100) / 4)];
      return sum([turn((entry % 3) / 4, 1 - left), turn(((entry - 1) % 3) / 4, left)]);
    };
    expect(worstError(samples, expected)).toBeLessThan(1e-6);
    expect(await room.rigDevices.read('ris', 'surface')).toEqual(state);
    await expect(room.set('ris', 'surface', { ...state, table: [[0], [1], [2], [3]] })).rejects.toThrow('holds 3');
  });

  it('takes a step time, and a uniform jitter on top', async () => {
    const room = await startLink({ ris: { twin: { stepTimeS: 1e-3, stepJitterS: 2e-3 } } });
    const timesS = [];
    for (const step of range(200)) {
      await room.set('ris', 'surface', { codes: [step % 2] });
      timesS.push((await room.capture(1)).timeS);
    }
    const gapsMs = timesS.slice(1).map((timeS, step) => 1000 * (timeS - timesS[step]));
    expect([Math.min(...gapsMs), mean(gapsMs), Math.max(...gapsMs)].map((ms) => Math.round(4 * ms) / 4)).toEqual([
      1, 2, 3,
    ]);
  });
});

describe('the scene ris-paths', () => {
  it("sums each user's paths through every element to every antenna, with delay and Doppler", async () => {
    const paths = [
      { user: 'user', delaySamples: 2.3, dopplerHz: 900, azimuthDeg: 20, elevationDeg: -35, gain: 0.7, phaseDeg: 40 },
      { user: 'other', delaySamples: 0.5, dopplerHz: -300, azimuthDeg: -50, elevationDeg: 10, gain: 1, phaseDeg: 0 },
    ];
    const room = await startLink({
      ris: { geometry: planar(2, 3), surface: { bits: 2 }, twin: { efficiency: 0.5 } },
      rx: { geometry: line(2), pose: at(0.1, 0, 0.3) },
      others: { other: { transmitter: {} } },
      scene: { paths, directPaths: [{ user: 'user', angleDeg: 30, gain: 0.2, phaseDeg: 0 }] },
      waveform: tone(0.125, 8),
    });
    await room.transmit('other', tone(-0.25, 8));
    const codes = [0, 3, 1, 2, 2, 1];
    await room.set('ris', 'surface', { codes });
    const through = ({ azimuthDeg, elevationDeg }, antenna) => {
      const [azimuth, elevation] = [azimuthDeg, elevationDeg].map((deg) => (deg * Math.PI) / 180);
      const terms = codes.map((code, element) => {
        const [p, q] = [Math.floor(element / 3), element % 3];
        const lengthM = Math.hypot(0.1 + 0.025 * (antenna - 0.5) - 0.025 * (q - 1), 0.025 * (p - 0.5), 0.3);
        const arrival = (q * Math.cos(elevation) * Math.sin(azimuth) + p * Math.sin(elevation)) / 2;
        return turn(arrival + code / 4 - lengthM / WAVELENGTH_M, Math.sqrt(0.5 / 6));
      });
      return sum(terms);
    };
    const expected = (antenna, n) =>
      sum([
        turn(antenna / 4 + 0.125 * n, 0.2),
        ...paths.map((path, user) => {
          const turns = [0.125, -0.25][user] * (n - path.delaySamples) + (path.dopplerHz * n) / SAMPLE_RATE_HZ;
          return times(through(path, antenna), turn(turns + path.phaseDeg / 360, path.gain));
        }),
      ]);
    (await room.capture(100)).channels.forEach((channel, antenna) => {
      expect(worstError(channel, (n) => expected(antenna, n))).toBeLessThan(1e-6);
    });

    const { via } = await room.truth({ from: 'other', to: 'rx', via: 'ris' });
    const told = sum(
      codes.map((code, element) =>
        times(valueAt(via.cascade, 6 + element), valueAt(via.reflections, 4 * element + code)),
      ),
    );
    expect(distance(told, through(paths[1], 1))).toBeLessThan(1e-9);
    expect(via.paths).toMatchObject([{ dopplerHz: -300, arrival: { azimuthDeg: -50, elevationDeg: 10 } }]);
  });

  it('has a noise power of 10^(−snrDb / 10)', async () => {
    const [samples] = (await (await startLink({ scene: { paths: 0, snrDb: 7 } })).capture(10_000)).channels;
    expect(db(mean(valuesOf(samples).map((value) => magnitude(value) ** 2)))).toBeCloseTo(-7, 0);
  });

  it('refuses a path of a user that the rig lacks', async () => {
    await expect(startLink({ scene: { paths: [{ user: 'usr' }] } })).rejects.toThrow('Did you mean "user"');
  });
});

describe('a receiver with a clock of its own', () => {
  it('samples at its own instants and mixes with its own carrier', async () => {
    const frequencies = [-0.25, 0.125];
    const signal = (t) => sum(frequencies.map((frequency) => turn(frequency * t)));
    const rx = { receiver: {}, twin: { clockErrorPpm: 40, startSpreadS: 1 } };
    const room = await startLink({ rx, waveform: tabulate([1, 8], signal) });
    const { timeS, channels } = await room.capture(30_000, 8);
    const { clock } = await room.truth({ from: 'user', to: 'rx' });
    expect(clock.errorPpm).toBeCloseTo(40, 6);
    expect(clock.offsetS).toBeGreaterThan(0);
    const expected = (n) => {
      const sceneS = (timeS + n / SAMPLE_RATE_HZ - clock.offsetS) / (1 + 40e-6);
      return times(signal(sceneS * SAMPLE_RATE_HZ), turn(-40e-6 * CARRIER_HZ * sceneS));
    };
    const phase = dividedBy(valueAt(channels[0], 0), expected(0));
    expect(magnitude(phase)).toBeCloseTo(1, 2);
    expect(worstError(channels[0], (n) => times(expected(n), phase))).toBeLessThan(1e-3);
  });

  it('is refused where the rig says that it is synchronized', async () => {
    await expect(startLink({ rx: { twin: { clockErrorPpm: 2 } } })).rejects.toThrow('twin.clockErrorPpm is 2');
  });
});
