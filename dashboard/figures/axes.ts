/** A box with an axis below it and one to its left. */
import type { Canvas } from './figure.js';
import type { Scale, Tick } from './scales.js';
import {
  element,
  FONT_PX,
  MARGIN_PX,
  moveTo,
  outline,
  path,
  round,
  shorten,
  text,
  textWidthPx,
  turnedText,
  wrap,
} from './svg.js';
import type { Body, Box, Drawing, Point } from './svg.js';

const TICK_PX = 4;
const LABEL_GAP_PX = 7;
const TITLE_PX = 22;
export const TITLE_LINE_PX = 15;
const LONGEST_LABEL_PX = 110;
const SLANT_DEG = 35;
export const TITLE_STYLE = { 'font-size': FONT_PX + 1, 'text-anchor': 'middle' };

export interface Axes extends Body {
  readonly box: Box;
  readonly placeOf: (x: number | string, y: number | string) => Point;
}

export interface Proportions {
  /** Height over width, which narrows the box if need be. By default the box is as wide as the canvas lets it. */
  readonly aspect?: number;
  /** Room to keep free on the right. */
  readonly rightPx?: number;
  readonly grid?: boolean;
}

const labelWidthPx = ({ label, exponent = '' }: Tick): number =>
  Math.min(LONGEST_LABEL_PX, textWidthPx(label) + 0.75 * textWidthPx(exponent));

export const widestLabelPx = ({ ticks }: Scale): number => Math.max(0, ...ticks.map(labelWidthPx));

export function tickLabel(place: Point, { label, exponent }: Tick): Drawing {
  const raised = exponent && element('tspan', { dy: -5, 'font-size': 0.75 * FONT_PX }, exponent);
  return text(place, shorten(label, LONGEST_LABEL_PX), {}, raised);
}

/** Every tick, or every second or third, and so on, until the labels have room. */
function withRoom(ticks: readonly Tick[], lengthPx: number, sizeOf: (tick: Tick) => number): readonly Tick[] {
  const hasRoom = (a: Tick, b: Tick): boolean => (b.share - a.share) * lengthPx >= (sizeOf(a) + sizeOf(b)) / 2 + 3;
  for (let every = 1; ; every++) {
    const kept = ticks.filter((_, i) => i % every === 0);
    if (kept.slice(1).every((tick, i) => hasRoom(kept[i], tick))) return kept;
  }
}

function boxOf(x: Scale, y: Scale, canvas: Canvas, { aspect, rightPx = 0 }: Proportions, yTitleLines = 1): Box {
  const overhangPx = x.ticks.map((tick) => labelWidthPx(tick) / 2 - (1 - tick.share) * 0.7 * canvas.widthPx);
  const left = MARGIN_PX + TITLE_PX + (yTitleLines - 1) * TITLE_LINE_PX + widestLabelPx(y) + LABEL_GAP_PX;
  const room = canvas.widthPx - left - MARGIN_PX - Math.max(rightPx, ...overhangPx);
  const height = Math.min(300, aspect === undefined ? Math.max(210, 0.66 * room) : aspect * room);
  const width = aspect === undefined ? room : height / aspect;
  const start = Math.round(left + (room - width) / 2) + 0.5; // so that thin lines fall on whole pixels
  const top = MARGIN_PX + 2.5;
  return { left: start, right: start + Math.round(width), top, bottom: top + Math.round(height) };
}

function xLabels(x: Scale, { left, right, bottom }: Box): { drawing: Drawing; heightPx: number } {
  const placeOf = ({ share }: Tick): Point => [left + share * (right - left), bottom + LABEL_GAP_PX + FONT_PX / 2 + 1];
  const level = withRoom(x.ticks, right - left, labelWidthPx);
  if (!x.named || level.length === x.ticks.length) {
    const labels = level.map((tick) => tickLabel(placeOf(tick), tick));
    return { drawing: element('g', { 'text-anchor': 'middle' }, labels), heightPx: LABEL_GAP_PX + FONT_PX };
  }
  const labels = withRoom(x.ticks, right - left, () => 1.5 * FONT_PX).map((tick) =>
    turnedText(placeOf(tick), shorten(tick.label, LONGEST_LABEL_PX), SLANT_DEG, { 'text-anchor': 'end' }),
  );
  return {
    drawing: labels,
    heightPx: LABEL_GAP_PX + FONT_PX + widestLabelPx(x) * Math.sin((SLANT_DEG * Math.PI) / 180),
  };
}

/** The lines of a title that is centred on a place, and keeps within the given length. */
export const titleLines = (title: string, lengthPx: number): string[] =>
  wrap(title, (lengthPx * FONT_PX) / (FONT_PX + 1));

export function drawAxes(x: Scale, y: Scale, canvas: Canvas, proportions: Proportions = {}): Axes {
  const draft = boxOf(x, y, canvas, proportions);
  const yTitle = wrap(y.title, draft.bottom - draft.top - FONT_PX);
  const box = boxOf(x, y, canvas, proportions, yTitle.length);
  const { left, right, top, bottom } = box;
  const xAt = (share: number): number => left + share * (right - left);
  const yAt = (share: number): number => bottom - share * (bottom - top);
  const lines = (xShares: readonly number[], yShares: readonly number[], up: number, across: number): string[] => [
    ...xShares.map((share) => `${moveTo([xAt(share), bottom])}v${round(-up)}`),
    ...yShares.map((share) => `${moveTo([left, yAt(share)])}h${round(across)}`),
  ];
  const [xShares, yShares] = [x, y].map(({ ticks }) => ticks.map(({ share }) => share));
  const pen = { fill: 'none', stroke: canvas.ink };
  const grid = [
    path(lines(x.minorShares, y.minorShares, bottom - top, right - left), { ...pen, opacity: '.05' }),
    path(lines(x.named ? [] : xShares, yShares, bottom - top, right - left), { ...pen, opacity: '.12' }),
  ];
  const below = xLabels(x, box);
  const beside = withRoom(y.ticks, bottom - top, () => FONT_PX);
  const titleX = left - LABEL_GAP_PX - widestLabelPx(y) - TITLE_PX + FONT_PX / 2;
  const titleY = bottom + below.heightPx + TITLE_PX - FONT_PX / 2;
  const xTitle = titleLines(x.title, 2 * Math.min(xAt(0.5), canvas.widthPx - xAt(0.5)));
  // A value far outside a chosen range must not give a coordinate that overflows a renderer.
  const near = (share: number): number => Math.min(100, Math.max(-100, share));
  return {
    box,
    placeOf: (xValue, yValue) => [xAt(near(x.shareOf(xValue))), yAt(near(y.shareOf(yValue)))],
    leftPx: left,
    heightPx: titleY + Math.max(0, xTitle.length - 1) * TITLE_LINE_PX + FONT_PX / 2 + MARGIN_PX,
    drawing: [
      (proportions.grid ?? true) && grid,
      path([outline(box), ...lines(xShares, yShares, -TICK_PX, -TICK_PX)], { ...pen, 'stroke-width': 0.8 }),
      below.drawing,
      element(
        'g',
        { 'text-anchor': 'end' },
        beside.map((tick) => tickLabel([left - LABEL_GAP_PX, yAt(tick.share)], tick)),
      ),
      xTitle.map((line, i) => text([xAt(0.5), titleY + i * TITLE_LINE_PX], line, TITLE_STYLE)),
      yTitle.map((line, i) =>
        turnedText([titleX - (yTitle.length - 1 - i) * TITLE_LINE_PX, yAt(0.5)], line, 90, TITLE_STYLE),
      ),
    ],
  };
}
