import { COMPLEX, loadIm, loadRe, plusProduct, zero } from '../exact/complex';
import { REAL, realDot } from '../exact/real';

/**
 * Σ |pᵀ z| / ‖z‖ over the rows z, for each real column p of length × shapes. A register holds two shapes, and `shapes`
 * is a multiple of 4. The sums must start as zeros.
 */
export function sumShapeMatches(sums: usize, p: usize, length: usize, shapes: usize, z: usize, rows: usize): void {
  const bytes = length * COMPLEX, stride = shapes * REAL; // prettier-ignore
  for (const last = z + rows * bytes; z < last; z += bytes) {
    const energy = realDot(z, z, bytes);
    if (energy == 0) continue;
    const unit = f64x2.splat(1 / sqrt(energy));
    for (let shape: usize = 0; shape < stride; shape += 4 * REAL) {
      let re0 = zero(), im0 = zero(), re1 = zero(), im1 = zero(); // prettier-ignore
      for (let value = z, at = p + shape; value < z + bytes; value += COMPLEX, at += stride) {
        const re = loadRe(value), im = loadIm(value), first = v128.load(at), second = v128.load(at, 2 * REAL); // prettier-ignore
        re0 = plusProduct(re0, re, first);
        im0 = plusProduct(im0, im, first);
        re1 = plusProduct(re1, re, second);
        im1 = plusProduct(im1, im, second);
      }
      addMagnitudes(sums + shape, re0, im0, unit);
      addMagnitudes(sums + shape + 2 * REAL, re1, im1, unit);
    }
  }
}

function addMagnitudes(at: usize, re: v128, im: v128, unit: v128): void {
  v128.store(at, plusProduct(v128.load(at), unit, f64x2.sqrt(plusProduct(f64x2.mul(re, re), im, im))));
}
