import { plusProduct } from '../exact/complex';
import { REAL } from '../exact/real';

/** The bits of √½. Counted from here, a mantissa lies between √½ and √2. */
const LOWEST_MANTISSA = reinterpret<i64>(Math.SQRT1_2);
/** The bits of 2⁵², whose lowest then count in ones. */
const WHOLE_NUMBERS: i64 = 0x4330000000000000;
const EXPONENT_BIAS: i64 = 1024;

/** x ← factor · (ln max(x, floor) − ln reference), two at a time, for a `floor` that is no subnormal number. */
export function toLevels(x: usize, count: usize, reference: f64, floor: f64, factor: f64): void {
  const least = f64x2.splat(floor), offset = logOf(f64x2.splat(reference)), factors = f64x2.splat(factor); // prettier-ignore
  for (const end = x + count * REAL; x < end; x += 2 * REAL) {
    const nepers = f64x2.sub(logOf(f64x2.pmax(least, v128.load(x))), offset);
    v128.store(x, plusProduct(f64x2.splat(0), factors, nepers)); // never −0
  }
}

/** ln x = e ln 2 + 2 artanh((m − 1) / (m + 1)), for x = 2ᵉ m. The terms that are left out are below 10⁻¹⁷. */
function logOf(x: v128): v128 {
  const exponent = i64x2.shr_u(i64x2.sub(x, i64x2.splat(LOWEST_MANTISSA - (EXPONENT_BIAS << 52))), 52);
  const mantissa = i64x2.sub(x, i64x2.shl(i64x2.sub(exponent, i64x2.splat(EXPONENT_BIAS)), 52));
  const octaves = f64x2.sub(v128.or(exponent, i64x2.splat(WHOLE_NUMBERS)), i64x2.splat(WHOLE_NUMBERS + EXPONENT_BIAS));
  const one = f64x2.splat(1), ratio = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one)); // prettier-ignore
  const square = f64x2.mul(ratio, ratio);
  let series = f64x2.splat(2.0 / 19);
  series = plusProduct(f64x2.splat(2.0 / 17), series, square);
  series = plusProduct(f64x2.splat(2.0 / 15), series, square);
  series = plusProduct(f64x2.splat(2.0 / 13), series, square);
  series = plusProduct(f64x2.splat(2.0 / 11), series, square);
  series = plusProduct(f64x2.splat(2.0 / 9), series, square);
  series = plusProduct(f64x2.splat(2.0 / 7), series, square);
  series = plusProduct(f64x2.splat(2.0 / 5), series, square);
  series = plusProduct(f64x2.splat(2.0 / 3), series, square);
  series = plusProduct(f64x2.splat(2), series, square);
  const finite = plusProduct(f64x2.mul(ratio, series), octaves, f64x2.splat(Math.LN2));
  return f64x2.add(finite, f64x2.sub(x, x)); // NaN, unless x is finite
}
