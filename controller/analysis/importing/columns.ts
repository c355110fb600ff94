/** A sweep as named columns, with a row for each measurement. */
import type { Complex } from '../../../core/complex.js';

interface ColumnOf<Kind, Cell> {
  readonly name: string;
  readonly kind: Kind;
  readonly cells: readonly Cell[];
  /** Text among its numbers, by row. In a column that was set, each is a label, such as the pattern `off`. */
  readonly words?: ReadonlyMap<number, string>;
}

/** An empty cell is NaN. */
export type NumberColumn = ColumnOf<'number', number>;
export type ComplexColumn = ColumnOf<'complex', Complex>;
export type Column = NumberColumn | ComplexColumn | ColumnOf<'text', string>;

export interface Sweep {
  readonly columns: readonly Column[];
  /** What tells the file's blocks apart, such as the trace's number. All of it was set. */
  readonly blockColumns?: readonly Column[];
  /** Where a row is in the file, such as `line 12`. */
  readonly placeOf: (row: number) => string;
  /** How many of the first columns were set, where the file's form tells. */
  readonly setColumns?: number;
}
