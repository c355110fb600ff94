/** Bursts that start anywhere in the pilot, made here from whole-sample delays. */
import { expect, it } from 'vitest';
import { complexArray, range, tabulate, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { addScaled, energy, subtract } from '../../core/elementwise.js';
import { phasor } from '../../core/portable-math.js';
import { Random } from '../../core/signal/random.js';
import { pilotSymbol } from '../../estimators/ris/sync/symbols.js';
import { burstLength } from '../../estimators/ris/sync/timing.js';
import { UntimedTracker } from '../../estimators/ris/sync/untimed.js';

const TRACKING = {
  ...{ zcLength: 240, cyclicPrefixSamples: 16, windowSamples: 128, rollOff: 0.2, sampleRateHz: 1e6 },
  ...{ userShiftsSamples: [0], trackingSymbols: 2, leadSamples: 5 },
};
const PILOT = pilotSymbol(TRACKING, 0);
const [PERIOD, LENGTH] = [256, burstLength(TRACKING)];

/** @param taps by delay in samples */
function burstOf(taps, start, noise, random) {
  const signals = tabulate([1, LENGTH], () => ({ re: noise * random.normal(), im: noise * random.normal() }));
  for (const [delay, gain] of Object.entries(taps)) {
    const path = tabulate([1, LENGTH], (n) => valueAt(PILOT, (n + start - Number(delay) + PERIOD) % PERIOD));
    addScaled(signals, path, gain);
  }
  return { signals, startSample: 0 };
}

/** Aligns bursts of random gains, and gives the power of the worst window's error. */
function worstError(channel, { noise = 0.05, turnsOf = () => 0, seed = 0 } = {}) {
  const random = new Random(['untimed', seed]);
  const draw = () => channel(() => valueAt(random.complexNormals([1]), 0));
  const record = (taps) => {
    const turn = phasor(turnsOf(random));
    const turned = Object.fromEntries(Object.entries(taps).map(([delay, gain]) => [delay, times(gain, turn)]));
    return burstOf(turned, random.integer(PERIOD), noise, random);
  };
  const [channels, reference] = [range(48).map(draw), draw()];
  const training = channels.map(record);
  const windows = new UntimedTracker(
    training,
    range(24).map(() => record(reference)),
    TRACKING,
  ).align(training);
  const errorsAt = (origin) =>
    channels.map((taps, i) => energy(subtract(windows[i].samples, windowOf(taps, origin))) / 128);
  // Delays may count from any one lag, so long as all windows share it.
  return Math.min(...range(4).map((origin) => Math.max(...errorsAt(origin))));
}

/** Chirps exp(jπ (n − τ)² / Z), moved to the lead by the phase ramp that moves one with no delay. */
function windowOf(taps, origin) {
  const window = complexArray([1, 128]);
  for (const [delay, gain] of Object.entries(taps)) {
    const turnsAt = (n) => ((n - delay + origin) ** 2 - 2 * 5 * n + 5 ** 2) / (2 * 240);
    addScaled(
      window,
      tabulate([1, 128], (i) => phasor(turnsAt(i - 64))),
      gain,
    );
  }
  return window;
}

const steady = (re) => ({ re, im: 0 });

it.each([
  ['a leakage that is stronger than the surface', (gain) => ({ 0: steady(3), 2: gain() })],
  ['a leakage that some patterns exceed', (gain) => ({ 0: steady(1), 3: gain() })],
  ['a leakage that most patterns exceed', (gain) => ({ 0: steady(0.4), 3: gain() })],
  ['one path by the surface, and nothing else', (gain) => ({ 0: gain() })],
])('times every capture by %s', (_, channel) => {
  for (const seed of range(4)) expect(worstError(channel, { seed })).toBeLessThan(0.01);
});

it('refuses a signal whose delay follows the pattern, with no steady part', () => {
  const channel = (gain) => ({ [gain().re > 0 ? 0 : 3]: gain(), ...(gain().re > 0 && { 0: gain(), 3: gain() }) });
  expect(() => worstError(channel)).toThrow(/fits two starts equally well.*surface-search/s);
});

it('refuses a wander of 6° where the leakage is 20 dB above the surface, and accepts it where they are equal', () => {
  const turnsOf = (random) => (6 / 360) * random.normal();
  expect(() => worstError((gain) => ({ 0: steady(10), 2: gain() }), { turnsOf })).toThrow(/reference state changed/);
  expect(worstError((gain) => ({ 0: steady(1), 2: gain() }), { turnsOf })).toBeLessThan(0.3);
});

it('loses lock on noise', () => {
  expect(() => worstError((gain) => ({ 0: gain() }), { noise: 20 })).toThrow(
    expect.objectContaining({ code: 'LOCK_LOST' }),
  );
});
