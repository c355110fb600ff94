/** What a file may ask of the machine. Past one of these it is refused, before the time or memory is spent. */
const MIB = 2 ** 20;
const GIB = 2 ** 30;

/** Node reads no larger file in one piece. */
export const MAX_FILE_BYTES = 2 * GIB - 1;

/** A recording with more samples than this is read in blocks, where its format and its use allow that. */
export const MAX_UNSTREAMED_BYTES = 4 * MIB;

/** For one file: all that is decompressed, plus its arrays in double precision. */
export const MAX_UNPACKED_BYTES = 4 * GIB;

/** Arrays, and members that are passed over, in one file. */
export const MAX_MEMBERS = 100_000;

/** NumPy's own limit. */
export const MAX_AXES = 64;

export const MAX_STRUCT_DEPTH = 64;

export const MAX_NAME_BYTES = 4096;

/** A table, a Touchstone file or SigMF metadata. Text takes many times its size in memory. */
export const MAX_TEXT_BYTES = 128 * MIB;

/** A ray tracer's files for one scene, together. The log keeps a copy of them. */
export const MAX_TRACE_BYTES = 256 * MIB;

/** Rows of a sweep that is imported. */
export const MAX_IMPORTED_RUNS = 500_000;

/** A rig or experiment file. */
export const MAX_YAML_BYTES = MIB;

export const MAX_YAML_DEPTH = 64;

export const MAX_YAML_ALIASES = 1000;

/** With every alias written out. Long text counts once for each 64 characters. */
export const MAX_YAML_VALUES = 1_000_000;

export function formatBytes(bytes: number): string {
  const [size, unit] = bytes < MIB ? [1024, 'KiB'] : bytes < GIB ? [MIB, 'MiB'] : [GIB, 'GiB'];
  return `${Number((bytes / size).toPrecision(3))} ${unit}`;
}
