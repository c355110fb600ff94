/** On a planar array a quadratic form is a Fourier series in the two phase steps, so its slopes have a closed form. */
import type { ComplexVector } from '../../../core/arrays.js';
import { unitVector } from '../../../core/antennas/geometry.js';
import { planarFormSlopes } from '../../../core/antennas/planar-form.js';
import { directionOf } from '../../../core/antennas/pose.js';
import type { UniformArray } from '../arrays/array-model.js';
import type { Place } from '../arrays/region.js';

export interface Peak {
  readonly place: Place;
  readonly cost: number;
}

/** Both in beamwidths. A longer step could leap to another lobe, and the step after a shorter one is lost in rounding. */
const MAX_STEP = 0.3;
const MIN_STEP = 1e-7;
const MAX_STEPS = 8;
/** Nearer the array's own plane than this cosine, a peak may be only the flank of one that no wave has. */
const MIN_DEPTH = 0.05;

/**
 * The minimum of sign · aᴴ X a near a start, by plain Newton steps. Undefined unless they go straight there.
 *
 * @param sums the `lagSums` of X
 */
export function planarMinimum(sums: ComplexVector, array: UniformArray, start: Place, sign: number): Peak | undefined {
  const { rows, columns, spacing } = array;
  const from = unitVector(start);
  let [u, v] = [spacing[0] * from[0], spacing[1] * from[1]];
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const { value, byU, byV, byUU, byUV, byVV } = planarFormSlopes(sums, array, u, v);
    const determinant = byUU * byVV - byUV * byUV;
    if (!(sign * byUU > 0 && determinant > 0)) return undefined;
    const [alongU, alongV] = [(byUV * byV - byVV * byU) / determinant, (byUV * byU - byUU * byV) / determinant];
    const length = Math.max(Math.abs(alongU) * columns, Math.abs(alongV) * rows);
    if (!(length < MAX_STEP)) return undefined;
    u += alongU;
    v += alongV;
    if (length > MIN_STEP) continue;
    const [x, y] = [u / spacing[0], v / spacing[1]];
    const depth = Math.sqrt(1 - x * x - y * y);
    if (!(depth > MIN_DEPTH)) return undefined;
    return { place: { ...directionOf([x, y, from[2] < 0 ? -depth : depth]), inverseRange: 0 }, cost: sign * value };
  }
  return undefined;
}
