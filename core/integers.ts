export function areCoprime(a: number, b: number): boolean {
  return b === 0 ? Math.abs(a) === 1 : areCoprime(b, a % b);
}

export function isPrime(n: number): boolean {
  for (let factor = 2; factor * factor <= n; factor++) if (n % factor === 0) return false;
  return n >= 2;
}
