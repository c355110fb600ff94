/** An antenna's gain in every direction, as a file gives it. */
import type { Contents } from '../contents.js';

/** Stands for no radiation, since JSON has no −∞. */
export const NULL_DBI = -300;

/** That is bridged to close a turn. With a wider one, the file holds cuts and no whole pattern. */
const MAX_GAP_DEG = 45;

/** Gains on a grid of θ, from the pole, and φ. Outside the grid nothing is radiated. */
export interface PatternGrid {
  readonly kind: 'grid';
  /** `face`: θ counts from boresight, and φ from the array's x to its y. `up`: θ from above, and φ is the azimuth. */
  readonly pole: 'face' | 'up';
  /** Both ascend. */
  readonly thetasDeg: readonly number[];
  readonly phisDeg: readonly number[];
  /** With φ changing fastest. */
  readonly gainsDbi: readonly number[];
}

/** Once round: the angles ascend, and the last is the first plus 360°. */
export interface PatternCut {
  readonly anglesDeg: readonly number[];
  readonly lossesDb: readonly number[];
}

export interface PatternCuts {
  readonly kind: 'cuts';
  readonly gainDbi: number;
  /** Clockwise from boresight, seen from above. */
  readonly horizontal: PatternCut;
  /** Downwards from boresight. */
  readonly vertical: PatternCut;
}

export type MeasuredPattern = PatternGrid | PatternCuts;

export interface PatternAtFrequency {
  /** Where the file says. */
  readonly frequencyHz?: number;
  readonly pattern: MeasuredPattern;
  /** rE_θ and rE_φ at θ = φ = 0, each as real and imaginary part. Only a field solver's file has them. */
  readonly poleFieldV?: readonly number[];
}

export interface PatternFile {
  readonly format: string;
  /** Whether the gains come from fields, and assume an incident power of 1 W. */
  readonly fromFields?: boolean;
  readonly patterns: readonly PatternAtFrequency[];
}

export function peakDbi(pattern: MeasuredPattern): number {
  return pattern.kind === 'cuts' ? pattern.gainDbi : pattern.gainsDbi.reduce((a, b) => Math.max(a, b));
}

/** Whether only one usual step is left between the last angle and the first one, a turn later. */
function closesTurn(anglesDeg: readonly number[], turnDeg: number): boolean {
  const stepDeg = anglesDeg.slice(1).reduce((widest, angle, index) => Math.max(widest, angle - anglesDeg[index]), 0);
  return anglesDeg[0] + turnDeg - anglesDeg[anglesDeg.length - 1] <= Math.min(stepDeg, MAX_GAP_DEG) + 1e-6;
}

/** Adds the column of φ at which a grid meets itself, where the file leaves it out. */
export function closedGrid(grid: PatternGrid, file: Contents): PatternGrid {
  const { pole, thetasDeg, phisDeg, gainsDbi } = grid;
  const [first, last] = [phisDeg[0], phisDeg[phisDeg.length - 1]];
  if (last - first >= 360) return grid;
  const rows = thetasDeg.map((_, row) => gainsDbi.slice(row * phisDeg.length, (row + 1) * phisDeg.length));
  const closed = (turnDeg: number, next: (row: number) => number): PatternGrid => ({
    ...grid,
    phisDeg: [...phisDeg, first + turnDeg],
    gainsDbi: rows.flatMap((gains, row) => [...gains, rows[next(row)][0]]),
  });
  if (closesTurn(phisDeg, 360)) return closed(360, (row) => row);
  if (pole === 'up') return grid;
  // With θ on both sides of the pole, half a turn of φ reaches every direction.
  const isTwoSided = thetasDeg.every((theta, row) => Math.abs(theta + thetasDeg[rows.length - 1 - row]) < 1e-6);
  if (isTwoSided && last - first >= 180) return grid;
  if (isTwoSided && closesTurn(phisDeg, 180)) return closed(180, (row) => rows.length - 1 - row);
  const problem = `covers φ only from ${first}° to ${last}°, which is not all the way round.`;
  throw file.refusal('BAD_SHAPE', problem, 'Export φ from 0° to 360°. A cut or two do not give a whole pattern.');
}
