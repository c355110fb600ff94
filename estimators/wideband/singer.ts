/** Singer's perfect difference sets: q + 1 residues modulo q² + q + 1, whose differences give every other one once. */
import { areCoprime } from '../../core/integers.js';
import { ascendingSet, type Marks } from '../../core/antennas/rulers.js';

/** Of all the equivalent sets for a prime q, the one that ends lowest, and then comes first in dictionary order. */
export function singerSet(prime: number): Marks {
  const modulus = prime * prime + prime + 1;
  const found = anySingerSet(prime, modulus);
  let best = found;
  for (let multiplier = 1; multiplier < modulus; multiplier++) {
    if (!areCoprime(multiplier, modulus)) continue;
    const scaled = ascendingSet(found.map((member) => (multiplier * member) % modulus));
    scaled.forEach((origin, i) => {
      const shifted = (member: number): number => (member - origin + modulus) % modulus;
      if (shifted(scaled[(i + prime) % scaled.length]) > best[prime]) return;
      const image = ascendingSet(scaled.map(shifted));
      if (precedes(image, best)) best = image;
    });
  }
  return best;
}

function precedes(a: Marks, b: Marks): boolean {
  const last = a.length - 1;
  const deciding = a[last] === b[last] ? a.findIndex((member, i) => member !== b[i]) : last;
  return deciding >= 0 && a[deciding] < b[deciding];
}

/** A third-order recurrence modulo q with a primitive polynomial has its zeros on such a set. */
function anySingerSet(prime: number, modulus: number): Marks {
  for (let code = 0; code < prime * prime * prime; code++) {
    const [a, b, c] = [Math.floor(code / prime / prime), Math.floor(code / prime) % prime, code % prime];
    const zeros = [];
    for (let n = 0, [x, y, z] = [0, 0, 1]; n < modulus && zeros.length <= prime + 1; n++) {
      if (x === 0) zeros.push(n);
      [x, y, z] = [y, z, (a * z + b * y + c * x) % prime];
    }
    if (zeros.length === prime + 1 && isPerfect(zeros, modulus)) return zeros;
  }
  throw new RangeError(`${prime} is not a prime`);
}

function isPerfect(members: Marks, modulus: number): boolean {
  return new Set(members.flatMap((a) => members.map((b) => (a - b + modulus) % modulus))).size === modulus;
}
