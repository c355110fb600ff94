import { complexArray, formatShape, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { withScratch } from '../scratch.js';

/** A B, or A b for a vector, with the same bits in every release. It is the twin's; estimators use `multiply`. */
export function exactProduct<B extends ComplexMatrix | ComplexVector>(a: ComplexMatrix, b: B): B {
  const [[rows], [depth, columns = 1]] = [a.shape, b.shape];
  if (a.shape[1] !== depth) throw new RangeError(`cannot multiply ${formatShape(a.shape)} by ${formatShape(b.shape)}`);
  return withScratch((scratch, kernels) => {
    const [product, transposed] = [scratch.reserve(2 * rows * columns), scratch.reserve(b.data.length)];
    kernels.transpose(transposed, scratch.put(b.data), depth, columns, 1);
    kernels.timesTranspose(product, scratch.put(a.data), transposed, rows, columns, depth);
    return complexArray(
      b.shape.length === 1 ? [rows] : [rows, columns],
      scratch.take(product, 2 * rows * columns),
    ) as B;
  });
}
