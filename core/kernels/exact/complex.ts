/** A complex number fills one register, with its real part in lane 0. */

/** The size of a complex number in memory. */
export const COMPLEX: usize = 16;

export function zero(): v128 {
  return f64x2(0, 0);
}

export function realPart(z: v128): f64 {
  return f64x2.extract_lane(z, 0);
}

export function sumOfLanes(z: v128): f64 {
  return f64x2.extract_lane(z, 0) + f64x2.extract_lane(z, 1);
}

export function powerOf(z: v128): f64 {
  return sumOfLanes(f64x2.mul(z, z));
}

export function swapped(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 1, 0);
}

export function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0, -0.0));
}

export function timesJ(z: v128): v128 {
  return swapped(conjugate(z));
}

export function scaled(z: v128, factor: f64): v128 {
  return f64x2.mul(z, f64x2.splat(factor));
}

/** sum + a · b, lane by lane. */
export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** The real part of the number at an address, in both lanes. */
export function loadRe(at: usize): v128 {
  return v128.load64_splat(at);
}

/** The imaginary part of the number at an address, in both lanes. */
export function loadIm(at: usize): v128 {
  return v128.load64_splat(at, 8);
}

/** A sum of products a · b is kept as Σ Re a · b and Σ Im a · b, which needs no shuffle until this joins them. */
export function joined(byRe: v128, byIm: v128): v128 {
  return f64x2.add(byRe, timesJ(byIm));
}

export function times(a: v128, b: v128): v128 {
  return joined(f64x2.mul(v128.shuffle<f64>(a, a, 0, 0), b), f64x2.mul(v128.shuffle<f64>(a, a, 1, 1), b));
}

export function dividedBy(a: v128, b: v128): v128 {
  return f64x2.div(times(a, conjugate(b)), f64x2.splat(powerOf(b)));
}

/** Σ a[k] b[k] over so many bytes, with a conjugated if `sign` is −1. */
export function dot(a: usize, b: usize, bytes: usize, sign: f64): v128 {
  let evenRe = zero(), evenIm = zero(), oddRe = zero(), oddIm = zero(); // prettier-ignore
  for (const end = a + (bytes & ~COMPLEX); a < end; a += 2 * COMPLEX, b += 2 * COMPLEX) {
    const even = v128.load(b), odd = v128.load(b, COMPLEX); // prettier-ignore
    evenRe = plusProduct(evenRe, loadRe(a), even);
    evenIm = plusProduct(evenIm, loadIm(a), even);
    oddRe = plusProduct(oddRe, v128.load64_splat(a, COMPLEX), odd);
    oddIm = plusProduct(oddIm, v128.load64_splat(a, COMPLEX + 8), odd);
  }
  if (bytes & COMPLEX) {
    evenRe = plusProduct(evenRe, loadRe(a), v128.load(b));
    evenIm = plusProduct(evenIm, loadIm(a), v128.load(b));
  }
  return joined(f64x2.add(evenRe, oddRe), scaled(f64x2.add(evenIm, oddIm), sign));
}

/** y ← y + factor · x over so many bytes. */
export function addScaled(y: usize, x: usize, bytes: usize, factor: v128): void {
  const turned = timesJ(factor);
  for (const end = x + bytes; x < end; x += COMPLEX, y += COMPLEX) {
    v128.store(y, plusProduct(plusProduct(v128.load(y), loadRe(x), factor), loadIm(x), turned));
  }
}
