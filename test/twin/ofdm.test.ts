import { describe, expect, it } from 'vitest';
import { range, tabulate, valueAt } from '../../core/arrays.js';
import { dividedBy, powerOf, times } from '../../core/complex.js';
import { Random } from '../../core/signal/random.js';
import { storedNumbers } from '../../core/samples.js';
import { spansOf } from '../../twin/scene/emission.js';
import { ofdm } from '../../twin/scene/ofdm.js';
import { Renderer } from '../../twin/scene/renderer.js';
import { runDownlink } from '../support/downlink.js';

const turn = (turns) => ({ re: Math.cos(2 * Math.PI * turns), im: Math.sin(2 * Math.PI * turns) });
const sum = (values) => values.reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im }));
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const pulse = (t) => ((Math.sin(Math.PI * t) / (Math.PI * t)) * Math.cos(0.8 * Math.PI * t)) / (1 - (1.6 * t) ** 2);
const tapsSpectrum = (delay, frequency) =>
  sum(range(8).map((n) => times({ re: pulse(n - delay), im: 0 }, turn(-frequency * n))));
const sine = (angleDeg) => Math.sin((angleDeg * Math.PI) / 180);

function expectClose(actual, expected, digits) {
  expect(actual.re).toBeCloseTo(expected.re, digits);
  expect(actual.im).toBeCloseTo(expected.im, digits);
}

const ONLY_TRAINING = { estimators: [], metrics: [], settings: { blocks: 1, subcarriers: 8, heldOutSymbols: 0 } };
const ONE_PATH = { 'scene.snrDb': 200, 'scene.paths': [{ angleDeg: 25, delaySamples: 2.4 }] };

/** One subcarrier of one symbol of a capture, whose symbols are a prefix and 8 samples. */
const subcarrierOf = ({ samples }, symbol, bin, prefix = 8) =>
  sum(range(8).map((n) => times(valueAt(samples, (prefix + 8) * symbol + prefix + n), turn((-bin * n) / 8))));

describe('a hybrid array that transmits', () => {
  it.each([true, false])('sends from one mark at a time, through delay taps, with squint %s', async (squint) => {
    const run = await runDownlink({ ...ONE_PATH, 'scene.squint': squint }, ONLY_TRAINING);
    const [capture] = run.readCaptures('training');
    const chirp = range(8).map((n) => turn((-n * n) / 16));
    const heard = (symbol, bin) =>
      dividedBy(subcarrierOf(capture, symbol, bin), sum(chirp.map((value, n) => times(value, turn((-bin * n) / 8)))));
    const gain = dividedBy(heard(0, 0), tapsSpectrum(2.4, 0));
    const marks = capture.state.array.beamformer.table.states.map(({ phaseCodes }) => phaseCodes.lastIndexOf(0) - 16);
    expect(new Set(marks.flatMap((a) => marks.map((b) => Math.abs(a - b)))).size).toBe(16);
    marks.forEach((mark, symbol) => {
      for (const bin of range(8)) {
        const frequency = (bin < 4 ? bin : bin - 8) / 8;
        const steering = turn(0.5 * mark * sine(25) * (1 + (squint ? frequency / 5 : 0)));
        expectClose(heard(symbol, bin), times(gain, times(tapsSpectrum(2.4, frequency), steering)), 5);
      }
    });
  });

  it("reaches the user after the path's delay, so that a short prefix lets symbols interfere", async () => {
    const run = await runDownlink({ ...ONE_PATH, 'settings.cyclicPrefixSamples': 0 }, ONLY_TRAINING);
    const [{ samples }] = run.readCaptures('training');
    expect(range(4).map((n) => powerOf(valueAt(samples, n)) > 1e-12)).toEqual([false, false, true, true]);
  });

  it('gives the same bytes with one phase bit as with six', async () => {
    const [one, six] = await Promise.all(
      [1, 6].map((bits) => runDownlink({ 'devices.array.beamformer.phaseBits': bits }, ONLY_TRAINING)),
    );
    expect(one.capturesSha256).toBe(six.capturesSha256);
  });

  // Two shifters whose errors have the variance v leak v / 2 of a mark's power, at each of the elements.
  it.each([
    [{ gainErrorDb: 3, phaseErrorDeg: 30 }, 0],
    [{ shifterGainErrorDb: 0.5 }, ((0.5 * Math.LN10) / 20) ** 2],
    [{ shifterPhaseErrorDeg: 4 }, ((4 * Math.PI) / 180) ** 2],
    [{ trimmedLines: true }, ((2 * Math.PI) / 16) ** 2 / 12],
  ])('leaks through cancelled elements under %o', async (twin, variance) => {
    const set = {
      'devices.array.geometry.elements': 128,
      'devices.array.transmitter.powerDbm': 10 * Math.log10(128),
      'devices.array.twin': twin,
      'settings.subcarriers': 1,
      'settings.cyclicPrefixSamples': 0,
      'settings.nullSymbols': 1,
      'settings.blocks': 100,
      'scene.snrDb': 200,
      'scene.taps': 1,
      'scene.squint': false,
      'scene.paths': 150,
      'scene.rangeDeg': [-90, 90],
    };
    const captures = (await runDownlink(set, ONLY_TRAINING)).readCaptures('training');
    const leak = mean(captures.map(({ samples }) => powerOf(valueAt(samples, samples.shape[1] - 1))));
    expect(Math.abs(leak - (128 * variance) / 2)).toBeLessThan(0.35 * 64 * variance + 1e-12);
  });
});

