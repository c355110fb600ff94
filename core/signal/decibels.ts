import { dbToPower } from '../portable-math.js';
import { withScratch } from '../scratch.js';

const MIN_NORMAL_NUMBER = 2 ** -1022;
const DB_PER_NEPER = 10 * Math.LOG10E;
/** Levels are tabulated this far to either side of the reference. */
const MAX_TENTHS_DB = 2000;

let edgesOfTenths: Float64Array | undefined;

/** Replaces each power by sign · 10 log₁₀(power / reference). None counts as less than the positive `floor`. */
export function toDecibels(powers: Float64Array, reference: number, floor: number, sign: number): void {
  const least = Math.max(floor, MIN_NORMAL_NUMBER);
  withScratch((scratch, kernels) => {
    const levels = scratch.put(powers, powers.length + 1);
    kernels.toLevels(levels, powers.length, Math.max(reference, least), least, sign * DB_PER_NEPER);
    powers.set(scratch.view(levels, powers.length));
  });
}

/** As `toDecibels`, but to 0.1 dB. It takes a logarithm only where a level differs from the last. */
export function roundToDecibels(powers: Float64Array, reference: number, floor: number, sign: number): void {
  const edges = (edgesOfTenths ??= Float64Array.from({ length: 2 * MAX_TENTHS_DB + 2 }, (_, i) =>
    dbToPower((i - MAX_TENTHS_DB - 0.5) / 10),
  ));
  const unit = Math.max(reference, floor);
  for (let i = 0, low = 0, high = 0, levelDb = 0; i < powers.length; i++) {
    const power = powers[i];
    if (!(power >= low && power < high)) {
      const tenths = Math.floor(10 * DB_PER_NEPER * Math.log(Math.max(power, floor) / unit) + 0.5);
      const isTabulated = Math.abs(tenths) <= MAX_TENTHS_DB;
      low = isTabulated ? unit * edges[MAX_TENTHS_DB + tenths] : 0;
      high = isTabulated ? unit * edges[MAX_TENTHS_DB + tenths + 1] : 0;
      levelDb = 0 + (sign * tenths) / 10;
    }
    powers[i] = levelDb;
  }
}
