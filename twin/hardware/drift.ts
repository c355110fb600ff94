/** How the phases of an array's chains move during a campaign. Runs stand in for time, so that each is still its own. */
import { z } from 'zod';
import type { KeyPath } from '../../core/errors.js';
import { badSetting, oneOrMore } from '../../core/validation.js';

const byChain = oneOrMore(z.number());

export const driftSchema = z.strictObject({
  driftDegPerRun: byChain.default([]).describe('Phase that each run adds: one value, or one for each chain'),
  phaseJump: z
    .strictObject({ atRun: z.int().min(0), phaseDeg: byChain })
    .optional()
    .describe('From run `atRun` on, counted from 0, `phaseDeg` is added: one value, or one for each chain'),
});

type Drift = z.output<typeof driftSchema>;

const ofChain = (values: readonly number[], chain: number): number => values.at(values.length > 1 ? chain : 0) ?? 0;

export function driftDeg({ driftDegPerRun, phaseJump }: Drift, chain: number, ordinal: number): number {
  const jumpDeg = phaseJump && ordinal >= phaseJump.atRun ? ofChain(phaseJump.phaseDeg, chain) : 0;
  return ordinal * ofChain(driftDegPerRun, chain) + jumpDeg;
}

export function checkDrift({ driftDegPerRun, phaseJump }: Drift, chains: number, path: KeyPath): void {
  for (const [key, { length }] of Object.entries({ driftDegPerRun, phaseJump: phaseJump?.phaseDeg ?? [] })) {
    if (length <= 1 || length === chains) continue;
    throw badSetting(
      [...path, key],
      `has ${length} values.`,
      `Give one, or one for each of this array's ${chains} chains.`,
    );
  }
}
