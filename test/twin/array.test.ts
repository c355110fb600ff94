import { describe, expect, it } from 'vitest';
import { range, stack, valueAt } from '../../core/arrays.js';
import { innerProduct } from '../../core/elementwise.js';
import {
  db,
  line,
  mean,
  meanPower,
  rms,
  SAMPLE_RATE_HZ,
  sine,
  startTwin,
  turn,
  valuesOf,
  worstError,
} from './twin-rig.js';

const from = (angleDeg) => ({ scene: { paths: [{ angleDeg }] } });

/** The power through one beam that is steered at the only path, over that of a flawless array. */
async function keptShare(elements, { beamformer = {}, twin = {} }, angleDeg = 17) {
  const rig = await startTwin({ geometry: line(elements), beamformer, twin }, from(angleDeg));
  await rig.steer(angleDeg);
  return meanPower((await rig.capture())[0]) / elements;
}

describe('a flawless array', () => {
  it('hears exp(+jπ m sin θ) at element m, and nothing else', async () => {
    const rig = await startTwin({ geometry: line(8) }, from(20));
    const expected = (i) => turn((Math.floor(i / 50) * sine(20)) / 2);
    expect(worstError(stack(await rig.capture(50)), expected)).toBeLessThan(1e-6);
  });

  it("gives each chain the array factor of that chain's beam", async () => {
    const anglesDeg = [20, 23, -20, 50];
    const rig = await startTwin({ geometry: line(16), beamformer: { chains: 4 } }, from(20));
    await rig.steer(...anglesDeg);
    const powers = (await rig.capture()).map(meanPower);
    expect(powers[0]).toBeCloseTo(16, 4);
    for (const chain of [1, 2, 3]) {
      const half = (Math.PI / 2) * (sine(20) - sine(anglesDeg[chain]));
      expect(powers[chain]).toBeCloseTo((Math.sin(16 * half) / Math.sin(half)) ** 2 / 16, 3);
    }
  });

  it('gives each subarray the gain and the phase centre of its own elements', async () => {
    const beamformer = { chains: 4, architecture: 'subarrays' };
    const rig = await startTwin({ geometry: line(16), beamformer }, from(5));
    const step = sine(5) / 2;
    const size = Math.sin(4 * Math.PI * step) / Math.sin(Math.PI * step) / 2;
    expect(worstError(stack(await rig.capture()), (chain) => turn((4 * chain + 1.5) * step, size))).toBeLessThan(1e-6);
  });

  it.each([
    ['full', (1 / 8 / Math.sin((Math.PI / 2) * sine(8))) * Math.sin(4 * Math.PI * sine(8))],
    ['subarrays', 0],
  ])('adds noise before the combiner, so that chains share it as WᴴW: %s', async (architecture, overlap) => {
    const array = { geometry: line(8), beamformer: { chains: 2, architecture } };
    const rig = await startTwin(array, { scene: { paths: [], snrDb: 0 } });
    await rig.steer(0, 8);
    const [first, second] = await rig.capture(20_000);
    const { re, im } = innerProduct(first, second);
    expect(meanPower(first)).toBeCloseTo(1, 1);
    expect(Math.abs(Math.hypot(re, im) / 20_000 - overlap)).toBeLessThan(0.02);
  });
});