it('a table rests between its runs', () => {
  const emission = { periods: range(3), table: { dwellSamples: 4, periodSamples: 10 } };
  expect(spansOf(emission, -1, 13)).toEqual([
    { period: 2, first: 0, end: 1 },
    { period: 0, first: 1, end: 5 },
    { period: 1, first: 5, end: 9 },
    { period: 2, first: 9, end: 11 },
    { period: 0, first: 11, end: 13 },
  ]);
});

it('a user reports levels of its few bits, with the distortion of the optimal quantiser', async () => {
  const run = (bits) =>
    runDownlink(
      { 'devices.user.receiver.feedbackBits': bits, 'settings.blocks': 200, 'scene.paths': 12 },
      ONLY_TRAINING,
    );
  const [exact, reported] = (await Promise.all([run(0), run(2)])).map((each) => each.readCaptures('training'));
  expect(reported[0].shape).toEqual([7, 8]);
  expect(new Set(reported.flatMap((capture) => [...storedNumbers(capture)]))).toEqual(new Set([-3, -1, 1, 3]));
  const pairs = exact.flatMap((capture, block) =>
    range(56).map((at) => [subcarrierOf(capture, at >> 3, at & 7), valueAt(reported[block].samples, at)]),
  );
  const power = mean(pairs.map(([value]) => powerOf(value) / 8));
  const error = mean(pairs.map(([a, b]) => (a.re / Math.sqrt(8) - b.re) ** 2 + (a.im / Math.sqrt(8) - b.im) ** 2));
  // 200 blocks of 12 paths are 4,800 independent real values, which know the error's power to 2.7% a deviation.
  expect(Math.abs(error / power / (0.1188 / (1 - 0.1188)) - 1)).toBeLessThan(3.3 * 0.027);
});

describe('the ofdm scene', () => {
  const context = { carrierHz: 10e9, sampleRateHz: 2e9 };
  const draw = (settings) => ofdm.draw(ofdm.settings.parse(settings), new Random(['scene']), context);
  const user = { name: 'user', positionsM: [[0, 0, 0]] };
  const array = { name: 'array', positionsM: range(4).map((m) => [(m * 0.5 * 299_792_458) / 10e9, 0, 0]) };

  it('squints a receiving array too', () => {
    const renderer = new Renderer(draw({ paths: [{ angleDeg: -40, delaySamples: 2.4 }] }), context);
    const tone = tabulate([1, 8], (n) => turn((3 * n) / 8));
    const window = { to: array, carrierHz: 10e9, startSample: 0, step: 1, samples: 8 };
    const rays = renderer.rays({ from: user, carrierHz: 10e9, periods: [tone] }, window, []);
    const [{ gain }] = renderer.paths(user, array, 10e9, 0);
    for (const m of range(4)) {
      const heard = sum(rays.map(({ response, signal }) => times(valueAt(response, m), valueAt(signal, 0))));
      const expected = times(gain, times(tapsSpectrum(2.4, 3 / 8), turn(0.5 * m * sine(-40) * (1 + 3 / 8 / 5))));
      expectClose(heard, expected, 10);
      expectClose(valueAt(renderer.response(user, array, 10e9, 0.75e9, 0), m), expected, 10);
    }
  });

  it('keeps distinct grid angles and delays, while gains of unit total power fade', () => {
    const scene = draw({ paths: 7, grid: 7, taps: 4 });
    const blocks = range(1000).map((block) => scene.paths(array, user, block));
    const lasting = (paths) => paths.map(({ departure, delayS }) => [departure.azimuthDeg, delayS]);
    expect(lasting(blocks[999])).toEqual(lasting(blocks[0]));
    expect(blocks[0].map(({ departure }) => Math.round(departure.azimuthDeg) + 30).sort((a, b) => a - b)).toEqual(
      range(7).map((i) => 10 * i),
    );
    expect(Math.max(...blocks[0].map(({ delayS }) => delayS * 2e9))).toBeLessThan(3);
    expect(mean(blocks.flat().map(({ gain }) => 7 * powerOf(gain)))).toBeCloseTo(1, 1);
  });

  it.each([
    [{ paths: 9, grid: 8 }, /an angle for each/],
    [{ taps: 2, paths: [{ angleDeg: 0, delaySamples: 1.5 }] }, /taps − 1/],
  ])('refuses %j', (settings, message) => expect(() => draw(settings)).toThrow(message));
});
