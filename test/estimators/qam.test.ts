import { describe, expect, it } from 'vitest';
import { complexArray, slices, tabulate, valueAt } from '../../core/arrays.js';
import { addScaled, energy, subtract } from '../../core/elementwise.js';
import { rootRaisedCosine } from '../../core/signal/pulse.js';
import { Random } from '../../core/signal/random.js';
import { mean } from '../../core/statistics.js';
import { runEstimator } from '../../estimators/estimator.js';
import { Constellation } from '../../estimators/qam/constellation.js';
import { frameOf, frameSettings, modulate, testPayload } from '../../estimators/qam/frame.js';
import { captureSamples, qam } from '../../estimators/qam/qam.js';
import { bitErrorRate } from '../../estimators/qam/theory.js';

const FORMAT = frameSettings.parse({});

/** The textbook quotient, which shares no code with the product's pulse. */
const pulse = (t, b) =>
  (Math.sin(Math.PI * t * (1 - b)) + 4 * b * t * Math.cos(Math.PI * t * (1 + b))) /
  (Math.PI * t * (1 - (4 * b * t) ** 2));

/** The looped frame as a receiver with its own clock hears it. `offset` is a share of the symbol rate. */
function onAir({ format = FORMAT, frames = 1, start = 777.31, ppm = 0, offset = 0, snrDb = 20, seed = 1 }) {
  const { known, payloadPlaces } = frameOf(format);
  const payload = testPayload(format);
  payloadPlaces.forEach((place, index) => known.data.set(payload.data.subarray(2 * index, 2 * index + 2), 2 * place));
  const { frameSymbols, samplesPerSymbol, rollOff } = format;
  const samples = tabulate([captureSamples(format, frames)], (n) => {
    const time = (n - start) / samplesPerSymbol / (1 + ppm / 1e6) + 1e-7; // clear of the quotient's poles
    let [re, im] = [0, 0];
    for (let k = Math.round(time) - 20; k <= Math.round(time) + 20; k++) {
      const [symbol, height] = [valueAt(known, (k + 2 * frameSymbols) % frameSymbols), pulse(time - k, rollOff)];
      [re, im] = [re + height * symbol.re, im + height * symbol.im];
    }
    const phase = (2 * Math.PI * offset * n) / samplesPerSymbol + 1;
    return { re: re * Math.cos(phase) - im * Math.sin(phase), im: re * Math.sin(phase) + im * Math.cos(phase) };
  });
  addScaled(samples, new Random([seed]).complexNormals(samples.shape, samplesPerSymbol * 10 ** (-snrDb / 10)), 1);
  return samples;
}

function receive(samples, format = FORMAT) {
  const { result, warnings } = runEstimator(qam, { samples }, { ...format, sampleRateHz: 10e6 });
  const sent = testPayload(format);
  const evmsDb = slices(result.symbols).map((frame) => 10 * Math.log10(energy(subtract(frame, sent)) / energy(sent)));
  return { ...result, evmsDb, warnings: warnings.map(({ code }) => code) };
}

describe('the closed forms', () => {
  it.each([
    ['qpsk', 10, 7.83e-4],
    ['16-qam', 16, 1.79e-3],
    ['64-qam', 22, 1.75e-3],
  ])('give %s its bit error rate', (modulation, snrDb, expected) => {
    expect(bitErrorRate(modulation, 10 ** (snrDb / 10)) / expected).toBeCloseTo(1, 2);
    expect(bitErrorRate(modulation, 0)).toBeCloseTo(0.5, 12);
  });

  it('count bits as a Gray code does', () => {
    const constellation = new Constellation('64-qam');
    const at = (level) => (2 * level - 7) / Math.sqrt(42);
    expect([0, 1, 2, 3, 4, 5, 6, 7].map((level) => constellation.bitErrors(at(0), at(level)))).toEqual([
      0, 1, 2, 1, 2, 3, 2, 1,
    ]);
  });

  it('shape a waveform of unit power, with a pulse that has no pole', () => {
    for (const t of [0.1, 0.9, 3.7]) expect(rootRaisedCosine(t, 0.3)).toBeCloseTo(pulse(t, 0.3), 12);
    expect(rootRaisedCosine(1, 0.25)).toBeCloseTo(pulse(1 + 1e-7, 0.25), 6);
    expect(energy(modulate(testPayload(FORMAT), FORMAT)) / 4096).toBeCloseTo(1, 2);
  });
});

