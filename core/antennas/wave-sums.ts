import { complexArray, type ComplexCube, type ComplexMatrix } from '../arrays.js';
import { withScratch } from '../scratch.js';

/** So many numbers of the result are made at a time, and copied out while they are still in the cache. */
const BATCH_NUMBERS = 1 << 15;

/**
 * Σᵢ gains[b][k, i] · responses[b][m, i], as rows k × bands b × elements m.
 *
 * @param responses for each band, the `waveResponses` of a line of two or more elements
 */
export function sumWaves(responses: readonly ComplexMatrix[], gains: readonly ComplexMatrix[]): ComplexCube {
  const [[elements, waves], [rows]] = [responses[0].shape, gains[0].shape];
  const [middle, rowNumbers] = [elements >> 1, 2 * responses.length * elements];
  // Every number is written below, and clearing them first would cost a tenth of the time.
  const numbers = new Float64Array(Buffer.allocUnsafeSlow(8 * rows * rowNumbers).buffer);
  const sums = complexArray([rows, responses.length, elements], numbers);
  const batch = 2 * Math.ceil(BATCH_NUMBERS / rowNumbers / 2);
  withScratch((scratch, kernels) => {
    const bands = responses.map(({ data }, band) => {
      const [powers, atMiddle] = [
        scratch.put(data.subarray(0, 2 * waves * (middle + 1))),
        scratch.put(gains[band].data),
      ];
      kernels.multiplyValues(atMiddle, rows, waves, 1, powers + 16 * waves * middle, 1, 1);
      return { powers, atMiddle };
    });
    const made = scratch.reserve(batch * rowNumbers);
    for (let first = 0; first < rows; first += batch) {
      const count = Math.min(batch, rows - first);
      bands.forEach(({ powers, atMiddle }, band) => {
        const [to, from] = [made + 16 * elements * band, atMiddle + 16 * waves * first];
        kernels.sumWavesBothWays(to, 8 * rowNumbers, from, count, powers, elements, waves);
      });
      sums.data.set(scratch.view(made, count * rowNumbers), first * rowNumbers);
    }
  });
  return sums;
}
