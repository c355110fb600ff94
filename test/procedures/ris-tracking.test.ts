import { describe, expect, test } from 'vitest';
import { burstLength } from '../../estimators/ris/sync/timing.js';
import { Tracker } from '../../estimators/ris/sync/tracker.js';
import { complexArray, range, stack, tabulate } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { addScaled, energy } from '../../core/elementwise.js';
import { Random } from '../../core/signal/random.js';
import { turn } from '../support/ris-model.js';

const tracking = {
  zcLength: 256,
  cyclicPrefixSamples: 16,
  rollOff: 0.3,
  sampleRateHz: 1e6,
  userShiftsSamples: [0],
  windowSamples: 140,
  trackingSymbols: 4,
  leadSamples: 5,
};
const PERIOD = 272;
const STATES = 24;

/** The looped chirp at any time of the transmitter's clock. */
const chirpAt = (time) => turn(((time % PERIOD) - 144) ** 2 / 512);

/** Bursts in the order reference, state, state, reference..., each state a gain of its own on one path. */
function simulate(seed, changes = {}) {
  const { offset = 0.0123, ppm = 20, noise = 0.05, wanderTurns = 0, gap = 5000, jitter = 3000 } = changes;
  const { stampError = 0, echoFrom = Infinity, level = 1 } = changes;
  const random = new Random(['tracking', seed]);
  const gains = range(STATES).map(() => turn(random.uniform(), random.uniform(0.5, 1.5)));
  const [references, states] = [[], []];
  let [startSample, walk] = [2 ** 33 + random.integer(PERIOD), 0];
  for (const step of range(1.5 * STATES + 1)) {
    startSample += gap + (jitter && random.integer(jitter));
    walk += wanderTurns * random.normal();
    const isReference = step % 3 === 0;
    const gain = isReference ? turn(0.2, level) : gains[states.length];
    const signals = random.complexNormals([1, burstLength(tracking)], noise);
    const echo = step >= echoFrom ? 0.95 : 0;
    range(signals.shape[1]).forEach((n) => {
      const time = (startSample - 2 ** 33 + n) * (1 + ppm / 1e6) + 77.3;
      const carrier = times(gain, turn(offset * time + walk));
      const [own, late] = [chirpAt(time), chirpAt(time - 4)].map((value) => times(value, carrier));
      signals.data[2 * n] += own.re + echo * late.re;
      signals.data[2 * n + 1] += own.im + echo * late.im;
    });
    const stamp = startSample + Math.round(stampError * random.normal());
    (isReference ? references : states).push({ signals, startSample: stamp });
  }
  return { references, states, gains };
}

/** The share of the aligned windows' energy that is not one common waveform times each state's true gain. */
function incoherence({ references, states, gains }) {
  const windows = new Tracker(references, tracking).align(states, references).map(({ samples }) => samples);
  const common = complexArray(windows[0].shape);
  windows.forEach((window, k) => addScaled(common, window, { re: gains[k].re, im: -gains[k].im }));
  return 1 - energy(common) / (energy(tabulate([STATES], (k) => gains[k])) * energy(stack(windows)));
}

describe('tracking a free-running transmitter', () => {
  // Averaging four symbols leaves a noise of 0.05 / 4 beside a mean power of 1.08.
  const NOISE_SHARE = 0.0116;

  test.each([
    ['an offset of over three turns a symbol', {}],
    ['a negative offset and a slow clock', { offset: -0.02, ppm: -100 }],
    ['steps without jitter', { jitter: 0, gap: 20 * PERIOD }],
    ['gaps of 300 symbols', { gap: 80_000, jitter: 20_000, ppm: 2 }],
  ])('leaves only noise under %s', (_, changes) => {
    for (const seed of range(3)) expect(incoherence(simulate(seed, changes))).toBeLessThan(1.2 * NOISE_SHARE);
  });

  test('follows a wandering phase to within what a Brownian bridge leaves', () => {
    const bridge = (2 / 3) * (2 * Math.PI * 0.03) ** 2;
    expect(incoherence(simulate(1, { wanderTurns: 0.03 }))).toBeLessThan(NOISE_SHARE + 1.5 * bridge);
  });

  test.each([
    ['phase wanders', { wanderTurns: 0.15 }, 'NOT_COHERENT', /phase wanders by \d+°/],
    ['time stamps are rough', { stampError: 3 }, 'NOT_COHERENT', /stray from that by/],
    ['room changes', { echoFrom: 3 }, 'NOT_COHERENT', /Keep the room still/],
    ['pilot is missing', { level: 0 }, 'LOCK_LOST', /No pilot stands above the noise/],
    ['offset has an alias', { jitter: 0, gap: 400 * PERIOD, ppm: 0 }, 'LOCK_LOST', /Two carrier offsets/],
  ])('refuses a rig whose %s', (_, changes, code, message) => {
    const { references } = simulate(1, changes);
    const refusal = expect.objectContaining({ code, message: expect.stringMatching(message) });
    expect(() => new Tracker(references, tracking)).toThrow(refusal);
  });
});
