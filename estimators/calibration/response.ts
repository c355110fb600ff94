import type { ComplexMatrix } from '../../core/arrays.js';

/** What each port of each chain hears of one source, up to one complex factor for the whole array. */
export interface ResponseFit {
  /** chains × ports */
  readonly response: ComplexMatrix;
  /** The mean variance of its values. */
  readonly variance: number;
  /** The shifters turn the phase the other way than their weights say, or the receiver conjugates its samples. */
  readonly lagging: boolean;
}
