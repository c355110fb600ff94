/** A figure's SVG as a PDF of one page, in vectors, with its font embedded. */
import { create as openFont } from 'fontkit';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import drawSvg from 'svg-to-pdfkit';
import { InputError } from '../core/errors.js';

/** It has Helvetica's widths, and Latin, Greek and Cyrillic letters. */
const FONT = '@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf';
const POINTS_PER_PX = 72 / 96;

/** A letter that the font lacks would be printed as an empty box. */
function requireLetters(svg: string, font: Buffer): void {
  const face = openFont(font);
  const missing = [...new Set(svg.trim())].filter(
    (letter) => 'hasGlyphForCodePoint' in face && !face.hasGlyphForCodePoint(letter.codePointAt(0) ?? 0),
  );
  if (missing.length === 0) return;
  const cure = 'Give other texts with --title, --x-label, --y-label or --names, or write SVG.';
  throw new InputError({ code: 'NO_FONT', problem: `The PDF's font has no "${missing.join('')}".`, cure });
}

export async function toPdf(svg: string): Promise<Uint8Array> {
  const font = readFileSync(createRequire(import.meta.url).resolve(FONT));
  requireLetters(svg, font);
  const [width, height] = ['width', 'height'].map(
    (side) => POINTS_PER_PX * Number(new RegExp(` ${side}="([^"]+)"`).exec(svg)?.[1]),
  );
  const pdf = new PDFDocument({ size: [width, height], margin: 0, info: { Creator: 'beamrig' } });
  pdf.registerFont('figure', font);
  drawSvg(pdf, svg, 0, 0, { width, height, fontCallback: () => 'figure' });
  pdf.end();
  return buffer(pdf);
}