describe('qam', () => {
  it.each([
    { start: 0.26, ppm: 0, offset: 0 },
    { start: 29.51, ppm: 200, offset: 0.249 },
    { start: 2000.49, ppm: -200, offset: -0.249 },
    { start: 4095.7, ppm: 40, offset: 0.0039 },
  ])('finds frames, clock and carrier at %o', (link) => {
    const { evmsDb, frameStartsSamples, carrierOffsetHz, clockErrorPpm } = receive(onAir({ ...link, frames: 2 }));
    expect(evmsDb).toHaveLength(2);
    for (const evmDb of evmsDb) expect(Math.abs(evmDb + 20)).toBeLessThan(0.4);
    const frames = frameStartsSamples.map((start) => (start - link.start) / 4096 / (1 + link.ppm / 1e6));
    expect(4096 * Math.abs(frames[0] - Math.round(frames[0]))).toBeLessThan(0.02);
    expect(frames[1] - frames[0]).toBeCloseTo(1, 4);
    expect(Math.abs(carrierOffsetHz - 5e6 * link.offset)).toBeLessThan(15);
    expect(Math.abs(clockErrorPpm - link.ppm)).toBeLessThan(5);
  });

  it.each([{}, { rollOff: 0.1 }, { rollOff: 1, samplesPerSymbol: 5, frameSymbols: 333, pilotEvery: 4 }])(
    'adds an error below −43 dB with %o',
    (changes) => {
      const format = { ...FORMAT, modulation: '64-qam', ...changes };
      expect(receive(onAir({ format, snrDb: 200, ppm: 20, offset: 0.1 }), format).evmsDb[0]).toBeLessThan(-43);
    },
  );

  it('holds its lock at 0 dB, and does not flatter 64-QAM there', () => {
    const format = { ...FORMAT, modulation: '64-qam' };
    const { evmsDb, warnings } = receive(onAir({ format, frames: 6, snrDb: 0, offset: 0.1 }), format);
    expect(warnings).toEqual([]);
    // The gain from 188 known symbols scatters by 0.5 dB a frame here.
    expect(Math.abs(mean(evmsDb))).toBeLessThan(1);
  });

  it('finds the frames on both sides of a gap in the capture', () => {
    const { data } = onAir({ frames: 5 });
    const gapped = complexArray(
      [data.length / 2 - 1001],
      Float64Array.from([...data.subarray(0, 12_000), ...data.subarray(14_002)]),
    );
    const [before, , ...after] = receive(gapped).evmsDb;
    expect([before, ...after].map((evmDb) => evmDb < -19)).toEqual([true, true, true]);
  });

  it.each([
    ['noise', new Random([1]).complexNormals([captureSamples(FORMAT, 5)])],
    ['silence', complexArray([captureSamples(FORMAT, 1)])],
    ['a tone', tabulate([captureSamples(FORMAT, 1)], (n) => ({ re: Math.cos(n / 9), im: Math.sin(n / 9) }))],
  ])('finds no frame in %s', (_, samples) => {
    const { frameStartsSamples, symbols, warnings } = receive(samples);
    expect(new Set(frameStartsSamples)).toEqual(new Set([null]));
    expect(energy(symbols)).toBe(0);
    expect(warnings).toContain('FRAME_LOST');
  });

  it('refuses a capture that may hold no whole frame', () => {
    expect(() => receive(complexArray([5000]))).toThrow(/5000 samples.*needs 8273/s);
  });
});
