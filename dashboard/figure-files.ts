/** A figure as the contents of a file. */
import { renderToString } from 'preact-render-to-string';
import { BeamrigError } from '../core/errors.js';
import { csvLine } from '../formats/csv-line.js';
import { drawFigure } from './figures/draw.js';
import { PAPER, type Canvas, type Figure } from './figures/figure.js';
import { numbersOf } from './figures/numbers.js';
import { FONT_FAMILY } from './figures/svg.js';
import { thinFigure } from './figures/thinning.js';

export const FIGURE_FORMATS = ['svg', 'png', 'csv', 'json', 'pdf'] as const;
export type FigureFormat = (typeof FIGURE_FORMATS)[number];

export const WIDTH_PX = { least: 240, most: 2000 };

/** 288 dots an inch, where SVG counts 96 pixels. */
const PNG_ZOOM = 3;

function toSvg(figure: Figure, canvas: Canvas, notes: boolean): string {
  const drawn = { ...thinFigure(figure), ...(!notes && { notes: [] }) };
  return `${renderToString(drawFigure(drawn, canvas))}\n`;
}

async function toPng(svg: string): Promise<Uint8Array> {
  const { Resvg, renderAsync } = await import('@resvg/resvg-js');
  const letter = `<svg xmlns="http://www.w3.org/2000/svg"><text y="20" font-family="${FONT_FAMILY}">a</text></svg>`;
  if (!new Resvg(letter).getBBox()) {
    const cure = 'Install one, such as Debian’s fonts-liberation, or write SVG.';
    throw new BeamrigError({ code: 'NO_FONT', problem: 'This machine has no font to letter a PNG with.', cure });
  }
  return (await renderAsync(svg, { fitTo: { mode: 'zoom', value: PNG_ZOOM } })).asPng();
}

/** Every value, also where the picture shows only some, and last a column for each value of its cut. */
function toCsv(figure: Figure): string {
  const { header, rows } = numbersOf(figure);
  const [titles, values] = [0, 1].map((part) => figure.cut?.map((pair) => pair[part]) ?? []);
  return csvLine([...header, ...titles]) + rows.map((row) => csvLine([...row, ...values])).join('');
}

export async function renderFigure(
  figure: Figure,
  format: FigureFormat,
  widthPx = PAPER.widthPx,
  { notes = true }: { readonly notes?: boolean } = {},
): Promise<string | Uint8Array> {
  if (format === 'csv') return toCsv(figure);
  if (format === 'json') return `${JSON.stringify(figure)}\n`;
  const svg = toSvg(figure, { ...PAPER, widthPx, smoothed: format === 'pdf' }, notes);
  if (format === 'svg') return svg;
  return format === 'png' ? toPng(svg) : (await import('./pdf.js')).toPdf(svg);
}
