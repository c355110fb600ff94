import { range } from '../../core/arrays.js';

const FLOOR_DB = 40;

/** The twin measures one power. A spectrum analyser shows it at the centre of its trace, above a flat floor. */
export function traceAbout(peakDbm: number, points: number): number[] {
  return range(points).map((point) => peakDbm - (point === points >> 1 ? 0 : FLOOR_DB));
}
