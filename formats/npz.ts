/** NumPy's file of several arrays: a zip archive of .npy files. */
import { isNpy, parseNpy } from './npy.js';
import type { Reader } from './reader.js';
import { extract, isZip, zipEntries } from './zip.js';

export const npz: Reader = {
  name: 'NumPy .npz',
  recognises: isZip,
  read(archive, contents) {
    for (const entry of zipEntries(archive, contents)) {
      if (entry.name === '[Content_Types].xml') {
        throw contents.refusal('FORMAT_NOT_READ', 'is a workbook or another Office file.', 'Save the sheet as CSV.');
      }
      const name = entry.name.replace(/\.npy$/, '');
      const bytes = extract(archive, entry, contents);
      const found = isNpy(bytes) ? parseNpy(name, bytes, contents) : 'no .npy file';
      if (typeof found === 'string') contents.passOver(name, found);
      else contents.add(name, found);
    }
  },
};
