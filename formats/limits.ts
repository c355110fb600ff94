const MIB = 2 ** 20;
const GIB = 2 ** 30;

/** Node reads no larger file in one piece. */
export const MOST_FILE_BYTES = 2 * GIB - 1;

/** For one file: all that is decompressed, plus its arrays in double precision. */
export const MOST_UNPACKED_BYTES = 4 * GIB;

/** Arrays, and members that are passed over, in one file. */
export const MOST_MEMBERS = 100_000;

/** NumPy's own limit. */
export const MOST_AXES = 64;

export const MOST_STRUCT_DEPTH = 64;

export const MOST_NAME_BYTES = 4096;

/** A table, a Touchstone file or SigMF metadata. Text takes many times its size in memory. */
export const MOST_TEXT_BYTES = 128 * MIB;

export function formatBytes(bytes: number): string {
  const [size, unit] = bytes < GIB ? [MIB, 'MiB'] : [GIB, 'GiB'];
  return `${Number((bytes / size).toPrecision(3))} ${unit}`;
}
