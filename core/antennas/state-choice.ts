import { complexArray, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { withScratch } from '../scratch.js';

export interface StateChoice {
  /** For each element, an index into the states. */
  readonly codes: Int32Array;
  /** C s + d */
  readonly outputs: ComplexVector;
}

/**
 * For elements that each take one of some states. Until `work` returns, `choose` goes from any w to the states s with
 * the largest Re(wᴴ (C s + d)).
 */
export function withStateChoice<Result>(
  { shape: [rows, elements], data }: ComplexMatrix,
  d: ComplexVector,
  states: ComplexVector,
  work: (choose: (w: ComplexVector) => StateChoice) => Result,
): Result {
  return withScratch((scratch, kernels) => {
    const [c, table] = [scratch.put(data), scratch.put(states.data)];
    const [chosen, spare] = [scratch.reserve(elements), scratch.reserve(2 * (elements + 1))];
    const [weights, outputs] = [scratch.reserve(2 * rows), scratch.reserve(2 * rows)];
    return work((w) => {
      scratch.write(weights, w.data);
      scratch.write(outputs, d.data);
      kernels.chooseStates(chosen, outputs, weights, c, rows, elements, table, states.shape[0], spare);
      const codes = new Int32Array(scratch.take(chosen, Math.ceil(elements / 2)).buffer, 0, elements);
      return { codes, outputs: complexArray([rows], scratch.take(outputs, 2 * rows)) };
    });
  });
}
