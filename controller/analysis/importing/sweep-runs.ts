/** Makes a run of each row of a sweep: what was set gives its parameters, and what was measured its metrics. */
import { isDeepStrictEqual } from 'node:util';
import { range, realArray, tabulate } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import type { Warn } from '../../../core/errors.js';
import { splitUnit, suggestName } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import type { MetricRecord } from '../../../db/records.js';
import { isNumeric } from '../../../formats/table/cells.js';
import { kindOf } from '../../../formats/table/column-kinds.js';
import { quote } from '../../../formats/text.js';
import { nameColumns } from './column-names.js';
import type { Column, ComplexColumn, NumberColumn, Sweep } from './columns.js';
import { captureOf, type ImportedCapture, type ImportedRuns } from './imported.js';
import { guessMeasured, isLevel, isPhase, varies } from './measured-columns.js';
import type { ImportSettings } from './settings.js';

/** What pandas and Anritsu's analysers call the column that only numbers the rows. */
const ROW_NUMBER = /^(|Unnamed: 0|PNT)$/;

export function sweepRuns(sweep: Sweep, settings: ImportSettings, warn: Warn): ImportedRuns {
  const named = nameColumns(sweep.columns, settings.columns);
  const columns = settings.columns ? named : withoutRepeats(named.slice(numbersRows(sweep) ? 1 : 0));
  if (!settings.measured) requireNumericLevels(columns, sweep);
  const guessed = (): Column[] =>
    sweep.setColumns === undefined ? guessMeasured(columns) : named.slice(sweep.setColumns);
  const measured = new Set(settings.measured?.map((name) => columnNamed(name, named, sweep)) ?? guessed());
  const ofBlocks = nameColumns([...named, ...(sweep.blockColumns ?? [])]).slice(named.length);
  const set = [...ofBlocks, ...columns.filter((column) => column.kind !== 'complex' && !measured.has(column))];
  const reals = [...measured].filter((column) => column.kind === 'number');
  const complexes = columns.filter((column) => column.kind === 'complex');
  // A file may give one reading in several forms, and it must count once. The file's own column is preferred.
  const forms = [...reals.flatMap(withDegrees), ...complexes.flatMap(polarForm)];
  const byName = new Map([...forms, ...reals].map((column) => [column.name, column]));
  const series = forms.filter((column) => byName.get(column.name) === column);
  const phases = series.filter(
    (column) =>
      (column.name.endsWith('Deg') || splitUnit(column.name).unit === '°') &&
      isPhase(column, named[named.indexOf(column) - 1]),
  );
  for (const column of columns) warnOfWords(column, !set.includes(column), sweep, warn);
  if (series.length + complexes.length === 0) {
    throw badSetting(['measured'], 'is not set, and no column of numbers looks measured.', 'Name one.');
  }

  const capturesAt = (row: number): ImportedCapture[] => [
    ...reals.map(({ name, cells }) => captureOf(name, realArray([1, 1], Float64Array.of(cells[row])))),
    ...(complexes.length > 0
      ? [
          captureOf(
            'samples',
            tabulate([complexes.length, 1], (i) => complexes[i].cells[row]),
          ),
        ]
      : []),
  ];
  const metricAt = ({ name, cells }: NumberColumn, row: number): MetricRecord => {
    if (Number.isFinite(cells[row])) return { estimator: 'measured', name, value: cells[row] };
    return { estimator: 'measured', name, error: `There is no finite value at ${sweep.placeOf(row)}.` };
  };
  return {
    params: range(columns[0].cells.length).map((row) =>
      Object.fromEntries(
        set.map(({ name, cells, words }) => [name, words?.get(row) ?? (cells[row] as number | string)]),
      ),
    ),
    metricNames: series.map(({ name }) => name),
    phaseNames: phases.map(({ name }) => name),
    recordsOf: (row) => ({ captures: capturesAt(row), metrics: series.map((column) => metricAt(column, row)) }),
  };
}

