/** A real phase shifter's codes are neither evenly spaced nor equally lossy, and may not reach every phase. */
import { z } from 'zod';
import { range } from '../../core/arrays.js';
import { times, type Complex } from '../../core/complex.js';
import { byContent } from '../../core/memo.js';
import { phasor, phaseTurns } from '../../core/portable-math.js';
import { namedBy } from '../../core/validation.js';

/** A beam's phase as a whole is free, and some choices avoid the table's gaps and dips better than others. */
const COMMON_PHASES = 16;
const PHASE_BINS = 1440;

export const codeTableSchema = namedBy(
  'files',
  z.strictObject({
    files: z
      .string()
      .regex(/^[^*]*\*[^*/\\]*$/, 'Put one * where the file names have their number, such as shifter/V*.s2p.')
      .describe('Touchstone files, with * for the number in each name: its code, or its control value'),
    control: z
      .tuple([z.number(), z.number()])
      .optional()
      .describe('The control values of the first and the last code; those between are interpolated'),
    parameter: z
      .enum(['s11', 's21'])
      .optional()
      .describe("Which holds a surface's reflection, where its files have two ports"),
  }),
);

export type CodeTable = z.output<typeof codeTableSchema>;

/** What each code multiplies the signal by, with real and imaginary parts side by side. */
export type PhaseStates = readonly number[];

const along = (states: PhaseStates, code: number, { re, im }: Complex): number =>
  re * states[2 * code] + im * states[2 * code + 1];

/** For each phase, the code that adds most along it. */
const bestCodesOf = byContent((states: PhaseStates): number[] => {
  const codes = range(states.length / 2);
  return range(PHASE_BINS).map((bin) => {
    const direction = phasor(bin / PHASE_BINS);
    return codes.reduce((a, b) => (along(states, b, direction) > along(states, a, direction) ? b : a));
  });
});

/** The codes that give the strongest beam of the wanted shape. */
export function strongestCodes(states: PhaseStates, wanted: readonly Complex[]): number[] {
  const best = bestCodesOf(states);
  const bins = wanted.map((weight) => Math.round(phaseTurns(weight) * PHASE_BINS) + PHASE_BINS);
  const candidates = range(COMMON_PHASES).map((step) => {
    const codes = bins.map((bin) => best[(bin + (step * PHASE_BINS) / COMMON_PHASES) % PHASE_BINS]);
    const turn = phasor(step / COMMON_PHASES);
    return {
      codes,
      field: codes.reduce((sum, code, index) => sum + along(states, code, times(wanted[index], turn)), 0),
    };
  });
  return candidates.reduce((a, b) => (b.field > a.field ? b : a)).codes;
}
