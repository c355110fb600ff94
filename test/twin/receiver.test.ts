import { describe, expect, it } from 'vitest';
import { range, slice, valueAt } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { innerProduct, subtract } from '../../core/elementwise.js';
import { db, line, meanPower, rms, SAMPLE_RATE_HZ, startTwin, tone, turn, valuesOf, worstError } from './twin-rig.js';

const NOISE_ALONE = { scene: { paths: [], snrDb: 0 } };

const phaseBetween = (a, b) => Math.atan2(b.im * a.re - b.re * a.im, b.re * a.re + b.im * a.im);

describe('the oscillator', () => {
  it('turns at the carrier offset, also between captures', async () => {
    const rig = await startTwin({ twin: { carrierOffsetHz: 1234 } });
    await rig.capture(100);
    await rig.wait(250);
    const [samples] = await rig.capture(100);
    expect(worstError(samples, (n) => turn((1234 * (350 + n)) / SAMPLE_RATE_HZ))).toBeLessThan(1e-6);
  });

  it('walks by a variance of 2π · linewidth · t, the same for all chains', async () => {
    const [first, second] = await (await startTwin({ geometry: line(2), twin: { linewidthHz: 100 } })).capture(40_000);
    const values = valuesOf(first);
    for (const lag of [1, 10]) {
      const steps = values.slice(lag).map((value, n) => phaseBetween(values[n], value));
      expect(rms(steps) / Math.sqrt((2 * Math.PI * 100 * lag) / SAMPLE_RATE_HZ)).toBeCloseTo(1, 1);
    }
    expect(meanPower(first)).toBeCloseTo(1, 6);
    expect(meanPower(subtract(first, second))).toBeLessThan(1e-12);
  });

  it('walks on between captures', async () => {
    const rig = await startTwin({ twin: { linewidthHz: 100 } });
    const values = [];
    while (values.length < 800) {
      values.push(valueAt((await rig.capture())[0], 0));
      await rig.wait(99);
    }
    const steps = values.slice(1).map((value, n) => phaseBetween(values[n], value));
    expect(Math.abs(rms(steps) / Math.sqrt((2 * Math.PI * 100 * 100) / SAMPLE_RATE_HZ) - 1)).toBeLessThan(0.08);
  });
});

describe('the demodulator', () => {
  it.each([
    [1, 0],
    [0, 5],
    [-0.5, 3],
  ])('leaves the image of %d dB and %d° of imbalance', async (iqGainDb, iqPhaseDeg) => {
    const rig = await startTwin({ twin: { iqGainDb, iqPhaseDeg } }, { waveform: tone(1 / 8, 8) });
    const [samples] = await rig.capture(8);
    const [wanted, image] = [1, -1].map((sign) => powerOf(innerProduct(slice(tone(sign / 8, 8), 0), samples)));
    const g = 10 ** (iqGainDb / 20);
    const cross = 2 * g * Math.cos((iqPhaseDeg * Math.PI) / 180);
    expect(db(image / wanted)).toBeCloseTo(db((1 - cross + g * g) / (1 + cross + g * g)), 3);
  });

  it("adds each chain's own DC offset, whatever the gain", async () => {
    const rig = await startTwin({ geometry: line(2), twin: { dcOffsetDbfs: -30 } }, { scene: { paths: [] } });
    await rig.set('array', 'receiver', { gainDb: 20 });
    const chains = await rig.capture(10);
    for (const chain of chains) {
      expect(db(meanPower(chain))).toBeCloseTo(-30, 4);
      expect(worstError(chain, () => valueAt(chain, 0))).toBeLessThan(1e-8);
    }
    expect(meanPower(subtract(...chains))).toBeGreaterThan(1e-6);
  });
});

describe('the converter', () => {
  async function noiseThrough(adcBits, gainDb) {
    const rig = await startTwin({ receiver: { adcBits } }, NOISE_ALONE);
    await rig.set('array', 'receiver', { gainDb });
    return (await rig.capture(30_000))[0];
  }

  it.each([6, 12])('adds Δ²/12 of noise to I and to Q with %i bits', async (bits) => {
    const error = subtract(await noiseThrough(bits, -14), await noiseThrough(undefined, -14));
    const step = 2 ** (1 - bits);
    expect(Math.abs(meanPower(error) / (step ** 2 / 6) - 1)).toBeLessThan(0.02);
    expect(error.data.every((value) => Math.abs(value) <= step / 2 + 1e-7)).toBe(true);
  });

  it('clips the Gaussian tail beyond its last codes', async () => {
    const { data } = await noiseThrough(12, db(2)); // full scale is then one standard deviation
    const [least, most] = [-1, 1 - 2 ** -11];
    expect(data.every((value) => value >= least && value <= most)).toBe(true);
    for (const end of [least, most]) {
      expect(data.filter((value) => value === end).length / data.length).toBeCloseTo(0.1587, 2);
    }
  });

  it('scales by the transmit power and the gain, and does not clip floating-point samples', async () => {
    const rig = await startTwin();
    for (const level of range(3)) {
      await rig.set('user', 'transmitter', { powerDbm: 7 * level });
      await rig.set('array', 'receiver', { gainDb: 3 * level });
      expect(db(meanPower((await rig.capture())[0]))).toBeCloseTo(10 * level, 4);
    }
  });
});
