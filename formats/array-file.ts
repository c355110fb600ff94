/** What reading a file gives, whatever its format. */
import type { NumericArray } from '../core/arrays.js';
import type { Warning } from '../core/errors.js';

export interface ArrayFile {
  readonly arrays: Readonly<Record<string, StoredArray>>;
  /** Of a text table's first array, `data`. */
  readonly table?: Table;
  /** Of each array of a text table, by name. Blocks with other columns than the first are `data2`, `data3` and so on. */
  readonly tables?: Readonly<Record<string, Table>>;
  readonly warnings: readonly Warning[];
}

/** An array in double precision and row-major order, whatever it was on disk. */
export type StoredArray = NumericArray & {
  /** NumPy's name for what the file holds, such as `complex64` or `int16`. */
  readonly dtype: string;
  /** These two only where the format records them. */
  readonly carrierHz?: number;
  readonly sampleRateHz?: number;
};

/** What a table's array leaves out. */
export interface Table {
  /** As the header has them. */
  readonly names?: readonly string[];
  /** Of each row in the file. */
  readonly lines: readonly number[];
  /** The cells of the columns that are mostly text or that hold codes, by column. */
  readonly texts: ReadonlyMap<number, readonly string[]>;
  /** The text among the numbers of the other columns, by column and row. */
  readonly words: ReadonlyMap<number, ReadonlyMap<number, string>>;
  /** Those that are written as complex numbers. */
  readonly complexColumns: ReadonlySet<number>;
  /** The blocks that the rows come from, each with the instrument's settings that stand above it. */
  readonly blocks: readonly { readonly rows: number; readonly settings: Readonly<Record<string, string>> }[];
  readonly droppedRows: number;
}
