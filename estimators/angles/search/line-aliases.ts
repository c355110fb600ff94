/** A line array sees only the phase from one element to the next, `spacing · sin θ` turns, and only modulo a turn. */
import { range } from '../../../core/arrays.js';
import { sinTurns } from '../../../core/portable-math.js';
import type { FieldOfView } from '../settings.js';

/** Lets a phase that is out of range only by rounding count as on the edge. */
const EDGE_TURNS = 1e-12;

export function turnsOf(angleDeg: number, spacing: number): number {
  return spacing * sinTurns(angleDeg / 360);
}

/** Every angle in range that has this phase step. The one whose sine is nearest the middle of the range is first. */
export function anglesOf(turns: number, { spacing, rangeDeg }: FieldOfView): number[] {
  const [low, high] = rangeDeg.map((edgeDeg) => turnsOf(edgeDeg, spacing));
  const first = Math.ceil(low - EDGE_TURNS - turns);
  const last = Math.floor(high + EDGE_TURNS - turns);
  const offCentre = (alias: number): number => Math.abs(alias - (low + high) / 2);
  return range(last - first + 1)
    .map((k) => Math.min(Math.max(turns + first + k, low), high))
    .sort((a, b) => offCentre(a) - offCentre(b))
    .map((alias) => (Math.asin(alias / spacing) * 180) / Math.PI);
}

/** The shortest way round the circle from one phase to another. */
export function turnsBetween(a: number, b: number): number {
  return Math.abs(a - b - Math.round(a - b));
}
