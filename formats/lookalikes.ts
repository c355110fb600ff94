import { startsWith } from './reader.js';
import { peekText } from './text.js';

/** A kind of file that people take for one that is read, and that deserves its own advice. */
interface Lookalike {
  readonly kind: string;
  readonly cure: string;
  readonly recognises: (bytes: Buffer) => boolean;
}

const SAVE_AS_V7 = 'Load it in MATLAB or Octave, and save it again with the option -v7.';
const SAVE_AS_TOUCHSTONE = 'Save the traces as Touchstone (.s2p) or as CSV.';

export const lookalikes: readonly Lookalike[] = [
  { kind: 'a MAT v4 file', cure: SAVE_AS_V7, recognises: isMat4 },
  {
    kind: "in Octave's text format",
    cure: SAVE_AS_V7,
    recognises: (bytes) => startsWith(bytes, '# Created by Octave'),
  },
  {
    kind: 'a MAT file with a damaged or cut header',
    cure: 'Copy or save it again.',
    recognises: (bytes) => /^MATLAB [57]/.test(bytes.toString('latin1', 0, 8)),
  },
  {
    kind: 'an Excel 97 workbook',
    cure: 'Save the sheet as CSV.',
    recognises: (bytes) => startsWith(bytes, '\xd0\xcf\x11\xe0'),
  },
  {
    kind: 'a SQLite database',
    cure: 'If it is a log, see its campaigns with "beamrig list --db FILE".',
    recognises: (bytes) => startsWith(bytes, 'SQLite format 3\0'),
  },
  { kind: 'a gzip archive', cure: 'Unpack it with gunzip.', recognises: (bytes) => startsWith(bytes, '\x1f\x8b\x08') },
  { kind: 'a CITIfile', cure: SAVE_AS_TOUCHSTONE, recognises: (bytes) => /^#?CITIFILE\b/im.test(peekText(bytes)) },
  { kind: 'an MDIF file', cure: SAVE_AS_TOUCHSTONE, recognises: isMdif },
  {
    kind: 'a WAV file',
    cure: 'If its two channels are I and Q, convert it with "sox FILE -t f32 FILE.cf32".',
    recognises: (bytes) => /^(RIF[FX]|RF64|BW64).{4}WAVE/s.test(bytes.toString('latin1', 0, 12)),
  },
  { kind: 'a TDMS file', cure: 'Save its channels as .npy or CSV.', recognises: (bytes) => startsWith(bytes, 'TDSm') },
  { kind: 'a Parquet file', cure: 'Save the table as CSV.', recognises: (bytes) => startsWith(bytes, 'PAR1\x15') },
  {
    kind: 'a Git LFS pointer',
    cure: 'Fetch the file that it stands for with "git lfs pull".',
    recognises: (bytes) => startsWith(bytes, 'version https://git-lfs'),
  },
];

/** Each block has a line of names that starts with "%" below its `BEGIN`, and perhaps options or comments between. */
function isMdif(bytes: Buffer): boolean {
  const lines = peekText(bytes)
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => /^[^#!]/.test(line));
  return lines.some((line, i) => /^BEGIN\b/i.test(line) && lines.at(i + 1)?.startsWith('%'));
}

/** Version 4 has no signature. It starts with five words: type, rows, columns, a complex flag, the name's length. */
function isMat4(bytes: Buffer): boolean {
  const fits = (word: (index: number) => number): boolean =>
    word(0) <= 4052 && word(3) <= 1 && word(4) > 1 && bytes[19 + word(4)] === 0 && bytes[20] >= 'A'.charCodeAt(0);
  return bytes.length > 20 && (fits((i) => bytes.readUInt32LE(4 * i)) || fits((i) => bytes.readUInt32BE(4 * i)));
}
