import { COMPLEX, conjugate, dot, powerOf, realPart, scaled, times } from '../exact/complex';

/** Turns the lower triangle of a Hermitian A into L with L Lᴴ = A. False if A is not positive definite. */
export function factorCholesky(a: usize, size: usize): bool {
  const stride = size * COMPLEX;
  for (let j: usize = 0; j < size; j++) {
    const row = a + j * stride, known = j * COMPLEX; // prettier-ignore
    const given = load<f64>(row + known);
    const left = given - realPart(dot(row, row, known, -1));
    if (!(left > <f64>size * f64.EPSILON * abs(given))) return false;
    memory.fill(row + known, 0, stride - known);
    store<f64>(row + known, sqrt(left));
    const reciprocal = 1 / sqrt(left);
    for (let below = row + stride; below < a + size * stride; below += stride) {
      v128.store(below + known, scaled(f64x2.sub(v128.load(below + known), dot(row, below, known, -1)), reciprocal));
    }
  }
  return true;
}

/** Replaces each of `count` rows x by T⁻¹ x. Only one triangle of T is read. */
export function solveTriangular(x: usize, count: usize, t: usize, size: usize, lower: bool): void {
  const stride = size * COMPLEX;
  for (let step: usize = 0; step < size; step++) {
    const i = lower ? step : size - 1 - step;
    const row = t + i * stride, unknown = i * COMPLEX, solved: usize = lower ? 0 : unknown + COMPLEX; // prettier-ignore
    const pivot = v128.load(row + unknown);
    const reciprocal = scaled(conjugate(pivot), 1 / powerOf(pivot));
    for (let each = x; each < x + count * stride; each += stride) {
      const rest = f64x2.sub(v128.load(each + unknown), dot(row + solved, each + solved, step * COMPLEX, 1));
      v128.store(each + unknown, times(rest, reciprocal));
    }
  }
}
