import { slices, tabulate, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { innerProduct } from '../../core/elementwise.js';

/** Random phases favour a given one of two waves by this much about once in seventy times. */
const MIN_LEAD = 3.5;
const MIN_LEAD_PER_PORT = 0.2;

/**
 * Whether a response's phases follow a wave or its mirror image, or undefined if they do not say.
 * Rows are compared each by itself, so that the phases between them do not matter.
 */
export function mirrorsWave(
  response: ComplexMatrix,
  wave: ComplexMatrix,
  mirrored: ComplexMatrix,
): boolean | undefined {
  const [rows, ports] = response.shape;
  const phases = tabulate(response.shape, (at) => {
    const value = valueAt(response, at);
    const size = Math.sqrt(powerOf(value)) || 1;
    return { re: value.re / size, im: value.im / size };
  });
  const agreement = (expected: ComplexMatrix): number => {
    const wanted = slices(expected);
    return slices(phases).reduce((sum, row, index) => sum + powerOf(innerProduct(wanted[index], row)) / ports, 0);
  };
  const lead = agreement(mirrored) - agreement(wave);
  return Math.abs(lead) > Math.max(MIN_LEAD, MIN_LEAD_PER_PORT * rows * ports) ? lead > 0 : undefined;
}
