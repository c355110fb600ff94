import type { ComplexMatrix } from '../arrays.js';
import { withScratch } from '../scratch.js';

/** Real shapes of one length, to be matched against signals that each have a gain and a phase of their own. */
export class ShapeBank {
  private readonly count: number;
  /** length × width: the shapes as columns of unit length, then zeros up to the width that the kernel needs. */
  private readonly columns: Float64Array;
  private readonly width: number;

  constructor(shapes: readonly (readonly number[])[]) {
    this.count = shapes.length;
    this.width = 4 * Math.ceil(this.count / 4);
    this.columns = new Float64Array(shapes[0].length * this.width);
    shapes.forEach((shape, i) => {
      const norm = Math.hypot(...shape) || 1;
      shape.forEach((value, n) => (this.columns[n * this.width + i] = value / norm));
    });
  }

  /** For each shape p, Σ |pᵀ z| / (‖p‖ ‖z‖) over the rows z. A row of zeros adds nothing. */
  matches({ shape: [rows, length], data }: ComplexMatrix): Float64Array {
    return withScratch((scratch, kernels) => {
      const sums = scratch.zeros(this.width);
      kernels.sumShapeMatches(sums, scratch.put(this.columns), length, this.width, scratch.put(data), rows);
      return scratch.take(sums, this.count);
    });
  }
}
