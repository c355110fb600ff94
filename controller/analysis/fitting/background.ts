/** What one position adds to the surface's field: a background, and with complex readings a phase of its own. */
import { range } from '../../../core/arrays.js';
import { times, type Complex } from '../../../core/complex.js';
import { phaseTurns, phasor } from '../../../core/portable-math.js';

const STARTING_PHASES = 6;
const STEPS = 8;
/** Of the readings' mean size. */
const LONGEST_STEP = 0.6;

/** reading = exp(j 2π · turns) · (the surface's field + `field`) */
export interface Background {
  readonly field: Complex;
  readonly turns: number;
}

export const NO_BACKGROUND: Background = { field: { re: 0, im: 0 }, turns: 0 };

export function meanOf(values: readonly Complex[]): Complex {
  let [re, im] = [0, 0];
  for (const value of values) [re, im] = [re + value.re, im + value.im];
  return { re: re / values.length, im: im / values.length };
}

/** The least-squares answer, in closed form. */
export function backgroundOfPhasors(fields: readonly Complex[], readings: readonly Complex[]): Background {
  const [field, reading] = [meanOf(fields), meanOf(readings)];
  const turns = phaseTurns(
    meanOf(fields.map(({ re, im }, i) => times(readings[i], { re: re - field.re, im: field.im - im }))),
  );
  const turned = times(reading, phasor(-turns));
  return { field: { re: turned.re - field.re, im: turned.im - field.im }, turns };
}

/** The b that best gives |field + b| = size. There are several minima, so Gauss-Newton starts from several phases. */
export function backgroundOfSizes(fields: readonly Complex[], readings: readonly Complex[]): Background {
  const [centre, level] = [meanOf(fields), meanOf(readings).re];
  const descents = range(STARTING_PHASES).map((start) => {
    const { re, im } = phasor(start / STARTING_PHASES, level);
    return descend(fields, readings, { re: re - centre.re, im: im - centre.im }, LONGEST_STEP * level);
  });
  return { field: descents.reduce((best, next) => (next.cost < best.cost ? next : best)).field, turns: 0 };
}

function descend(
  fields: readonly Complex[],
  readings: readonly Complex[],
  { re, im }: Complex,
  longest: number,
): { field: Complex; cost: number } {
  for (let step = 0; ; step++) {
    // The 2 × 2 normal equations, damped a little: where the background is strong, its phase hardly matters.
    let [xx, xy, yy, xe, ye, cost] = [0.02, 0, 0.02, 0, 0, 0];
    for (let i = 0; i < fields.length; i++) {
      const x = fields[i].re + re;
      const y = fields[i].im + im;
      const size = Math.sqrt(x * x + y * y) + Number.MIN_VALUE;
      const error = readings[i].re - size;
      const u = x / size;
      const v = y / size;
      xx += u * u;
      xy += u * v;
      yy += v * v;
      xe += u * error;
      ye += v * error;
      cost += error * error;
    }
    if (step === STEPS) return { field: { re, im }, cost };
    const determinant = xx * yy - xy * xy;
    const [dx, dy] = [(yy * xe - xy * ye) / determinant, (xx * ye - xy * xe) / determinant];
    const share = Math.min(1, longest / (Math.sqrt(dx * dx + dy * dy) + Number.MIN_VALUE));
    re += share * dx;
    im += share * dy;
  }
}
