import type { VNode } from 'preact';
import type { Canvas, Figure } from './figure.js';
import { drawGrid } from './grid.js';
import { drawLegend } from './legend.js';
import { drawLines } from './lines.js';
import { Appearances, MARKS, type LegendEntry } from './appearance.js';
import { drawPolar } from './polar.js';
import { element, FONT_FAMILY, FONT_PX, legible, MARGIN_PX, text, wrap, type Body } from './svg.js';

const CAPTION_LINE_PX = 16;
const NOTE_PX = 10;
const NOTE_LINE_PX = 13;
const NOTE_STYLE = { class: 'note', 'font-size': NOTE_PX };

function drawBody(figure: Figure, canvas: Canvas): { body: Body; entries: LegendEntry[] } {
  if (figure.form === 'grid') {
    const marks = figure.marks?.filter(({ at }) => at.length > 0) ?? [];
    return { body: drawGrid(figure, canvas), entries: marks.map(({ label, style }) => ({ label, ...MARKS[style] })) };
  }
  const appearances = new Appearances(figure);
  return {
    body: (figure.form === 'polar' ? drawPolar : drawLines)(figure, appearances, canvas),
    entries: appearances.legend(),
  };
}

/** A whole figure: its caption, its body, its legend and its notes, from the top down. */
export function drawFigure(figure: Figure, canvas: Canvas): VNode<object> {
  const { widthPx: width, ink, paper } = canvas;
  const { body, entries } = drawBody(figure, canvas);
  const caption = wrap(figure.caption ?? '', width - 2 * MARGIN_PX);
  const top = caption.length * CAPTION_LINE_PX + (caption.length > 0 ? MARGIN_PX : 0);
  const legend = drawLegend(entries, body.leftPx, body.heightPx, canvas);
  const notes = (figure.notes ?? []).flatMap((note) => wrap(note, ((width - 2 * MARGIN_PX) * FONT_PX) / NOTE_PX));
  const notesTop = body.heightPx + legend.heightPx;
  const height = Math.ceil(top + notesTop + notes.length * NOTE_LINE_PX + (notes.length > 0 ? MARGIN_PX : 0));
  const { title } = figure.form === 'grid' ? figure.value : figure.y;
  return element(
    'svg',
    {
      ...{ xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox: `0 ${-top} ${width} ${height}` },
      ...{ role: 'img', 'aria-label': legible(`${title} by ${figure.x.title}`) },
      ...{ 'font-family': FONT_FAMILY, 'font-size': FONT_PX, fill: ink, 'stroke-linejoin': 'round' },
    },
    element('rect', { y: -top, width, height, fill: paper }),
    caption.map((line, i) => text([width / 2, (i + 0.75) * CAPTION_LINE_PX - top], line, { 'text-anchor': 'middle' })),
    body.drawing,
    legend.drawing,
    notes.map((line, i) => text([MARGIN_PX, notesTop + (i + 0.5) * NOTE_LINE_PX], line, NOTE_STYLE)),
  );
}