/** The runs of several sweeps, one sweep after another. */
export function joinRuns(sweeps: readonly ImportedRuns[]): ImportedRuns {
  if (sweeps.length === 1) return sweeps[0];
  const places = sweeps.flatMap((sweep) => sweep.params.map((_, row) => ({ sweep, row })));
  return {
    params: sweeps.flatMap(({ params }) => params),
    metricNames: [...new Set(sweeps.flatMap(({ metricNames }) => metricNames))],
    phaseNames: sweeps.flatMap(({ phaseNames = [] }) => phaseNames),
    recordsOf: (index) => places[index].sweep.recordsOf(places[index].row),
  };
}

/** Such a first column would make each row a point of its own. It stays where nothing else was set. */
function numbersRows({ columns: [first, ...others], setColumns }: Sweep): boolean {
  if (first.kind !== 'number' || !ROW_NUMBER.test(first.name) || !others.some(({ name }) => name)) return false;
  if (setColumns !== undefined || !first.cells.every((value, row) => value === first.cells[0] + row)) return false;
  const named = withoutRepeats(nameColumns(others));
  const measured = guessMeasured(named);
  return (
    first.cells[0] * (first.cells[0] - 1) === 0 && named.some((column) => varies(column) && !measured.includes(column))
  );
}

/** Some analysers write the frequencies again before each trace. */
function withoutRepeats(columns: readonly Column[]): Column[] {
  const axes = columns.filter(({ name }) => /^(freq|stimulus)/.test(name));
  return columns.filter((column) => !axes.slice(1).includes(column) || !isDeepStrictEqual(column.cells, axes[0].cells));
}

function warnOfWords({ name, words }: Column, wasMeasured: boolean, { placeOf }: Sweep, warn: Warn): void {
  if (!words || (!wasMeasured && kindOf(name) === 'label')) return;
  const [[row, word]] = words;
  const found = `${quote(word)} at ${placeOf(row)}${words.size > 1 ? `, and ${words.size - 1} more` : ''}`;
  const outcome = wasMeasured
    ? 'Those readings count as failed.'
    : 'Each is kept as a label. If it was measured, set measured.';
  warn('TEXT_CELLS', `has text among the numbers of ${name} (${found}). ${outcome}`);
}

/** A level that cannot be read would pass for a parameter, and some parameter for what was measured. */
function requireNumericLevels(columns: readonly Column[], { placeOf }: Sweep): void {
  for (const column of columns) {
    if (column.kind !== 'text' || !isLevel(column)) continue;
    const row = column.cells.findIndex((cell) => /\d/.test(cell) && !isNumeric(cell));
    if (row < 0) continue;
    const cell = `${quote(column.cells[row])} at ${placeOf(row)}`;
    const cure = 'Save it as plain numbers, such as -40.5. If it was not measured, name the columns that were.';
    throw badSetting(['measured'], `would be ${column.name}, but that holds text, such as ${cell}.`, cure);
  }
}

/** By its name in the log, or by the letters and digits of its header. */
function columnNamed(name: string, columns: readonly Column[], sweep: Sweep): Column {
  const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const candidates = columns.filter(({ kind }) => kind !== 'text');
  const column =
    candidates.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase()) ??
    candidates.find((candidate) => lettersOf(sweep.columns[columns.indexOf(candidate)].name) === lettersOf(name));
  if (column) return column;
  const names = candidates.map((candidate) => candidate.name);
  throw badSetting(['measured'], `names "${name}", which is no column of numbers.`, suggestName(name, names));
}

/** Only a phase in degrees is averaged round the circle, and drawn as a phase. */
function withDegrees(column: NumberColumn): NumberColumn[] {
  if (!column.name.endsWith('Rad') || !isPhase(column)) return [column];
  const cells = column.cells.map((radians) => (radians * 180) / Math.PI);
  return [{ name: column.name.replace(/Rad$/, 'Deg'), kind: 'number', cells }, column];
}

/** Level and phase. An analyser writes zeros for what it did not measure, and those have neither. */
function polarForm({ name, cells }: ComplexColumn): NumberColumn[] {
  if (cells.every((value) => powerOf(value) === 0)) return [];
  return [
    { name: `${name}Db`, kind: 'number', cells: cells.map((value) => 10 * Math.log10(powerOf(value))) },
    { name: `${name}PhaseDeg`, kind: 'number', cells: cells.map(({ re, im }) => (Math.atan2(im, re) * 180) / Math.PI) },
  ];
}
