import { COMPLEX, loadIm, loadRe, plusProduct, timesJ, zero } from '../exact/complex';

/**
 * Σᵢ gᵢ zᵢᵈ for each row g, where |z| = 1, at each element's distance d from the middle one. The sums over cosines and
 * over sines serve both signs of d, which halves the work.
 *
 * @param to the first row's sums; the rows lie `outStride` apart
 * @param powers zᵈ, with a row for each d from 0 to `elements` / 2, which is at least 1
 */
export function sumWavesBothWays(
  to: usize,
  outStride: usize,
  gains: usize,
  rows: usize,
  powers: usize,
  elements: usize,
  waves: usize,
): void {
  const stride = waves * COMPLEX, reach = elements / 2, middle = to + reach * COMPLEX; // prettier-ignore
  // An odd last row is paired with itself, and an odd last d with the one before.
  for (let row: usize = 0; row < rows; row += 2) {
    const upperGains = gains + row * stride, lowerGains = gains + min(row + 1, rows - 1) * stride; // prettier-ignore
    const upperOut = middle + row * outStride, lowerOut = middle + min(row + 1, rows - 1) * outStride; // prettier-ignore
    for (let step: usize = 0; step <= reach; step += 2) {
      const d = min(step, reach - 1), near = powers + d * stride, far = near + stride; // prettier-ignore
      let cos00 = zero(), sin00 = zero(), cos01 = zero(), sin01 = zero(); // prettier-ignore
      let cos10 = zero(), sin10 = zero(), cos11 = zero(), sin11 = zero(); // prettier-ignore
      for (let i: usize = 0; i < stride; i += COMPLEX) {
        const upper = v128.load(upperGains + i), lower = v128.load(lowerGains + i); // prettier-ignore
        let part = loadRe(near + i);
        cos00 = plusProduct(cos00, part, upper);
        cos10 = plusProduct(cos10, part, lower);
        part = loadIm(near + i);
        sin00 = plusProduct(sin00, part, upper);
        sin10 = plusProduct(sin10, part, lower);
        part = loadRe(far + i);
        cos01 = plusProduct(cos01, part, upper);
        cos11 = plusProduct(cos11, part, lower);
        part = loadIm(far + i);
        sin01 = plusProduct(sin01, part, upper);
        sin11 = plusProduct(sin11, part, lower);
      }
      storeBothWays(upperOut, d, cos00, sin00, true);
      storeBothWays(upperOut, d + 1, cos01, sin01, reach + d + 1 < elements);
      storeBothWays(lowerOut, d, cos10, sin10, true);
      storeBothWays(lowerOut, d + 1, cos11, sin11, reach + d + 1 < elements);
    }
  }
}

function storeBothWays(middle: usize, d: usize, byCos: v128, bySin: v128, hasUpper: bool): void {
  const turned = timesJ(bySin);
  v128.store(middle - d * COMPLEX, f64x2.sub(byCos, turned));
  if (hasUpper) v128.store(middle + d * COMPLEX, f64x2.add(byCos, turned));
}
