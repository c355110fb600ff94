/** A real symmetric A as unit · Q T Qᵀ, with T tridiagonal and Q a product of reflections I − v vᵀ, ‖v‖² = 2. */
import { plusProduct, sumOfLanes, zero } from '../exact/complex';
import { addRealScaled, get, REAL, realDot, rescale, set, toUnitScale } from '../exact/real';

/**
 * Reads the lower triangle, clears one row after another from the last, and gives the unit. Each row is left with its
 * reflector.
 *
 * @param work room for a row
 */
export function reduceSymmetric(a: usize, size: i32, diagonal: usize, off: usize, work: usize): f64 {
  const stride = <usize>size * REAL;
  const unit = toUnitScale(a, <usize>size * stride);
  for (let i = size - 1; i >= 0; i--) {
    const row = a + <usize>i * stride, bytes = <usize>i * REAL; // prettier-ignore
    set(diagonal, i, get(row, i));
    if (i == 0) break;
    const norm = sqrt(realDot(row, row, bytes));
    if (norm < f64.EPSILON * f64.EPSILON) {
      set(off, i - 1, 0);
      memory.fill(row, 0, bytes);
      continue;
    }
    const head = get(row, i - 1);
    const kept = -copysign(norm, head); // reflecting away from the row's own sign avoids cancellation
    set(off, i - 1, kept);
    set(row, i - 1, head - kept);
    rescale(row, bytes, 1 / sqrt(norm * abs(head - kept)));
    set(row, i, 0);
    reflectLeadingBlock(a, stride, row, bytes, work);
  }
  return unit;
}

/**
 * B ← B − v wᵀ − w vᵀ, with w = B v − (vᵀ B v / 2) v, on the lower triangle of the leading block B. Two rows at a time
 * share their loads. An odd last row is paired with the one below B, which the zeros that pad v and w leave as it is.
 */
function reflectLeadingBlock(a: usize, stride: usize, v: usize, bytes: usize, w: usize): void {
  for (let i: usize = 0, upper = a; i < bytes; i += 2 * REAL, upper += 2 * stride) {
    const lower = upper + stride, v0 = v128.load64_splat(v + i), v1 = v128.load64_splat(v + i, REAL); // prettier-ignore
    let sum0 = zero(), sum1 = zero(); // prettier-ignore
    for (let j: usize = 0; j < i; j += 2 * REAL) {
      const b0 = v128.load(upper + j), b1 = v128.load(lower + j), vj = v128.load(v + j); // prettier-ignore
      sum0 = plusProduct(sum0, b0, vj);
      sum1 = plusProduct(sum1, b1, vj);
      v128.store(w + j, plusProduct(plusProduct(v128.load(w + j), b0, v0), b1, v1));
    }
    const corner = plusProduct(
      f64x2.mul(f64x2(load<f64>(upper + i), load<f64>(lower + i)), v0),
      v128.load(lower + i),
      v1,
    );
    v128.store(w + i, f64x2.add(corner, f64x2(sumOfLanes(sum0), sumOfLanes(sum1))));
  }
  store<f64>(w + bytes, 0);
  addRealScaled(w, v, bytes, -realDot(v, w, bytes) / 2);
  for (let i: usize = 0, upper = a; i < bytes; i += 2 * REAL, upper += 2 * stride) {
    const lower = upper + stride, v0 = v128.load64_splat(v + i), v1 = v128.load64_splat(v + i, REAL); // prettier-ignore
    const w0 = v128.load64_splat(w + i), w1 = v128.load64_splat(w + i, REAL); // prettier-ignore
    for (let j: usize = 0; j <= i; j += 2 * REAL) {
      const vj = v128.load(v + j), wj = v128.load(w + j); // prettier-ignore
      v128.store(upper + j, f64x2.sub(v128.load(upper + j), plusProduct(f64x2.mul(v0, wj), w0, vj)));
      v128.store(lower + j, f64x2.sub(v128.load(lower + j), plusProduct(f64x2.mul(v1, wj), w1, vj)));
    }
  }
}

/** Turns `count` eigenvectors of T, each a row, into those of A. */
export function undoSymmetricReduction(vectors: usize, count: usize, reduced: usize, size: usize): void {
  const stride = size * REAL;
  for (let i: usize = 1; i < size; i++) {
    const v = reduced + i * stride, bytes = i * REAL; // prettier-ignore
    for (let x = vectors; x < vectors + count * stride; x += stride) addRealScaled(x, v, bytes, -realDot(v, x, bytes));
  }
}
