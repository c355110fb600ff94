import type { InputError } from '../core/errors.js';
import type { ArrayFile } from './array-file.js';
import { Contents } from './contents.js';
import type { FormatSettings } from './format-settings.js';
import { hdf5 } from './hdf5.js';
import { loadFile } from './load.js';
import { lookalikes } from './lookalikes.js';
import { mat5 } from './mat5.js';
import { npy } from './npy.js';
import { npz } from './npz.js';
import { rawIq } from './raw-iq.js';
import type { Reader } from './reader.js';
import { sigmf, sigmfArchive, sigmfCollection } from './sigmf.js';
import { table } from './table/table.js';
import { touchstone } from './touchstone.js';

export type { ArrayFile, StoredArray } from './array-file.js';

/** The first that recognises a file reads it. Bare samples could start like anything, so their names decide first. */
export const readers: readonly Reader[] = [
  sigmf,
  sigmfCollection,
  rawIq,
  npy,
  npz,
  mat5,
  hdf5,
  sigmfArchive,
  touchstone,
  table,
];

/** The numeric arrays of a file, by name. Its content tells the format, where the format has a signature. */
export async function readArrays(path: string, settings?: FormatSettings): Promise<ArrayFile> {
  return parseArrays(await loadFile(path), path, settings);
}

/** `readArrays` for a file that is in memory already. */
export async function parseArrays(bytes: Buffer, path: string, settings?: FormatSettings): Promise<ArrayFile> {
  const contents = new Contents(path, settings);
  if (bytes.length === 0) throw contents.refusal('FILE_EMPTY', 'is empty.', 'Copy or save it again.');
  const reader = readers.find((candidate) => candidate.recognises(bytes, contents));
  // Some lookalikes are text, and would pass for a table or for Touchstone.
  const refusal = [table, touchstone].includes(reader ?? table) && lookalikeRefusal(bytes, contents);
  if (refusal) throw refusal;
  if (!reader) {
    const formats = readers.map(({ name }) => name).join(', ');
    throw contents.refusal('FORMAT_NOT_READ', 'is in no format that beamrig reads.', `Those are: ${formats}.`);
  }
  await reader.read(bytes, contents);
  return contents.finish();
}

function lookalikeRefusal(bytes: Buffer, contents: Contents): InputError | undefined {
  const known = lookalikes.find(({ recognises }) => recognises(bytes));
  return known && contents.refusal('FORMAT_NOT_READ', `is ${known.kind}, which beamrig does not read.`, known.cure);
}
