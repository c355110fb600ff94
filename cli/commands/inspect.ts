import type { Command } from 'commander';
import { formatShape } from '../../core/arrays.js';
import { readArrays, type StoredArray } from '../../formats/read.js';
import type { CommonOptions } from '../options.js';
import { formatTable, print, printWarning } from '../output.js';
import { formatFirstValues } from '../result-text.js';

const HEAD_VALUES = 8;

export function define(command: Command): void {
  command.argument('<file>', 'the recording').action(async (file: string, options: CommonOptions) => {
    const { arrays, warnings } = await readArrays(file);
    const entries = Object.entries(arrays);
    const summaries = Object.fromEntries(entries.map(([name, array]) => [name, summarize(array)]));
    warnings.forEach(printWarning);
    print(options, { arrays: summaries, warnings }, () => formatArrays(entries));
  });
}

function summarize({ kind, shape, dtype, data }: StoredArray): object {
  if (kind === 'real') return { shape, dtype, head: data.subarray(0, HEAD_VALUES) };
  const head = data.subarray(0, 2 * HEAD_VALUES);
  return { shape, dtype, head: { re: head.filter((_, i) => i % 2 === 0), im: head.filter((_, i) => i % 2 === 1) } };
}

function formatArrays(entries: readonly [string, StoredArray][]): string {
  if (entries.length === 0) return 'The file holds no numeric array.';
  const rows = entries.map(([name, array]) => [name, formatShape(array.shape), array.dtype, formatFirstValues(array)]);
  return formatTable(['array', 'shape', 'dtype', 'first values'], rows);
}