describe('phase shifters and attenuators', () => {
  it.each([1, 2, 3, 4])('keep (sin x / x)² of the gain with %i bits, x = π / 2^b', async (phaseBits) => {
    const x = Math.PI / 2 ** phaseBits;
    expect((await keptShare(1024, { beamformer: { phaseBits } })) / (Math.sin(x) / x) ** 2).toBeCloseTo(1, 2);
  });

  it('advance by c / 2^b turns, and attenuate by c steps', async () => {
    const rig = await startTwin({ beamformer: { phaseBits: 3, gainBits: 3, gainStepDb: 1.5 } });
    for (const code of range(8)) {
      await rig.set('array', 'beamformer', { phaseCodes: [code], gainCodes: [7 - code] });
      const expected = turn(code / 8, 10 ** ((-1.5 * (7 - code)) / 20));
      expect(worstError((await rig.capture())[0], () => expected)).toBeLessThan(1e-6);
    }
  });

  it('refuse a code that does not fit their bits', async () => {
    const rig = await startTwin({ beamformer: { phaseBits: 3 } });
    await expect(rig.set('array', 'beamformer', { phaseCodes: [8] })).rejects.toThrow('does not fit in 3 bits');
  });

  it('settle as exp(−t/τ), during waits and captures alike', async () => {
    const rig = await startTwin({ beamformer: { phaseBits: 1 }, twin: { settlingTimeS: 10 / SAMPLE_RATE_HZ } });
    await rig.set('array', 'beamformer', { phaseCodes: [0] });
    expect(worstError((await rig.capture(20))[0], (n) => turn(0, 1 - Math.exp(-n / 10)))).toBeLessThan(1e-6);
    await rig.set('array', 'beamformer', { phaseCodes: [1] });
    await rig.wait(5);
    const reversing = (n) => turn(0, (2 - Math.exp(-2)) * Math.exp(-(n + 5) / 10) - 1);
    expect(worstError((await rig.capture(40))[0], reversing)).toBeLessThan(1e-6);
  });
});

describe('elements', () => {
  const gainsOf = async (rig) => valuesOf(stack(await rig.capture()));

  it('have gain and phase errors of the stated spread', async () => {
    const gains = await gainsOf(await startTwin({ geometry: line(4000), twin: { gainErrorDb: 2, phaseErrorDeg: 15 } }));
    const gainsDb = gains.map(({ re, im }) => db(re * re + im * im));
    const phasesDeg = gains.map(({ re, im }) => (Math.atan2(im, re) * 180) / Math.PI);
    expect(rms(gainsDb) / 2).toBeCloseTo(1, 1);
    expect(rms(phasesDeg) / 15).toBeCloseTo(1, 1);
    expect(Math.abs(mean(gainsDb))).toBeLessThan(0.1);
    expect(Math.abs(mean(phasesDeg))).toBeLessThan(0.75);
  });

  it("keep their errors from trial to trial, and change them with the rig's seed", async () => {
    const array = { geometry: line(4), twin: { gainErrorDb: 1, phaseErrorDeg: 10 } };
    const rig = await startTwin(array);
    const first = await gainsOf(rig);
    await rig.startTrial(5);
    expect(await gainsOf(rig)).toEqual(first);
    expect(await gainsOf(await startTwin(array, { seed: 1 }))).not.toEqual(first);
  });

  it("keep exp(−σ²) of a beam's power under phase errors", async () => {
    const share = await keptShare(8192, { twin: { phaseErrorDeg: 30 } });
    expect(Math.abs(share - Math.exp(-((Math.PI / 6) ** 2)))).toBeLessThan(0.01);
  });

  it("keep (1 − k/M)² of a beam's power with k dead", async () => {
    expect(await keptShare(16, { twin: { deadElements: [0, 5, 15] } })).toBeCloseTo((13 / 16) ** 2, 5);
  });

  it('hear their neighbours as spherical waves', async () => {
    const rig = await startTwin({ geometry: line(3), twin: { couplingDb: -20, couplingPhaseDeg: 90 } }, from(30));
    // The wave is (1, j, −1). Neighbours couple by 0.1j, and the ends, half a wavelength further, by −0.05j.
    const expected = [
      { re: 0.9, im: 0.05 },
      { re: 0, im: 1 },
      { re: -1.1, im: -0.05 },
    ];
    expect(worstError(stack(await rig.capture()), (m) => expected[m])).toBeLessThan(1e-6);
  });

  it('reach the ports to which they are really cabled', async () => {
    const wiring = [2, 0, 3, 1];
    const ports = stack(await (await startTwin({ geometry: line(4), twin: { wiring } }, from(30))).capture());
    wiring.forEach((element, port) => expect(valueAt(ports, port).re).toBeCloseTo(turn(element / 4).re, 6));
  });
});
