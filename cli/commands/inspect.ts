import type { Command } from 'commander';
import { formatShape } from '../../core/arrays.js';
import { InputError, type Warning } from '../../core/errors.js';
import { listNames } from '../../core/names.js';
import { validate } from '../../core/validation.js';
import { Contents } from '../../formats/contents.js';
import { formatSettings } from '../../formats/format-settings.js';
import { loadFile } from '../../formats/load.js';
import { isPatternFile, parsePatterns } from '../../formats/patterns/read.js';
import { parseArrays, type ArrayFile, type StoredArray } from '../../formats/read.js';
import { StreamedRecording } from '../../formats/streamed-recording.js';
import { instrumentSettings } from '../../formats/table/table.js';
import { isTracerFile, readTrace } from '../../formats/traces/read.js';
import { isSionna, readSionna } from '../../formats/traces/sionna.js';
import { settingsSection } from '../catalog-help.js';
import type { CommonOptions } from '../options.js';
import { formatTable, print, printable, printWarning } from '../output.js';
import { reportPatterns } from '../pattern-report.js';
import { formatFirstValues } from '../result-text.js';
import { setOption, type SetOptions } from '../set-option.js';
import { reportTrace, traceSettings, type Report } from '../trace-report.js';

const HEAD_VALUES = 8;

export function define(command: Command): void {
  command
    .argument('<file>', "a recording, a ray tracer's output or an antenna pattern")
    .addOption(setOption('a format setting'))
    .addHelpText(
      'after',
      () =>
        `\n${settingsSection('Format settings', formatSettings)}\n\n${settingsSection('Settings for traced paths', traceSettings)}`,
    )
    .action(inspect);
}

async function inspect(file: string, options: CommonOptions & SetOptions): Promise<void> {
  const { set = {} } = options;
  const show = ({ value, text }: Report, warnings: readonly Warning[]): void => {
    warnings.forEach(printWarning);
    print(options, { ...value, warnings }, text);
  };
  const asFormat = formatSettings.strict().safeParse(set);
  const recording = asFormat.success && (await StreamedRecording.open(file, asFormat.data));
  if (recording) return show(reportArrays(headOf(recording)), recording.warnings);

  const bytes = await loadFile(file);
  if (isTracerFile(bytes, file)) {
    const trace = await readTrace(file);
    return show(reportTrace(trace, set), trace.warnings);
  }
  if (isPatternFile(bytes, file) && Object.keys(set).length === 0) {
    return show(reportPatterns(await parsePatterns(bytes, file)), []);
  }

  // Sionna has no format of its own, so any file of arrays may hold its paths.
  const { link, step, ...forArrays } = set;
  const found = await parseArrays(bytes, file, validate(formatSettings.strict(), forArrays));
  const arrays = reportArrays(found);
  if (!isSionna(found.arrays) && (link ?? step) === undefined) return show(arrays, found.warnings);
  try {
    const paths = reportTrace(readSionna(found.arrays, new Contents(file)), { link, step });
    const text = (): string => `${arrays.text()}\n\n${paths.text()}`;
    show({ value: { ...arrays.value, ...paths.value }, text }, found.warnings);
  } catch (error) {
    // Its arrays are what the user needs to see, to put it right.
    if (!(error instanceof InputError) || (link ?? step) !== undefined) throw error;
    show(arrays, [...found.warnings, { code: error.code, message: error.message }]);
  }
}

function reportArrays({ arrays, table, tables }: ArrayFile): Report {
  const entries = Object.entries(arrays);
  const summaries = Object.fromEntries(entries.map(([name, array]) => [name, summarize(array)]));
  const columns = table?.names;
  return {
    value: {
      arrays: summaries,
      columns,
      instrument: tables && instrumentSettings(tables),
      droppedRows: table?.droppedRows ?? 0,
    },
    text: () => formatArrays(entries) + (columns ? `\n\nColumns: ${printable(listNames(columns))}` : ''),
  };
}

/** Its array has the whole shape, but holds only the first values. */
function headOf(recording: StreamedRecording): ArrayFile {
  const { name, shape, warnings } = recording;
  return { arrays: { [name]: { ...recording.read(0, HEAD_VALUES), shape } }, warnings };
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
