/** Labelled arrays as HDF5 with dimension scales. That is netCDF-4's layout, which h5py, xarray and MATLAB all read. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Dataset, File } from 'h5wasm';
import { sizeOf, type Shape } from '../../core/arrays.js';

export type Attributes = Readonly<Record<string, string | undefined>>;
type Numbers = Int32Array | Float32Array | Float64Array;
export type Column = Numbers | readonly string[];

/** Values that need not fit in memory, one item of the first dimension at a time. */
export interface Rows {
  readonly shape: Shape;
  readonly rows: Iterable<Numbers>;
}

/** One whose only dimension has its own name labels that dimension, and must come before the arrays that use it. */
export interface LabelledArray {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly attributes?: Attributes;
  /** Row-major. */
  readonly values: Column | Rows;
}

const CHUNK_VALUES = 1 << 16;

export async function writeHdf5(
  path: string,
  attributes: Attributes,
  arrays: Iterable<LabelledArray>,
  signal?: AbortSignal,
): Promise<void> {
  const library = await import('h5wasm/node');
  await library.ready;
  library.Module.activate_throwing_error_handler();
  const file = new library.File(path, 'w', { track_order: true });
  const lengths = new Map<string, number>();
  try {
    describe(file, attributes);
    for (const { name, dimensions, attributes = {}, values } of arrays) {
      const isScale = dimensions.length === 1 && dimensions[0] === name;
      if (isScale) lengths.set(name, 'rows' in values ? values.shape[0] : values.length);
      const shape = dimensions.map((dimension) => lengths.get(dimension) ?? 0);
      const dataset =
        'rows' in values
          ? await writeRows(file, name, values, signal)
          : file.create_dataset({ name, shape, data: values as Float64Array, dtype: typeOf(values) });
      describe(dataset, attributes);
      if (isScale) dataset.make_scale(name);
      else dimensions.forEach((dimension, axis) => dataset.attach_scale(axis, `/${dimension}`));
    }
  } finally {
    file.close();
  }
}

function describe(target: File | Dataset, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) if (value) target.create_attribute(name, value);
}

function typeOf(values: Column): string {
  if (values instanceof Int32Array) return '<i';
  if (values instanceof Float32Array) return '<f';
  return values instanceof Float64Array ? '<d' : 'S';
}

/** Each write costs as much as thousands of values, so small rows are gathered into chunks. */
async function writeRows(file: File, name: string, { shape, rows }: Rows, signal?: AbortSignal): Promise<Dataset> {
  const [count, ...rowShape] = shape;
  const perChunk = Math.min(count, Math.ceil(CHUNK_VALUES / sizeOf(rowShape)));
  let dataset: Dataset | undefined;
  let [written, waiting]: [number, Numbers[]] = [0, []];
  for (const row of rows) {
    if (waiting.push(row) < Math.min(perChunk, count - written)) continue;
    dataset ??= file.create_dataset({
      name,
      data: [],
      dtype: typeOf(row),
      shape: [0, ...rowShape],
      maxshape: [...shape],
      chunks: [perChunk, ...rowShape],
    });
    dataset.resize([written + waiting.length, ...rowShape]);
    dataset.write_slice([[written, written + waiting.length]], joined(waiting));
    [written, waiting] = [written + waiting.length, []];
    await nextTurn(undefined, { signal });
  }
  if (!dataset) throw new RangeError(`${name} has no rows`);
  return dataset;
}

function joined(rows: readonly Numbers[]): Numbers {
  const [first] = rows;
  const all = new (first.constructor as Float64ArrayConstructor)(rows.length * first.length);
  rows.forEach((row, index) => all.set(row, index * first.length));
  return all;
}
