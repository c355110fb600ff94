import type { Command } from 'commander';
import { formatShape } from '../../core/arrays.js';
import { listNames } from '../../core/names.js';
import { validate } from '../../core/validation.js';
import { formatSettings } from '../../formats/format-settings.js';
import { readArrays, type StoredArray } from '../../formats/read.js';
import { instrumentSettings } from '../../formats/table/table.js';
import { settingsSection } from '../catalog-help.js';
import type { CommonOptions } from '../options.js';
import { formatTable, print, printable, printWarning } from '../output.js';
import { formatFirstValues } from '../result-text.js';
import { setOption, type SetOptions } from '../set-option.js';

const HEAD_VALUES = 8;

export function define(command: Command): void {
  command
    .argument('<file>', 'the recording')
    .addOption(setOption('a format setting'))
    .addHelpText('after', () => `\n${settingsSection('Format settings', formatSettings)}`)
    .action(inspect);
}

async function inspect(file: string, options: CommonOptions & SetOptions): Promise<void> {
  const { arrays, table, tables, warnings } = await readArrays(
    file,
    validate(formatSettings.strict(), options.set ?? {}),
  );
  const entries = Object.entries(arrays);
  const summaries = Object.fromEntries(entries.map(([name, array]) => [name, summarize(array)]));
  const columns = table?.names;
  warnings.forEach(printWarning);
  print(
    options,
    {
      arrays: summaries,
      columns,
      instrument: tables && instrumentSettings(tables),
      droppedRows: table?.droppedRows ?? 0,
      warnings,
    },
    () => formatArrays(entries) + (columns ? `\n\nColumns: ${printable(listNames(columns))}` : ''),
  );
}

function summarize({ kind, data, ...facts }: StoredArray): object {
  if (kind === 'real') return { ...facts, head: data.subarray(0, HEAD_VALUES) };
  const head = data.subarray(0, 2 * HEAD_VALUES);
  return { ...facts, head: { re: head.filter((_, i) => i % 2 === 0), im: head.filter((_, i) => i % 2 === 1) } };
}

function formatArrays(entries: readonly [string, StoredArray][]): string {
  if (entries.length === 0) return 'The file holds no numeric array.';
  const rows = entries.map(([name, array]) => [name, formatShape(array.shape), array.dtype, formatFirstValues(array)]);
  return formatTable(['array', 'shape', 'dtype', 'first values'], rows);
}
