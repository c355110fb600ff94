import { complexArray, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import type { Scratch } from '../scratch.js';

export interface StateChoice {
  /** For each element, an index into the states. */
  readonly codes: Int32Array;
  /** C s + d */
  readonly outputs: ComplexVector;
}

/** For elements that each take one of some states: from w to the states s with the largest Re(wᴴ (C s + d)). */
export function placeStateChoice(
  scratch: Scratch,
  { shape: [rows, elements], data }: ComplexMatrix,
  d: ComplexVector,
  states: ComplexVector,
): (w: ComplexVector) => StateChoice {
  const [c, table] = [scratch.put(data), scratch.put(states.data)];
  const [chosen, work] = [scratch.reserve(elements), scratch.reserve(2 * elements)];
  const [weights, outputs] = [scratch.reserve(2 * rows), scratch.reserve(2 * rows)];
  return (w) => {
    scratch.write(weights, w.data);
    scratch.write(outputs, d.data);
    scratch.kernels.chooseStates(chosen, outputs, weights, c, rows, elements, table, states.shape[0], work);
    const codes = new Int32Array(scratch.take(chosen, Math.ceil(elements / 2)).buffer, 0, elements);
    return { codes, outputs: complexArray([rows], scratch.take(outputs, 2 * rows)) };
  };
}
