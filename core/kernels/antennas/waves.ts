import { COMPLEX, times } from '../exact/complex';

/** zᵐ for each phase step z, with a row for each element m. */
export function fillWaves(to: usize, elements: usize, steps: usize, waves: usize): void {
  const stride = waves * COMPLEX, end = to + elements * stride; // prettier-ignore
  for (let at = to; at < min(to + stride, end); at += COMPLEX) v128.store(at, f64x2(1, 0));
  for (let row = to + stride; row < end; row += stride) {
    for (let i: usize = 0; i < stride; i += COMPLEX) {
      v128.store(row + i, times(v128.load(row - stride + i), v128.load(steps + i)));
    }
  }
}
