/** A figure as the contents of a file. */
import { renderToString } from 'preact-render-to-string';
import { BeamrigError } from '../core/errors.js';
import { csvLine } from '../formats/csv-line.js';
import { drawFigure } from './figures/draw.js';
import { PAPER, type Figure } from './figures/figure.js';
import { numbersOf } from './figures/numbers.js';
import { FONT_FAMILY } from './figures/svg.js';
import { thinFigure } from './figures/thinning.js';

export const FIGURE_FORMATS = ['svg', 'png', 'csv', 'json'] as const;
export type FigureFormat = (typeof FIGURE_FORMATS)[number];

export const WIDTH_PX = { least: 240, most: 2000 };

/** 288 dots an inch, where SVG counts 96 pixels. */
const PNG_ZOOM = 3;

function toSvg(figure: Figure, widthPx: number): string {
  return `${renderToString(drawFigure(thinFigure(figure), { ...PAPER, widthPx }))}\n`;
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

/** Every value, also where the picture shows only some. */
function toCsv(figure: Figure): string {
  const { header, rows } = numbersOf(figure);
  return [header, ...rows].map(csvLine).join('');
}

export async function renderFigure(
  figure: Figure,
  format: FigureFormat,
  widthPx = PAPER.widthPx,
): Promise<string | Uint8Array> {
  if (format === 'csv') return toCsv(figure);
  if (format === 'json') return `${JSON.stringify(figure)}\n`;
  const svg = toSvg(figure, widthPx);
  return format === 'svg' ? svg : toPng(svg);
}
