import type { Canvas } from './figure.js';
import { drawLine, drawMarkers, type LegendEntry } from './appearance.js';
import { element, MARGIN_PX, moveTo, shorten, text, textWidthPx, type Drawing } from './svg.js';

const KEY_PX = 24;
const KEY_GAP_PX = 6;
const COLUMN_GAP_PX = 14;
const ROW_PX = 17;

const entryPx = ({ label }: LegendEntry): number => KEY_PX + KEY_GAP_PX + textWidthPx(label);
const columnPx = (column: readonly LegendEntry[]): number => Math.max(...column.map(entryPx)) + COLUMN_GAP_PX;
const totalPx = (columns: readonly LegendEntry[][]): number =>
  columns.reduce((sum, column) => sum + columnPx(column), -COLUMN_GAP_PX);

/** With as few rows as fit. */
function inColumns(entries: readonly LegendEntry[], widthPx: number): LegendEntry[][] {
  for (let rows = 1; ; rows++) {
    const count = Math.ceil(entries.length / rows);
    const columns = Array.from({ length: count }, (_, i) => entries.slice(i * rows, (i + 1) * rows));
    if (count <= 1 || totalPx(columns) <= widthPx) return columns;
  }
}

/** Centred under the axes, which start at `leftPx`. */
export function drawLegend(
  entries: readonly LegendEntry[],
  leftPx: number,
  topPx: number,
  { widthPx, paper }: Canvas,
): { drawing: Drawing; heightPx: number } {
  if (entries.length === 0) return { drawing: undefined, heightPx: 0 };
  const roomPx = widthPx - 2 * MARGIN_PX;
  const columns = inColumns(entries, roomPx);
  const sparePx = roomPx - totalPx(columns);
  let x = MARGIN_PX + Math.max(0, Math.min(sparePx, (sparePx + Math.min(leftPx, 70) - MARGIN_PX) / 2));
  const drawings: Drawing[] = [];
  for (const column of columns) {
    for (const [row, entry] of column.entries()) {
      const y = topPx + (row + 0.5) * ROW_PX;
      drawings.push(
        drawLine([`${moveTo([x, y])}h${KEY_PX}`], entry),
        drawMarkers([[x + KEY_PX / 2, y]], entry, paper),
        text([x + KEY_PX + KEY_GAP_PX, y], shorten(entry.label, roomPx - KEY_PX - KEY_GAP_PX)),
      );
    }
    x += columnPx(column);
  }
  return { drawing: element('g', { class: 'legend' }, drawings), heightPx: columns[0].length * ROW_PX + MARGIN_PX };
}
