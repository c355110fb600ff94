import { complexArray, valueAt, copy, type ComplexArray, type Shape } from './arrays.js';
import { dividedBy, powerOf, type Complex } from './complex.js';

function requireEqualSizes(a: ComplexArray, b: ComplexArray): void {
  if (a.data.length !== b.data.length)
    throw new RangeError(`sizes differ: ${a.data.length / 2} and ${b.data.length / 2}`);
}

export function conjugate<S extends Shape>(array: ComplexArray<S>): ComplexArray<S> {
  const result = copy(array);
  for (let i = 1; i < result.data.length; i += 2) result.data[i] = -result.data[i];
  return result;
}

/** target += factor · source, in place. */
export function addScaled(target: ComplexArray, source: ComplexArray, factor: number | Complex): void {
  requireEqualSizes(target, source);
  const [re, im] = typeof factor === 'number' ? [factor, 0] : [factor.re, factor.im];
  const [y, x] = [target.data, source.data];
  for (let i = 0; i < x.length; i += 2) {
    const xr = x[i];
    const xi = x[i + 1];
    y[i] += re * xr - im * xi;
    y[i + 1] += re * xi + im * xr;
  }
}

export function scale<S extends Shape>(array: ComplexArray<S>, factor: number | Complex): ComplexArray<S> {
  const result = complexArray(array.shape);
  addScaled(result, array, factor);
  return result;
}

/** The same in place, by a real factor. */
export function rescale<A extends ComplexArray>(array: A, factor: number): A {
  const { data } = array;
  for (let i = 0; i < data.length; i++) data[i] = 0 + factor * data[i]; // never −0, as in `scale`
  return array;
}

export function subtract<S extends Shape>(a: ComplexArray<S>, b: ComplexArray): ComplexArray<S> {
  const result = copy(a);
  addScaled(result, b, -1);
  return result;
}

/** a ⊙ b, value by value. */
export function hadamard<S extends Shape>(a: ComplexArray<S>, b: ComplexArray): ComplexArray<S> {
  requireEqualSizes(a, b);
  const result = complexArray(a.shape);
  const [x, y, z] = [a.data, b.data, result.data];
  for (let i = 0; i < x.length; i += 2) {
    z[i] = x[i] * y[i] - x[i + 1] * y[i + 1];
    z[i + 1] = x[i] * y[i + 1] + x[i + 1] * y[i];
  }
  return result;
}

/** aᴴ b, over all values. */
export function innerProduct(a: ComplexArray, b: ComplexArray): Complex {
  requireEqualSizes(a, b);
  const [x, y] = [a.data, b.data];
  let re = 0;
  let im = 0;
  for (let i = 0; i < x.length; i += 2) {
    re += x[i] * y[i] + x[i + 1] * y[i + 1];
    im += x[i] * y[i + 1] - x[i + 1] * y[i];
  }
  return { re, im };
}

/** ‖a‖², the squared Euclidean or Frobenius norm. */
export function energy({ data }: ComplexArray): number {
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += data[i] * data[i];
  return sum;
}

/** Divided by its value of the largest modulus. */
export function relativeToStrongest<S extends Shape>(array: ComplexArray<S>): ComplexArray<S> {
  let strongest: Complex = { re: 0, im: 0 };
  for (let i = 0; 2 * i < array.data.length; i++) {
    if (powerOf(valueAt(array, i)) > powerOf(strongest)) strongest = valueAt(array, i);
  }
  return scale(array, dividedBy({ re: 1, im: 0 }, strongest));
}
