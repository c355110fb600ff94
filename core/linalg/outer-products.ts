/** Products of rank one, which keep their intermediate results to the kernels. */
import { complexArray, type ComplexCube, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

/** Writes C − Σᵢ leftᵢ rightᵢᵀ to `rest`, and gives the energy of each of its rows. */
export function subtractOuterProducts(
  rest: ComplexMatrix,
  { shape: [rows, columns], data }: ComplexMatrix,
  left: readonly ComplexVector[],
  right: readonly ComplexVector[],
): Float64Array {
  return withScratch((scratch, kernels) => {
    const [c, energies] = [scratch.put(data), scratch.reserve(rows)];
    const [a, b] = [putRows(scratch, left, rows), putRows(scratch, right, columns)];
    kernels.subtractOuterProducts(c, energies, rows, columns, a, b, left.length);
    rest.data.set(scratch.view(c, data.length));
    return scratch.take(energies, rows);
  });
}

/** aᵢ ⊙ bⱼ for every row of A and every row of B: rows of A × rows of B × columns. */
export function pairwiseProducts({ shape: [count, columns], data: a }: ComplexMatrix, b: ComplexMatrix): ComplexCube {
  const [[rows], { length }] = [b.shape, b.data];
  const products = complexArray([count, rows, columns]);
  withScratch((scratch, kernels) => {
    const [factors, part] = [scratch.put(a), scratch.reserve(length)];
    for (let i = 0; i < count; i++) {
      scratch.write(part, b.data);
      kernels.multiplyValues(part, rows, columns, 1, factors + 16 * i * columns, 1, 1);
      products.data.set(scratch.view(part, length), i * length);
    }
  });
  return products;
}

function putRows(scratch: Scratch, rows: readonly ComplexVector[], length: number): Address {
  const address = scratch.reserve(2 * rows.length * length);
  rows.forEach(({ data }, i) => scratch.write(address + 16 * i * length, data));
  return address;
}
