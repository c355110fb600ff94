import { basename, extname } from 'node:path';
import { sha256Hex } from '../../../core/hash.js';
import { badSetting } from '../../../core/validation.js';
import type { ImportedRecords } from './imported.js';
import type { SourceFile } from './source-file.js';

const tagOf = ({ path }: SourceFile): string => basename(path, extname(path));

/** The files as one recording, if each holds a single array. Otherwise each has its own antennas. */
export async function readAntennaFiles(
  paths: readonly string[],
  read: (path: string) => Promise<SourceFile>,
): Promise<SourceFile | undefined> {
  const files: SourceFile[] = [];
  for (const path of paths) {
    const file = await read(path);
    if (file.metricNames.length > 0 || file.recordsOf(0).captures.length > 1) return undefined;
    files.push(file);
  }
  return joinAntennaFiles(files);
}

/** One run from a file for each antenna, or one for each piece. A capture has its file's name, by which `join` orders them. */
function joinAntennaFiles(files: readonly SourceFile[]): SourceFile {
  const recordsOf = (run: number): ImportedRecords => {
    const parts = files.map((file) => file.recordsOf(run));
    return {
      captures: parts.map(({ captures: [capture] }, index) => ({ ...capture, tag: tagOf(files[index]) })),
      metrics: [],
      warnings: parts.flatMap(({ warnings = [] }) => warnings),
    };
  };
  const forms = files.map((file) => {
    const [{ shape, state }] = file.recordsOf(file.params.length - 1).captures;
    return JSON.stringify([file.params.length, shape, state]);
  });
  const odd = forms.findIndex((form) => form !== forms[0]);
  if (odd >= 0) {
    const problem = `is "elements", but ${files[odd].path} differs from ${files[0].path} in length, carrier or sample rate.`;
    throw badSetting(['join'], problem, 'Name only the files of one recording.');
  }
  if (new Set(files.map(tagOf)).size < files.length) {
    throw badSetting(
      ['join'],
      'is "elements", but two files have one name.',
      'Number them in the order of the antennas.',
    );
  }
  return {
    ...files[0],
    parts: files.map(({ path, sha256, instrument }) => ({ path, sha256, instrument })),
    sha256: sha256Hex(files.map(({ sha256 }) => sha256).join('')),
    droppedRows: files.reduce((sum, file) => sum + file.droppedRows, 0),
    warnings: files.flatMap(({ warnings }) => warnings),
    recordsOf,
  };
}
