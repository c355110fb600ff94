import { plusProduct, zero } from '../exact/complex';
import { REAL } from '../exact/real';

const DB_PER_NEPER = 10 * Math.LOG10E;
const MANTISSA_BITS = 52;
/** The bits of √½, and of 2⁵², in whose mantissa a small integer stands as it is. */
const ROOT_HALF = reinterpret<i64>(Math.SQRT1_2), TWO_TO_52: i64 = 0x4330000000000000; // prettier-ignore
const ONE: i64 = 0x3ff0000000000000;

/** Replaces each power x by sign · 10 log₁₀(max(x, floor) / reference). An odd count needs room for one more. */
export function toDecibels(x: usize, count: usize, floor: f64, reference: f64, sign: f64): void {
  const one = f64x2.splat(1);
  for (const end = x + count * REAL; x < end; x += 2 * REAL) {
    const power = f64x2.div(f64x2.pmax(v128.load(x), f64x2.splat(floor)), f64x2.splat(reference));
    // power = 2^exponent · mantissa, with the mantissa between √½ and √2
    const biased = i64x2.shr_u(i64x2.add(power, i64x2.splat(ONE - ROOT_HALF)), MANTISSA_BITS);
    const mantissa = i64x2.add(i64x2.sub(power, i64x2.shl(biased, MANTISSA_BITS)), i64x2.splat(ONE));
    const exponent = f64x2.sub(
      v128.or(biased, i64x2.splat(TWO_TO_52)),
      f64x2.splat(reinterpret<f64>(TWO_TO_52) + 1023),
    );
    const ratio = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
    const nepers = plusProduct(f64x2.mul(exponent, f64x2.splat(Math.LN2)), ratio, twiceArtanhOver(ratio));
    v128.store(x, plusProduct(zero(), nepers, f64x2.splat(sign * DB_PER_NEPER))); // 0 + … is never −0
  }
}

/** 2 artanh(x) / x for |x| up to 0.172, as even and odd terms that do not wait on one another. */
function twiceArtanhOver(x: v128): v128 {
  const square = f64x2.mul(x, x), fourth = f64x2.mul(square, square); // prettier-ignore
  return plusProduct(everyOtherTerm(fourth, 1), square, everyOtherTerm(fourth, 3));
}

function everyOtherTerm(x: v128, first: f64): v128 {
  let sum = plusProduct(f64x2.splat(2 / (first + 12)), x, f64x2.splat(2 / (first + 16)));
  sum = plusProduct(f64x2.splat(2 / (first + 8)), x, sum);
  sum = plusProduct(f64x2.splat(2 / (first + 4)), x, sum);
  return plusProduct(f64x2.splat(2 / first), x, sum);
}
