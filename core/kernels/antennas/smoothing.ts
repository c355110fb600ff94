import { COMPLEX, conjugate, scaled, zero } from '../exact/complex';

/** The mean F of A's diagonal blocks of this size, averaged with its own reversed conjugate. */
export function smoothBothWays(to: usize, size: usize, a: usize, elements: usize): void {
  const diagonalStep = (elements + 1) * COMPLEX, span = (elements - size) * diagonalStep; // prettier-ignore
  let at = to;
  for (let i: usize = 0; i < size; i++) {
    for (let j: usize = 0, first = a + i * elements * COMPLEX; j < size; j++, first += COMPLEX, at += COMPLEX) {
      let sum = zero();
      if (i == 0 || j == 0) {
        for (let from = first; from <= first + span; from += diagonalStep) sum = f64x2.add(sum, v128.load(from));
      } else {
        // Each sum is the one before it on its diagonal, with one term gained and one lost.
        const change = f64x2.sub(v128.load(first + span), v128.load(first - diagonalStep));
        sum = f64x2.add(v128.load(at - (size + 1) * COMPLEX), change);
      }
      v128.store(at, sum);
    }
  }
  const factor = 0.5 / <f64>(elements - size + 1);
  for (at -= COMPLEX; to <= at; to += COMPLEX, at -= COMPLEX) {
    const mean = scaled(f64x2.add(v128.load(to), conjugate(v128.load(at))), factor);
    v128.store(at, conjugate(mean));
    v128.store(to, mean);
  }
}
