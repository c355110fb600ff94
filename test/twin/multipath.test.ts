import { describe, expect, it } from 'vitest';
import { range, stack, tabulate, valueAt } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import {
  db,
  line,
  mean,
  meanPower,
  SAMPLE_RATE_HZ,
  sine,
  startTwin,
  tone,
  turn,
  valuesOf,
  worstError,
} from './twin-rig.js';

const anglesOf = ({ paths }) => paths.map(({ arrival }) => arrival.azimuthDeg);

describe('given paths', () => {
  it.each([-10, 15])('arrive at each element with an SNR of %i dB', async (snrDb) => {
    const rig = await startTwin({ geometry: line(4) }, { scene: { snrDb } });
    const values = valuesOf(stack(await rig.capture(5000)));
    expect(Math.abs(db(mean(values.map(({ re, im }) => (re - 1) ** 2 + im ** 2))) + snrDb)).toBeLessThan(0.1);
  });

  it('add up with their gains, phases and Doppler shifts, as the truth says', async () => {
    const paths = [
      { angleDeg: -40, gainDb: -6, phaseDeg: 90, dopplerHz: 700 },
      { angleDeg: 10, elevationDeg: 60 },
    ];
    const rig = await startTwin({ geometry: line(4) }, { scene: { paths } });
    const expected = (m) => {
      const first = turn(0.25 + (m * sine(-40)) / 2 + (700 * 300) / SAMPLE_RATE_HZ, 10 ** (-6 / 20));
      const second = turn((m * sine(10)) / 4);
      return { re: first.re + second.re, im: first.im + second.im };
    };
    await rig.wait(300);
    expect(worstError(stack(await rig.capture()), expected)).toBeLessThan(1e-6);
    expect(worstError((await rig.truth([300 / SAMPLE_RATE_HZ])).channel, expected)).toBeLessThan(1e-9);
  });

  it.each([3, 2.4])('are delayed by %d samples through a raised-cosine pulse', async (delay) => {
    const waveform = tabulate([1, 256], (n) => turn(0, Number(n === 0)));
    const scene = { paths: [{ angleDeg: 0, delayS: delay / SAMPLE_RATE_HZ }], rollOff: 0.25 };
    const [samples] = await (await startTwin({}, { scene, waveform })).capture(12);
    const sinc = (t) => (t === 0 ? 1 : Math.sin(Math.PI * t) / (Math.PI * t));
    const pulse = (t) => (Math.PI / 4) * sinc(t) * (sinc(t / 4 + 0.5) + sinc(t / 4 - 0.5));
    expect(worstError(samples, (n) => turn(0, pulse(n - delay)))).toBeLessThan(1e-5);
  });

  it('carry nothing once the transmitter is off', async () => {
    const rig = await startTwin({}, { waveform: tone(1 / 4, 4) });
    await rig.set('user', 'transmitter', { on: false });
    expect(meanPower((await rig.capture(8))[0])).toBeLessThan(1e-20);
  });
});

describe('fading', () => {
  it('holds for a block, and is Rayleigh and independent from block to block', async () => {
    const rig = await startTwin({}, { scene: { fading: 'rayleigh', blockSamples: 3 } });
    const values = [];
    while (values.length < 6000) values.push(...valuesOf((await rig.capture(100))[0]));
    const gains = values.filter((_, n) => n % 3 === 0);
    const blocks = tabulate([values.length], (n) => gains[Math.floor(n / 3)]);
    expect(worstError(blocks, (n) => values[n])).toBeLessThan(1e-6);

    const powers = gains.map(powerOf);
    for (const level of [0.1, 1, 3]) {
      expect(Math.abs(mean(powers.map((power) => Number(power > level))) - Math.exp(-level))).toBeLessThan(0.03);
    }
    expect(Math.abs(mean(gains.slice(1).map(({ re, im }, k) => re * gains[k].re + im * gains[k].im)))).toBeLessThan(
      0.05,
    );
  });

  it('changes the gains of drawn paths, but not their angles', async () => {
    const rig = await startTwin({}, { scene: { paths: 3, blockSamples: 10 } });
    const [first, second] = [await rig.truth([0]), await rig.truth([10 / SAMPLE_RATE_HZ])];
    expect(anglesOf(second)).toEqual(anglesOf(first));
    expect(second.channel).not.toEqual(first.channel);
  });
});

describe('drawn paths', () => {
  async function drawTrials(scene, trials) {
    const rig = await startTwin({}, { scene });
    const truths = [];
    for (const trial of range(trials)) {
      await rig.startTrial(trial);
      truths.push(await rig.truth());
    }
    return truths;
  }

  it('are uniform over the range, and each brings unit power on average', async () => {
    const truths = await drawTrials({ paths: 5, rangeDeg: [-20, 60] }, 400);
    const anglesDeg = truths.flatMap(anglesOf).sort((a, b) => a - b);
    const departures = anglesDeg.map((angleDeg, rank) => Math.abs((angleDeg + 20) / 80 - rank / anglesDeg.length));
    expect(Math.max(...departures)).toBeLessThan(1.63 / Math.sqrt(anglesDeg.length)); // Kolmogorov's 1% point
    expect(Math.abs(mean(truths.flatMap(({ paths }) => paths.map(({ gain }) => powerOf(gain)))) - 1)).toBeLessThan(
      0.07,
    );
  });

  it('keep their separation', async () => {
    for (const truth of await drawTrials({ paths: 3, rangeDeg: [0, 25], separationDeg: 10 }, 50)) {
      const [low, middle, high] = anglesOf(truth);
      expect(Math.min(low, middle - low - 10, high - middle - 10, 25 - high)).toBeGreaterThanOrEqual(0);
    }
  });

  it('are the same for a trial at every sweep point, under other noise', async () => {
    const rig = await startTwin({}, { scene: { paths: 2, snrDb: 0 } });
    const at = async (point) => {
      await rig.startTrial(4, point);
      return { truth: await rig.truth(), sample: valueAt((await rig.capture())[0], 0) };
    };
    const [first, second, again] = [await at(0), await at(1), await at(0)];
    expect(second.truth).toEqual(first.truth);
    expect(second.sample).not.toEqual(first.sample);
    expect(again).toEqual(first);
  });
});

describe('directions on the whole sphere', () => {
  it('bring a wave from behind and below to a circle', async () => {
    const paths = [
      { angleDeg: -135, elevationDeg: -60 },
      { angleDeg: 5, from: 'array' },
    ];
    const rig = await startTwin(
      { geometry: { kind: 'circle', elements: 8, radius: 0.7 } },
      { scene: { paths, snrDb: 200 } },
    );
    const expected = (m) => turn(0.7 * 0.5 * Math.cos(((45 * m + 135) * Math.PI) / 180));
    expect(worstError(stack(await rig.capture(1)), expected)).toBeLessThan(1e-6);
  });

  it('are drawn in elevation, and keep their distance round the back', async () => {
    const scene = { paths: 8, rangeDeg: [-180, 180], elevationRangeDeg: [10, 50], separationDeg: 44 };
    const truth = await (await startTwin({ geometry: line(2) }, { scene })).truth();
    const elevations = truth.paths.map(({ arrival }) => arrival.elevationDeg);
    expect(new Set(elevations.filter((angle) => angle > 10 && angle < 50)).size).toBe(8);
    expect(anglesOf(truth)[0] + 360 - anglesOf(truth)[7]).toBeGreaterThanOrEqual(44);
  });
});
