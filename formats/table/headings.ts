/** What the lines above a block of data say: the names of its columns, and the instrument's settings. */
import { range } from '../../core/arrays.js';
import { isBlank, isNumeric, isText, type Row } from './cells.js';
import { kindOf } from './column-kinds.js';

const UNIT = /^(|-|[[(].*[\])]|°|%|deg(rees?)?|rad|db\w{0,2}|[kmg]?hz|[mµun]?[svwm])$/i;
/** Keysight's `BEGIN CH1_DATA` and `DATA`, and Rohde & Schwarz's `Values;1001;`. */
const OPENING = /^(BEGIN( \S+)?|DATA|\[(Data|DATA)\]|(Values|VALUES) \d+)$/;
/** In aligned columns: a word with all that follows it in brackets or after a slash, as in `Abs(Phi  )[dBi ]`. */
const ALIGNED_NAME = /(?:[^\s([]|\s*\([^)]*\)|\s*\[[^\]]*\]|\s+\/\s+)+/g;
/** `RBW: 30 kHz`, `a = 3`, `FREQ UNIT Hz`, `BEGIN CH1_DATA` or `Trace 2`. */
const SETTINGS = [
  /^(\p{L}[^:=]*)(?<!\d\d)[:=] *(\S.*)$/u,
  /^(\w+ unit|begin|data) (.+)$/i,
  /^(\p{L}[\p{L} ]*) ([-−+]?\d[^\s:]*(?: \S+)?):?$/u,
];
const MAX_SETTING_CHARACTERS = 2000;
const X_UNIT = /^(x(.axis)?|freq).units?$/i;
const Y_UNIT = /^(y(.axis)?|data).units?$/i;

export type Settings = ReadonlyMap<string, string>;

export const wordsOf = ({ cells }: Row): string => cells.filter(Boolean).join(' ');

/** Whether the row says that data follows. */
export const isOpening = (row: Row): boolean =>
  !row.isComment && /^[BDV[]/.test(row.cells[0]) && OPENING.test(wordsOf(row));

export const isEnd = (row: Row): boolean =>
  !row.isComment && !row.cells.some(isNumeric) && /^end\b/i.test(row.cells[0]);

/** Whether a row of words is surely a header, and not a setting such as `Detector,Peak` or `Y Axis Units,dBm`. */
export const namesQuantities = ({ cells }: Row): boolean =>
  !cells.some(isNumeric) &&
  !/unit/i.test(cells[0]) &&
  (kindOf(cells[0]) === 'label' || cells.slice(1).some((cell) => kindOf(cell) === 'level'));

/** The row as one name for each column, if it can be that. */
export function namesIn({ cells, text }: Row, width: number): readonly string[] | undefined {
  if (cells.length >= width && !cells.slice(width).some(Boolean)) return cells.slice(0, width);
  if (text.length > MAX_SETTING_CHARACTERS || !/\s/.test(text)) return undefined;
  const readings = [text.match(ALIGNED_NAME) ?? [], text.trim().split(/\s{2,}|\t/)];
  const aligned = cells.length > 1 && cells.join(' ') === text.trim().replace(/\s+/g, ' ');
  const names = aligned ? readings.find(({ length }) => length === width) : undefined;
  return names?.map((name) => name.replace(/\s+(?=[\s)\]])/g, ''));
}

export interface Heading {
  readonly names?: readonly string[];
  readonly settings: Settings;
}

