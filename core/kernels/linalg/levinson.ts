import { COMPLEX, conjugate, dot, plusProduct, powerOf, scaled, timesJ, loadIm, loadRe } from '../exact/complex';

/**
 * The Levinson-Durbin recursion: the filter a with a[0] = 1 and T a = (error, 0, … 0), for the Hermitian Toeplitz T of
 * these lags. Gives the error, or 0 if T is not positive definite. `filter` must start as zeros. `lags` is left in
 * reverse order.
 */
export function levinson(filter: usize, lags: usize, size: usize): f64 {
  const end = lags + (size - 1) * COMPLEX;
  let error = load<f64>(lags);
  const least = <f64>size * f64.EPSILON * abs(error);
  for (let i = lags, j = end; i < j; i += COMPLEX, j -= COMPLEX) {
    const first = v128.load(i);
    v128.store(i, v128.load(j));
    v128.store(j, first);
  }
  store<f64>(filter, 1);
  for (let known = COMPLEX; known < size * COMPLEX && error > least; known += COMPLEX) {
    const reflection = scaled(dot(end - known, filter, known, 1), -1 / error);
    const turned = f64x2.neg(timesJ(reflection));
    for (let i = filter, j = filter + known; i <= j; i += COMPLEX, j -= COMPLEX) {
      const early = plusProduct(plusProduct(v128.load(i), loadRe(j), reflection), loadIm(j), turned);
      v128.store(j, plusProduct(plusProduct(v128.load(j), loadRe(i), reflection), loadIm(i), turned));
      v128.store(i, early);
    }
    error *= 1 - powerOf(reflection);
  }
  return error > least ? error : 0;
}

/** The filter of backward prediction, delayed by one: to[n] = conj(filter[size − n]) for n from 1. */
export function delayedBackwardFilter(to: usize, filter: usize, size: usize): void {
  for (let n: usize = 1; n < size; n++)
    v128.store(to + n * COMPLEX, conjugate(v128.load(filter + (size - n) * COMPLEX)));
}
