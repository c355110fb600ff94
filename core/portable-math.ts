/**
 * Elementary functions made only of operations that IEEE 754 rounds exactly. `Math`'s own differ in the last bit
 * between Node versions, and whatever feeds a capture must not.
 */
import type { Complex } from './complex.js';

const TWO_PI = 2 * Math.PI;

/** ln 2 in two parts, the first so short that its product with any exponent is exact. */
const LN2_HIGH = 744261117 / 1073741824;
const LN2_LOW = 8.893134238886677e-10;

const bits = new DataView(new ArrayBuffer(8));

const factorial = (n: number): number => (n === 0 ? 1 : n * factorial(n - 1));
const series = (terms: number, term: (k: number) => number): Float64Array =>
  Float64Array.from({ length: terms }, (_, k) => term(k));

/** In −x²: cos x, and sin x / x. */
const COSINE = series(9, (k) => 1 / factorial(2 * k));
const SINE = series(9, (k) => 1 / factorial(2 * k + 1));
const EXPONENTIAL = series(15, (k) => 1 / factorial(k));
/** atan x / x in −x², and artanh x / x in x². */
const ODD_RECIPROCALS = series(13, (k) => 1 / (2 * k + 1));

function sumAt(coefficients: Float64Array, x: number): number {
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) sum = coefficients[k] + sum * x;
  return sum;
}

/** cos(2π · turns − quarters · π/2). In turns, reducing the argument is exact. */
function shiftedCosine(turns: number, quarters: number): number {
  const fraction = turns - Math.round(turns);
  const nearest = Math.round(4 * fraction);
  const x = TWO_PI * (fraction - nearest / 4);
  const quadrant = (nearest - quarters) & 3;
  const value = quadrant % 2 === 0 ? sumAt(COSINE, -x * x) : x * sumAt(SINE, -x * x);
  return quadrant === 1 || quadrant === 2 ? 0 - value : value;
}

/** cos(2π · turns) */
export function cosTurns(turns: number): number {
  return shiftedCosine(turns, 0);
}

/** sin(2π · turns) */
export function sinTurns(turns: number): number {
  return shiftedCosine(turns, 1);
}

/** magnitude · exp(j 2π · turns) */
export function phasor(turns: number, magnitude = 1): Complex {
  return { re: magnitude * cosTurns(turns), im: magnitude * sinTurns(turns) };
}

/** The phase of z, which undoes `phasor`. */
export function phaseTurns({ re, im }: Complex): number {
  return atan2Turns(im, re);
}

/** The angle of (x, y) in turns, from −1/2 to 1/2. */
export function atan2Turns(y: number, x: number): number {
  if (y === 0) return x < 0 ? 0.5 : 0;
  if (Math.abs(y) > Math.abs(x)) return Math.sign(y) * (0.25 - atan2Turns(x, Math.abs(y)));
  if (x < 0) return Math.sign(y) / 2 - atan2Turns(y, -x);
  let tangent = y / x;
  for (let halvings = 0; halvings < 2; halvings++) tangent /= 1 + Math.sqrt(1 + tangent * tangent);
  return (4 * tangent * sumAt(ODD_RECIPROCALS, -tangent * tangent)) / TWO_PI;
}

function powerOfTwo(exponent: number): number {
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** eˣ. Results below 1e-307 are 0. */
export function exp(x: number): number {
  if (x < -707) return 0;
  if (x > 709) return Infinity;
  const exponent = Math.round(x / Math.LN2);
  const rest = x - exponent * LN2_HIGH - exponent * LN2_LOW;
  return sumAt(EXPONENTIAL, rest) * powerOfTwo(exponent);
}

/** ln x, for x of at least 1e-307, and −∞ for 0. */
export function log(x: number): number {
  if (!(x > 0)) return x === 0 ? -Infinity : NaN;
  if (x === Infinity) return x;
  bits.setFloat64(0, x);
  let exponent = (bits.getUint32(0) >>> 20) - 1023;
  let mantissa = x / powerOfTwo(exponent);
  if (mantissa > Math.SQRT2) {
    mantissa /= 2;
    exponent++;
  }
  const ratio = (mantissa - 1) / (mantissa + 1);
  return exponent * LN2_HIGH + (exponent * LN2_LOW + 2 * ratio * sumAt(ODD_RECIPROCALS, ratio * ratio));
}

export function dbToPower(db: number): number {
  return exp((db * Math.LN10) / 10);
}

export function dbToAmplitude(db: number): number {
  return dbToPower(db / 2);
}

export function powerToDb(power: number): number {
  return (10 * log(power)) / Math.LN10;
}
