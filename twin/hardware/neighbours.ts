/**
 * Coupling between a surface's neighbours: Γₙ′ = Γₙ − ½ Σₘ c (Γₙ − Γₘ)², over the four elements m beside n.
 * One bounce between two elements adds c Γₙ Γₘ. This is that term, less what the states already hold: they are measured
 * among neighbours of their own kind, so a uniform pattern reflects just what they say.
 */
import { z } from 'zod';
import { dbToAmplitude, phasor } from '../../core/portable-math.js';

const coefficient = z.strictObject({ gainDb: z.number().min(-400).max(60), phaseDeg: z.number().default(0) });

export const neighbourCouplingSchema = z.strictObject({ row: coefficient.optional(), column: coefficient.optional() });

export type NeighbourCoupling = z.output<typeof neighbourCouplingSchema>;

/** @param own what each element would reflect alone, row by row, with the parts side by side */
export function withNeighbours(own: Float64Array, columns: number, { row, column }: NeighbourCoupling): Float64Array {
  const coupled = own.slice();
  for (const [coupling, step] of [
    [columns > 1 ? row : undefined, 1],
    [column, columns],
  ] as const) {
    if (!coupling) continue;
    const c = phasor(coupling.phaseDeg / 360, dbToAmplitude(coupling.gainDb) / 2);
    for (let n = 0, m = 2 * step; m < own.length; n += 2, m += 2) {
      if (step < columns && m % (2 * columns) === 0) continue; // the end of a row
      const x = own[n] - own[m];
      const y = own[n + 1] - own[m + 1];
      const re = c.re * (x * x - y * y) - c.im * 2 * x * y;
      const im = c.im * (x * x - y * y) + c.re * 2 * x * y;
      coupled[n] -= re;
      coupled[n + 1] -= im;
      coupled[m] -= re;
      coupled[m + 1] -= im;
    }
  }
  return coupled;
}
