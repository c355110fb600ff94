import { complexArray, type ComplexArray, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import type { Address, Scratch } from '../scratch.js';

/** From so many rows and columns, a Gram matrix is quicker by real products. */
const MIN_REAL_GRAM_SIDE = 32;
/** So many columns of it are summed at a time, which then stay in the cache. */
const GRAM_BLOCK = 128;

/**
 * A complex matrix in the kernels' memory, for a calculation of several steps with no copy between them. It lasts until
 * its `withScratch` returns. Each `set…` overwrites this matrix, which must not be one of the operands.
 */
export class PlacedMatrix {
  /** With no address, it gets room of its own, and holds nothing yet. */
  constructor(
    private readonly scratch: Scratch,
    readonly rows: number,
    readonly columns: number,
    readonly address: Address = scratch.reserve(2 * rows * columns),
  ) {}

  static of(scratch: Scratch, { shape: [rows, columns], data }: ComplexMatrix): PlacedMatrix {
    return new PlacedMatrix(scratch, rows, columns, scratch.put(data));
  }

  /** Aᵀ, or Aᴴ if `imaginarySign` is −1. A vector counts as one column, so it becomes one row. */
  static transposeOf(scratch: Scratch, a: ComplexMatrix | ComplexVector, imaginarySign = 1): PlacedMatrix {
    const [rows, columns = 1] = a.shape;
    return new PlacedMatrix(scratch, columns, rows, putColumns(scratch, a, imaginarySign));
  }

  rowAddress(row: number): Address {
    return this.address + 16 * row * this.columns;
  }

  /** So many rows from `first` on, in the same memory. */
  sliceRows(first: number, count: number): PlacedMatrix {
    return new PlacedMatrix(this.scratch, count, this.columns, this.rowAddress(first));
  }

  /** Aᵀ */
  setTranspose(a: PlacedMatrix): this {
    this.scratch.kernels.transpose(this.address, a.address, a.rows, a.columns, 1);
    return this;
  }

  /** A Bᵀ */
  setTimesTranspose(a: PlacedMatrix, b: PlacedMatrix): this {
    this.scratch.kernels.timesTranspose(this.address, a.address, b.address, a.rows, b.rows, a.columns);
    return this;
  }

  /** A Bᴴ */
  setTimesAdjoint(a: PlacedMatrix, b: PlacedMatrix): this {
    this.scratch.kernels.timesAdjoint(this.address, a.address, b.address, a.rows, b.rows, a.columns);
    return this;
  }

  /** factor · A Bᴴ at half the cost, where that is known to be Hermitian. */
  setHermitianProduct(a: PlacedMatrix, b: PlacedMatrix, factor = 1): this {
    this.scratch.kernels.lowerTimesAdjoint(this.address, a.address, b.address, a.rows, a.columns);
    this.scratch.kernels.mirrorLower(this.address, a.rows, factor);
    return this;
  }

  /** factor · A Aᴴ */
  setGram(a: PlacedMatrix, factor = 1): this {
    if (Math.min(a.rows, a.columns) < MIN_REAL_GRAM_SIDE) return this.setHermitianProduct(a, a, factor);
    const [{ scratch }, padded] = [this, 4 * Math.ceil(a.rows / 4)];
    const work = scratch.reserve(padded * (2 * padded + 3 * GRAM_BLOCK));
    scratch.kernels.lowerGram(this.address, a.address, a.rows, a.columns, padded, GRAM_BLOCK, work);
    scratch.kernels.mirrorLower(this.address, a.rows, factor);
    return this;
  }

  addToDiagonal(value: number): this {
    for (let row = 0; row < this.rows; row++) {
      const at = this.rowAddress(row) + 16 * row;
      this.scratch.setNumber(at, this.scratch.numberAt(at) + value);
    }
    return this;
  }

  /**
   * Replaces a Hermitian matrix by its inverse, and overwrites `work`, which has the same shape.
   *
   * @returns false where the matrix is not positive definite to working precision
   */
  invertPositive(work: PlacedMatrix): boolean {
    const { kernels } = this.scratch;
    if (!kernels.factorCholesky(this.address, this.rows)) return false;
    kernels.invertFromCholesky(this.address, this.rows, work.address);
    return true;
  }

  /** A copy that outlives the kernels' memory. */
  take(): ComplexMatrix {
    return complexArray([this.rows, this.columns], this.scratch.take(this.address, 2 * this.rows * this.columns));
  }
}

/** Gives the kernels a matrix column by column, or a vector as it is. */
export function putColumns(
  scratch: Scratch,
  { shape, data }: ComplexMatrix | ComplexVector,
  imaginarySign = 1,
): Address {
  const [rows, columns = 1] = shape;
  if (columns === 1 && imaginarySign === 1) return scratch.put(data);
  const address = scratch.reserve(data.length);
  scratch.kernels.transpose(address, scratch.put(data), rows, columns, imaginarySign);
  return address;
}

/** Undoes `putColumns`. */
export function takeColumns<S extends ComplexMatrix['shape'] | ComplexVector['shape']>(
  scratch: Scratch,
  address: Address,
  shape: S,
): ComplexArray<S> {
  const [rows, columns = 1] = shape;
  if (columns === 1) return complexArray(shape, scratch.take(address, 2 * rows));
  const result = scratch.reserve(2 * rows * columns);
  scratch.kernels.transpose(result, address, columns, rows, 1);
  return complexArray(shape, scratch.take(result, 2 * rows * columns));
}
