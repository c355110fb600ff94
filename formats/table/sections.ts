/** Cuts a table's rows into sections, each a heading and the data below it, and an ending. */
import type { Contents } from '../contents.js';
import { isText, type Row } from './cells.js';
import { kindOf } from './column-kinds.js';
import { isEnd, isOpening, namesIn, settingsIn } from './headings.js';
import { firstDataRow } from './preamble.js';
import { filledWidth } from './rows.js';
import { hasNumber, isPlain, isWords, RowShape } from './shape.js';

const SUMMARY = /^(total|sum|mean|average|min(imum)?|max(imum)?|peak|markers?)\b/i;

export interface Section {
  readonly shape: RowShape;
  /** The first section's is the preamble. */
  readonly heading: readonly Row[];
  /** The data, with any comments and broken rows in it. */
  readonly body: Row[];
}

export function cutSections(rows: readonly Row[], contents: Contents): { sections: Section[]; ending: Row[] } {
  const shapes = shapesOf(rows, mainShape(rows, contents));
  const start = firstDataRow(rows, shapes, contents);
  let section: Section = { shape: shapes[start], heading: rows.slice(0, start), body: [rows[start]] };
  const sections = [section];
  const isHeading = headingTest(section);
  let gap: Row[] = [];
  for (let i = start + 1; i < rows.length; i++) {
    const shape = shapes[i];
    if (!shape.isData(rows[i])) {
      gap.push(rows[i]);
      continue;
    }
    const opens = gap.length > 0 && (shape.fields !== section.shape.fields || isHeading(gap));
    const heading = opens ? gap.splice(headingStart(gap)) : undefined;
    for (const row of gap) section.body.push(row);
    if (heading) sections.push((section = { shape, heading, body: [] }));
    section.body.push(rows[i]);
    gap = [];
  }
  const end = gap.findIndex((row, i) => startsEnding(row, gap[i - 1], section));
  const ending: Row[] = [];
  gap.forEach((row, i) => (row.isComment || (end >= 0 && i >= end && !isPlain(row)) ? ending : section.body).push(row));
  return { sections, ending };
}

function mainShape(rows: readonly Row[], contents: Contents): RowShape {
  const { dataLine } = contents.settings;
  const shape = RowShape.ofData(rows.filter(({ line }) => line >= (dataLine ?? 0)));
  if (shape) return shape;
  const problem = `is text with no row of numbers${dataLine ? ` from line ${dataLine} on` : ''}.`;
  const cure = 'If it is a table, check that it was saved whole, and that its cells hold no units.';
  throw contents.refusal('NOT_NUMERIC', problem, cure);
}

/** The shape that holds at each row. A block of another width needs an opening, or a header and two rows. */
function shapesOf(rows: readonly Row[], main: RowShape): RowShape[] {
  let shape = main;
  return rows.map((row, i) => {
    const [above, next] = [rows[i - 1], rows.at(i + 1)];
    if (i === 0 || !isWords(above) || !hasNumber(row)) return shape;
    const goesOn = next && (isEnd(next) || (isPlain(next) && next.cells.length === row.cells.length));
    const headed = goesOn && filledWidth(row) > 1 && namesIn(above, filledWidth(row));
    if (main.fits(row)) shape = main;
    else if (isPlain(row) && (isOpening(above) || headed)) shape = new RowShape([row]);
    return shape;
  });
}

/** Lines amid the data are a heading if they are like the first one. Otherwise they are remarks or damage. */
function headingTest({ heading, shape: { fields } }: Section): (gap: readonly Row[]) => boolean {
  // With a separator at the end of each line, there is one field more than there are names.
  const namesOf = (row: Row): readonly string[] => namesIn(row, fields) ?? namesIn(row, fields - 1) ?? [];
  const isHeader = (row: Row): boolean => new Set(namesOf(row).filter(isText)).size > 1 && !hasNumber(row);
  const header = heading.findLast(isHeader);
  const keysOf = (rows: readonly Row[]): string[] =>
    [...settingsIn(rows.filter((row) => row !== header)).keys()].filter((key) => key !== 'notes' && key !== 'block');
  const keys = new Set(keysOf(heading));
  const isLikeHeader = (row: Row): boolean =>
    header !== undefined && isHeader(row) && (!row.isComment || namesOf(row)[0] === namesOf(header)[0]);
  const isTitle = (row?: Row): boolean => row !== undefined && fields > 1 && isWords(row) && filledWidth(row) === 1;
  const titled = header === undefined && isTitle(heading.at(-1));
  return (gap) =>
    gap.some((row) => isOpening(row) || isLikeHeader(row) || (titled && isTitle(row))) ||
    keysOf(gap).some((key) => keys.has(key));
}

/** Rows that are cut short still belong to the block above. */
function headingStart(gap: readonly Row[]): number {
  return Math.max(
    0,
    gap.findIndex((row) => row.isComment || /^\p{L}/u.test(row.cells[0]) || isWords(row)),
  );
}

/** A last row of the data's own form is damaged or labelled data, unless it stands apart or sums up the others. */
function startsEnding(row: Row, above: Row | undefined, { shape, heading, body }: Section): boolean {
  if (isEnd(row)) return true;
  if (row.isComment || shape.labelled || !/^\p{L}/u.test(row.cells[0])) return false;
  if (heading.some(isOpening)) return true;
  if (heading.some(({ cells }) => kindOf(cells[0]) === 'label')) return false;
  const [before, last] = body.slice(-2);
  const standsApart = body.length > 1 && row.line - (above ?? last).line > last.line - before.line;
  return !shape.fits(row) || standsApart || SUMMARY.test(row.cells[0]);
}