/** The names come from the lowest row that can hold them, or else from the last comment. */
export function readHeading(rows: readonly Row[], width: number): Heading {
  const written = rows.filter(({ cells }) => !cells.every((cell) => /^[-=]{2,}$/.test(cell)));
  const lines = written.filter(({ isComment }) => !isComment);
  const opening = lines.findLastIndex(isOpening);
  const namedEarly = opening > 0 && opening === lines.length - 1 && namesQuantities(lines[opening - 1]);
  const below = namedEarly ? [lines[opening - 1]] : lines.slice(opening + 1);
  // A row with a single number is a setting, as is each row of a list that holds one.
  const isSetting = ({ cells }: Row): boolean => isText(cells[0]) && cells.filter(isNumeric).length === 1;
  const isListed = (row: Row): boolean =>
    width === 2 && (isSetting(row) || X_UNIT.test(row.cells[0]) || Y_UNIT.test(row.cells[0]));
  const candidates = below.slice(below.findLastIndex(isListed) + 1).filter((row) => namesIn(row, width));
  const lowest = candidates.at(-1);
  const hasUnits = candidates.length > 1 && lowest?.cells.every((cell) => UNIT.test(cell));
  const comment = written.findLast(({ isComment }) => isComment);
  const header = lowest ? candidates.slice(hasUnits ? -2 : -1) : comment && namesIn(comment, width) ? [comment] : [];

  const [names, units] = header.map((row) => namesIn(row, width));
  return {
    names: names?.map((name, i) => (isBlank(units?.[i] ?? '') ? name : `${name} ${units?.[i]}`)),
    settings: settingsIn(written.filter((row) => !header.includes(row))),
  };
}

/** Lines that are no setting go under `notes`, and the last title also under `block`. */
export function settingsIn(rows: readonly Row[]): Settings {
  const settings = new Map<string, string>();
  const notes: string[] = [];
  for (const row of rows) {
    const pairs = pairsIn(row);
    for (const [key, value] of pairs) settings.set(/^begin$/i.test(key) ? 'block' : key, value);
    if (pairs.length > 0 || isOpening(row) || isEnd(row)) continue;
    notes.push(wordsOf(row));
    if (!row.isComment) settings.set('block', wordsOf(row));
  }
  return notes.length > 0 ? settings.set('notes', notes.join('\n')) : settings;
}

function pairsIn(row: Row): [string, string][] {
  const text = row.cells.filter(Boolean).length === 1 ? wordsOf(row).replace(/^# */, '') : row.text.trim();
  if (text.length > MAX_SETTING_CHARACTERS) return [];
  const listed = /^Parameters = \{(.*)\}/.exec(text)?.[1].split(';') ?? []; // as CST writes them
  if (listed.length > 0) return listed.map((pair) => pair.split('=')).map(([a, b = '']) => [a.trim(), b.trim()]);
  const [first, ...rest] = row.cells.filter(Boolean);
  const spaced = wordsOf(row) === text.replace(/\s+/g, ' ') && !text.includes('\t');
  if (rest.length > 0 && !spaced && !/[:=] *\S|^data /i.test(first)) return [[first.replace(/:$/, ''), rest.join(' ')]];
  const match = SETTINGS.map((pattern) => pattern.exec(text)).find(Boolean);
  return match ? [[match[1].trim(), match[2]]] : [];
}

/** An analyser's trace has no header: its settings give the units, and on a FieldFox also the names. */
export function namesFromSettings(settings: Settings, width: number): string[] | undefined {
  const valueOf = (key: RegExp): string | undefined => [...settings].find(([name]) => key.test(name))?.[1];
  const [x, y] = [valueOf(X_UNIT), valueOf(Y_UNIT)];
  if (x === undefined || y === undefined || width < 2) return undefined;
  const listed = valueOf(/^data$/i)?.split(',');
  const quantity = /hz$/i.test(x) ? 'Frequency' : /^[mµun]?s$/.test(x) ? 'Time' : 'x';
  const level = /^dbm$/i.test(y) ? 'Power' : 'Level';
  const nameOf = (column: number): string =>
    listed?.length === width ? listed[column].trim() : column === 1 ? level : `${level} ${column}`;
  const withUnit = (name: string): string => (name === y ? name : `${name} (${y})`);
  return range(width).map((column) => (column === 0 ? `${quantity} (${x})` : withUnit(nameOf(column))));
}
