/** The frame of a data link: two equal QPSK preambles, then the payload with a QPSK pilot at even intervals. */
import { z } from 'zod';
import { complexArray, range, setValue, tabulate, valueAt, type ComplexVector } from '../../core/arrays.js';
import type { KeyPath } from '../../core/errors.js';
import { RecentValues } from '../../core/memo.js';
import { rootRaisedCosine } from '../../core/signal/pulse.js';
import { Random } from '../../core/signal/random.js';
import { badSetting } from '../../core/validation.js';
import { BITS_PER_SYMBOL, Constellation, MODULATIONS } from './constellation.js';

/** Of both preambles together. */
export const PREAMBLE_SYMBOLS = 64;

/** With fewer, noise alone can pass for a frame. */
const MIN_PILOTS = 64;

export const frameSettings = z.strictObject({
  modulation: z.enum(MODULATIONS).default('16-qam').describe('Of the payload'),
  frameSymbols: z.int().min(256).max(16_384).default(2048).describe('In a frame, with its preambles and pilots'),
  pilotEvery: z.int().min(2).max(32).default(16).describe('Symbols from one pilot to the next'),
  samplesPerSymbol: z.int().min(2).max(16).default(2).describe('The sample rate over the symbol rate'),
  rollOff: z.number().min(0.1).max(1).default(0.3).describe('Of the root-raised-cosine pulse'),
});

export type FrameFormat = z.output<typeof frameSettings>;

export interface Frame {
  /** The preambles and pilots in their places, and 0 in the payload's. */
  readonly known: ComplexVector;
  readonly pilotPlaces: readonly number[];
  readonly payloadPlaces: readonly number[];
}

export function requirePilots({ frameSymbols, pilotEvery }: FrameFormat, at: KeyPath = []): void {
  const least = PREAMBLE_SYMBOLS + MIN_PILOTS * pilotEvery;
  if (frameSymbols >= least) return;
  const problem = `is ${frameSymbols}, which has room for fewer than ${MIN_PILOTS} pilots.`;
  throw badSetting([...at, 'frameSymbols'], problem, `Raise it to ${least}, or lower pilotEvery.`);
}

export function frameOf({ frameSymbols, pilotEvery }: FrameFormat): Frame {
  const { points } = new Constellation('qpsk');
  const random = new Random(['known symbols']);
  const isPilot = (place: number): boolean => (place - PREAMBLE_SYMBOLS + 1) % pilotEvery === 0;
  const body = range(frameSymbols).slice(PREAMBLE_SYMBOLS);
  const pilotPlaces = body.filter(isPilot);
  const known = complexArray([frameSymbols]);
  for (const place of [...range(PREAMBLE_SYMBOLS / 2), ...pilotPlaces])
    setValue(known, place, points[random.integer(4)]);
  known.data.copyWithin(PREAMBLE_SYMBOLS, 0, PREAMBLE_SYMBOLS);
  return { known, pilotPlaces, payloadPlaces: body.filter((place) => !isPilot(place)) };
}

/** Every point equally often, in a fixed random order, so that one frame has the constellation's own statistics. */
export function testPayload(format: FrameFormat): ComplexVector {
  const { points } = new Constellation(format.modulation);
  const random = new Random(['payload']);
  const shuffled = frameOf(format)
    .payloadPlaces.map((_, index) => ({ point: points[index % points.length], order: random.uniform() }))
    .sort((a, b) => a.order - b.order);
  return tabulate([shuffled.length], (index) => shuffled[index].point);
}

/** In bit/s/Hz, if no bit is wrong. */
export function peakEfficiency(format: FrameFormat): number {
  const payloadShare = frameOf(format).payloadPlaces.length / format.frameSymbols;
  return (BITS_PER_SYMBOL[format.modulation] * payloadShare) / (1 + format.rollOff);
}

/** How far the pulse is kept to either side of its peak. The tail beyond is about 50 dB down. */
export function pulseReachSamples({ rollOff, samplesPerSymbol }: FrameFormat): number {
  return Math.ceil(2 + 3 / rollOff) * samplesPerSymbol;
}

const pulses = new RecentValues<string, Float64Array[]>(8);

/** The pulse from −reach to reach samples, delayed by each of so many equal parts of a sample. */
export function pulseBank(format: FrameFormat, phases: number): Float64Array[] {
  const { rollOff, samplesPerSymbol } = format;
  const reach = pulseReachSamples(format);
  return pulses.get(`${rollOff} ${samplesPerSymbol} ${phases}`, () =>
    range(phases).map((phase) =>
      Float64Array.from(range(2 * reach + 1), (tap) =>
        rootRaisedCosine((tap - reach - phase / phases) / samplesPerSymbol, rollOff),
      ),
    ),
  );
}

/** Symbols of unit power as samples of unit power. The pulses wrap round, so that the result loops with no seam. */
export function shapePulses({ shape: [count], data: symbols }: ComplexVector, format: FrameFormat): ComplexVector {
  const [[pulse], reach] = [pulseBank(format, 1), pulseReachSamples(format)];
  const length = count * format.samplesPerSymbol;
  const samples = new Float64Array(2 * length);
  for (let symbol = 0; symbol < count; symbol++) {
    for (let tap = 0; tap < pulse.length; tap++) {
      const at = 2 * ((symbol * format.samplesPerSymbol + tap - reach + length) % length);
      samples[at] += pulse[tap] * symbols[2 * symbol];
      samples[at + 1] += pulse[tap] * symbols[2 * symbol + 1];
    }
  }
  return complexArray([length], samples);
}

/** One frame, to be played in a loop. */
export function modulate(payload: ComplexVector, format: FrameFormat): ComplexVector {
  const { known: symbols, payloadPlaces } = frameOf(format);
  payloadPlaces.forEach((place, index) => setValue(symbols, place, valueAt(payload, index)));
  return shapePulses(symbols, format);
}
