import { parseArrays } from '../../formats/read.js';

/** A file's arrays with their values as plain lists, and its warnings as one text. */
export async function readPlain(bytes) {
  const { arrays, warnings } = await parseArrays(bytes, 'sample');
  const plain = Object.entries(arrays).map(([name, { dtype, shape, data }]) => [
    name,
    { dtype, shape, data: [...data] },
  ]);
  return { arrays: Object.fromEntries(plain), warned: warnings.map(({ message }) => message).join('\n') };
}
