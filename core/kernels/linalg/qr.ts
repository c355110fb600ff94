import { COMPLEX } from '../exact/complex';
import { makeReflector, reflect } from './householder';

/** The thin A = Q R. Q and A are held with a column to a row, and A is destroyed. Q and R must start as zeros. */
export function factorQr(q: usize, r: usize, a: usize, rows: usize, columns: usize): void {
  for (let k: usize = 0; k < columns; k++) {
    const v = a + (k * rows + k) * COMPLEX, bytes = (rows - k) * COMPLEX; // prettier-ignore
    v128.store(r + (k * columns + k) * COMPLEX, makeReflector(v, bytes, v));
    for (let j = k + 1; j < columns; j++) {
      const column = a + (j * rows + k) * COMPLEX;
      reflect(column, v, bytes);
      v128.store(r + (k * columns + j) * COMPLEX, v128.load(column));
    }
  }
  for (let k = columns; k-- > 0;) {
    const v = a + (k * rows + k) * COMPLEX, bytes = (rows - k) * COMPLEX; // prettier-ignore
    store<f64>(q + (k * rows + k) * COMPLEX, 1);
    for (let j = k; j < columns; j++) reflect(q + (j * rows + k) * COMPLEX, v, bytes);
  }
}
