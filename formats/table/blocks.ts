/** Reads a table as blocks of data, each with its names and settings, and says which rows are broken. */
import { listNames } from '../../core/names.js';
import type { Contents } from '../contents.js';
import type { Row } from './cells.js';
import { isEnd, isOpening, namesFromSettings, readHeading, settingsIn, wordsOf } from './headings.js';
import { cutSections, type Section } from './sections.js';
import { hasNumber, isPlain, isWords } from './shape.js';

export interface Block {
  readonly width: number;
  /** One for each column, where the table has any. */
  readonly names?: readonly string[];
  /** Its own, and those of the blocks before it that it does not change. */
  readonly settings: Readonly<Record<string, string>>;
  /** Each has at least `width` cells. */
  readonly data: readonly Row[];
  readonly droppedRows: number;
}

export function findBlocks(rows: readonly Row[], contents: Contents): Block[] {
  const { sections, ending } = cutSections(rows, contents);
  const blocks: Block[] = [];
  for (const [index, section] of sections.entries()) {
    const block = readBlock(section, blocks.at(-1), contents);
    checkWhole(section.heading, block, sections.at(index + 1)?.heading ?? ending, contents);
    blocks.push(block);
  }
  const closing = Object.fromEntries([...settingsIn(ending)].filter(([key]) => key !== 'block'));
  return blocks.map((block) => ({ ...block, settings: { ...closing, ...block.settings } }));
}

function readBlock(section: Section, previous: Block | undefined, contents: Contents): Block {
  const { fields } = section.shape;
  const { data, dropped } = sortRows(section, contents);
  const heading = section.heading.filter((row) => !dropped.has(row));
  const last = heading.findLast(({ isComment }) => !isComment);
  const header = last && !isOpening(last) ? last : undefined;
  const endsInSeparator = data.every(({ cells }) => cells[fields - 1] === '');
  const width = endsInSeparator && !(header && isWords(header) && header.cells[fields - 1]) ? fields - 1 : fields;

  const own = readHeading(heading, width);
  const settings = new Map([...Object.entries(previous?.settings ?? {}), ...own.settings]);
  const names =
    (header && own.names) ??
    namesFromSettings(settings, width) ??
    own.names ??
    (previous?.width === width ? previous.names : undefined);
  if (!names && header && !hasNumber(header)) warnOfMisfit(header, fields, contents);
  return { width, names, settings: Object.fromEntries(settings), data, droppedRows: dropped.size };
}

function sortRows({ shape, heading, body }: Section, contents: Contents): { data: Row[]; dropped: Set<Row> } {
  // A logger that appends to a file writes its header again.
  const [starts, repeats] = [new Set(heading.map(({ cells }) => cells[0])), new Set(heading.map(wordsOf))];
  const isRepeat = (row: Row): boolean => starts.has(row.cells[0]) && repeats.has(wordsOf(row));
  const rows = body.filter((row) => !row.isComment && !isRepeat(row));
  const opening = heading.findIndex(isOpening);
  const dropped = [...heading.slice(opening + 1).filter(isPlain), ...rows].filter((row) => !shape.fits(row));
  if (dropped.length > 0) {
    const lines = `line${dropped.length > 1 ? 's' : ''} ${listNames(dropped.map(({ line }) => String(line)))}`;
    const cause = `${dropped[0].cells.length} fields where most rows have ${shape.fields}`;
    contents.warn('ROWS_DROPPED', `has a row of ${cause}, so it is cut short or damaged. Dropped: ${lines}.`);
  }
  return { data: rows.filter((row) => shape.fits(row)), dropped: new Set(dropped) };
}

/** It may be a title. But one name above "1,5" may also be one column with a decimal comma. */
function warnOfMisfit({ line, cells }: Row, fields: number, contents: Contents): void {
  const problem = `has text in line ${line} that does not fit the rows below (fields: ${cells.length} against ${fields})`;
  contents.warn('HEADER_MISFIT', `${problem}. It is taken for a title. If it is the header, set separator.`);
}

/** An opening may promise a number of rows, or an `END`. */
function checkWhole(heading: readonly Row[], { data }: Block, after: readonly Row[], contents: Contents): void {
  const opening = heading.findLast(isOpening);
  if (!opening) return;
  const [word, count] = wordsOf(opening).toLowerCase().split(' ');
  const block = `has a block at line ${opening.line}`;
  if (word === 'values' && Number(count) !== data.length) {
    contents.warn('BLOCK_INCOMPLETE', `${block} that announces ${count} rows, but holds ${data.length}.`);
  } else if (word === 'begin' && !after.some(isEnd)) {
    contents.warn('BLOCK_INCOMPLETE', `${block} with no END, so it may be cut short.`);
  }
}
