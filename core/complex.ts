/** Single complex numbers, for use outside inner loops. Those work on `ComplexArray.data` directly. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function dividedBy(a: Complex, b: Complex): Complex {
  const power = powerOf(b);
  return { re: (a.re * b.re + a.im * b.im) / power, im: (a.im * b.re - a.re * b.im) / power };
}

/** |z|² */
export function powerOf({ re, im }: Complex): number {
  return re * re + im * im;
}
