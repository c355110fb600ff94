import { Contents } from '../contents.js';
import { parseArrays } from '../read.js';
import { readFfd } from './ffd.js';
import { isMsi, readMsi } from './msi.js';
import type { PatternFile } from './pattern.js';
import { readPatternTable } from './table.js';

const isFfd = (path: string): boolean => /\.ffd$/i.test(path);

/** Whether a file is in a format that holds nothing but patterns. */
export function isPatternFile(bytes: Buffer, path: string): boolean {
  return isFfd(path) || /\.(msi|pln)$/i.test(path) || isMsi(bytes);
}

export async function parsePatterns(bytes: Buffer, path: string): Promise<PatternFile> {
  const file = new Contents(path);
  if (!isPatternFile(bytes, path)) return readPatternTable(await parseArrays(bytes, path), file);
  return isFfd(path) ? readFfd(bytes, file) : readMsi(bytes, file);
}
