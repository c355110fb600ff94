import { complexArray, copy, setValue, valueAt, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { dividedBy, powerOf, times, type Complex } from '../complex.js';
import { energy } from '../elementwise.js';
import { noConvergence } from './tridiagonal-eigen.js';

const MAX_SWEEPS = 90;

/**
 * The eigenvalues of any square complex matrix, in no order: reduction to Hessenberg form, then shifted QR steps,
 * both by plane rotations (Golub and Van Loan, "Matrix Computations", sections 7.4 and 7.5).
 */
export function eigenvalues(matrix: ComplexMatrix): ComplexVector {
  const [size] = matrix.shape;
  const h = copy(matrix);
  const entry = (i: number, j: number): Complex => valueAt(h, i * size + j);
  for (let j = 0; j + 2 < size; j++) {
    for (let i = size - 2; i > j; i--) rotate(h, i, entry(i, j), entry(i + 1, j), j, 0, size - 1, size - 1);
  }

  const negligible = Number.EPSILON * Number.EPSILON * energy(h);
  const values = complexArray([size]);
  for (let last = size - 1, sweeps = 0; last >= 0;) {
    let first = last;
    while (first > 0 && !(powerOf(entry(first, first - 1)) <= negligible)) first--;
    if (first === last) {
      setValue(values, last, entry(last, last));
      last--;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MAX_SWEEPS) throw noConvergence();

    const [below, corner] = [entry(last, last - 1), entry(last, last)];
    // Wilkinson's shift stalls on symmetric spectra, such as the roots of unity; an odd one now and then frees it.
    const shift =
      sweeps % 10 === 0
        ? { re: corner.re + 0.7 * Math.sqrt(powerOf(below)), im: corner.im + 0.3 * Math.sqrt(powerOf(below)) }
        : wilkinsonShift(entry(last - 1, last - 1), entry(last - 1, last), below, corner);
    const top = entry(first, first);
    for (let k = first; k < last; k++) {
      const x = k === first ? { re: top.re - shift.re, im: top.im - shift.im } : entry(k, k - 1);
      const left = Math.max(first, k - 1);
      rotate(h, k, x, entry(k + 1, left), left, first, last, Math.min(k + 2, last));
    }
  }
  return values;
}

/** The eigenvalue of [[a, b], [c, d]] nearer to d. */
function wilkinsonShift(a: Complex, b: Complex, c: Complex, d: Complex): Complex {
  const half = { re: (a.re - d.re) / 2, im: (a.im - d.im) / 2 };
  const [square, product] = [times(half, half), times(b, c)];
  const [re, im] = [square.re + product.re, square.im + product.im];
  const [length, angle] = [Math.sqrt(Math.hypot(re, im)), Math.atan2(im, re) / 2];
  const root = { re: length * Math.cos(angle), im: length * Math.sin(angle) };
  const sign = half.re * root.re + half.im * root.im < 0 ? -1 : 1;
  const divisor = { re: half.re + sign * root.re, im: half.im + sign * root.im };
  if (powerOf(divisor) === 0) return d;
  const step = dividedBy(product, divisor);
  return { re: d.re - step.re, im: d.im - step.im };
}

/**
 * H ← G H Gᴴ, where G acts on indices k and k + 1 and maps (x, y) to (·, 0).
 * Only columns `left` … `right` of the two rows, and rows `top` … `bottom` of the two columns, are touched.
 */
function rotate(
  h: ComplexMatrix,
  k: number,
  x: Complex,
  y: Complex,
  left: number,
  top: number,
  right: number,
  bottom: number,
): void {
  if (powerOf(y) === 0) return;
  const {
    shape: [size],
    data,
  } = h;
  const length = Math.sqrt(powerOf(x) + powerOf(y));
  const [cr, ci, sr, si] = [x.re / length, x.im / length, y.re / length, y.im / length];
  for (let j = left; j <= right; j++) mix(data, 2 * (k * size + j), 2 * ((k + 1) * size + j), cr, -ci, sr, -si);
  for (let i = top; i <= bottom; i++) mix(data, 2 * (i * size + k), 2 * (i * size + k + 1), cr, ci, sr, si);
}

/** (p, q) ← (c p + s q, c* q − s* p) */
function mix(data: Float64Array, p: number, q: number, cr: number, ci: number, sr: number, si: number): void {
  const pr = data[p], pi = data[p + 1], qr = data[q], qi = data[q + 1]; // prettier-ignore
  data[p] = cr * pr - ci * pi + sr * qr - si * qi;
  data[p + 1] = cr * pi + ci * pr + sr * qi + si * qr;
  data[q] = cr * qr + ci * qi - sr * pr - si * pi;
  data[q + 1] = cr * qi - ci * qr - sr * pi + si * pr;
}
