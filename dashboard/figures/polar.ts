/** A pattern on a disc, or on half of one. Angles grow clockwise. */
import { max, nice, range, ticks } from 'd3-array';
import { TITLE_LINE_PX, titleLines, TITLE_STYLE } from './axes.js';
import type { Canvas, LineFigure } from './figure.js';
import { drawLine, RULE, type Appearances } from './appearance.js';
import { DEPTH_DB, labelling, spanOf } from './scales.js';
import { drawSeries, type Placing } from './series.js';
import { element, FONT_PX, MARGIN_PX, moveTo, path, polyline, round, text, type Body, type Point } from './svg.js';

const RIM_PX = 42;
const LARGEST_RADIUS_PX = 230;
const SPOKE_DEG = 30;
const RINGS = 4;
const RING_LABEL_PX = 32;
/** A line within 30° of the rings' labels may cross them. */
const NEAR_COSINE = Math.cos(Math.PI / 6);

/** Half a disc, with its middle straight up, if one that starts at a multiple of 90° holds all the angles. */
function sectorOf(anglesDeg: readonly number[]): { fromDeg: number; upDeg: number; whole: boolean } {
  const [least, most] = spanOf(anglesDeg);
  const upDeg = least >= -90 && most <= 90 ? 0 : 90 * Math.round((least + most) / 180);
  if (least >= upDeg - 90 && most <= upDeg + 90) return { fromDeg: upDeg - 90, upDeg, whole: false };
  return { fromDeg: least < 0 ? SPOKE_DEG - 180 : 0, upDeg: 0, whole: true };
}

/** At the centre and at the rim. */
export function levelsOf({ y, series }: LineFigure): readonly [number, number] {
  const [least, most] = spanOf(series.flatMap(({ data }) => data.map((datum) => datum.y)));
  const inner = y.title.includes('(dB') ? Math.max(least, most - DEPTH_DB) : Math.min(least, 0);
  return y.range ?? nice(inner < most ? inner : most - 1, most, RINGS);
}

export function drawPolar(figure: LineFigure, appearances: Appearances, canvas: Canvas): Body {
  const inRadians = figure.x.title.endsWith('(rad)');
  // Radians are logged rounded, and π / 2 must still end half a disc.
  const degreesOf = (x: number | string): number =>
    inRadians ? Math.round((1800 * Number(x)) / Math.PI) / 10 : Number(x);
  const { fromDeg, upDeg, whole } = sectorOf(figure.series.flatMap(({ data }) => data.map(({ x }) => degreesOf(x))));
  const [inner, outer] = levelsOf(figure);
  const radius = Math.min(canvas.widthPx / 2 - RIM_PX, LARGEST_RADIUS_PX * (whole ? 0.7 : 1));
  const centre: Point = [canvas.widthPx / 2, radius + 2 * FONT_PX + MARGIN_PX];
  const at = (angleDeg: number, px: number): Point => {
    const turn = ((angleDeg - upDeg) * Math.PI) / 180;
    return [centre[0] + px * Math.sin(turn), centre[1] - px * Math.cos(turn)];
  };
  const reachPx = (level: number): number => radius * Math.min(1, Math.max(0, (level - inner) / (outer - inner)));
  const placeOf: Placing = (angle, level) => at(degreesOf(angle), reachPx(level));
  const ring = (px: number): string => {
    const half = (sign: number): string => `a${round(px)} ${round(px)} 0 0 1 ${round(2 * sign * px)} 0`;
    return `${moveTo(at(upDeg - 90, px))}${half(1)}${whole ? half(-1) : 'z'}`;
  };

  const spokes = range(fromDeg, fromDeg + (whole ? 360 : 181), SPOKE_DEG);
  const rings = ticks(inner, outer, RINGS).filter((level) => level > inner);
  const { title, labelOf } = labelling(figure.y.title, rings);
  const crowded = !whole && radius / rings.length < RING_LABEL_PX;
  const numbered = rings.filter((_, i) => !crowded || (rings.length - i) % 2 === 1);
  const points = whole ? figure.series.flatMap(({ data }) => data) : [];
  const reachAlong = (sign: number): number =>
    max(points, ({ x, y }) => (sign * Math.cos((degreesOf(x) * Math.PI) / 180) > NEAR_COSINE ? reachPx(y) : 0)) ?? 0;
  const labelsBelow = reachAlong(-1) < reachAlong(1);
  const labelY = (level: number): number => centre[1] + (labelsBelow ? reachPx(level) - 6 : 9 - reachPx(level));
  const levelAt = (level: number): Point =>
    whole ? [centre[0] + 14, labelY(level)] : [centre[0] + reachPx(level), centre[1] + FONT_PX + 2];
  const rimAt = (angleDeg: number): Point => at(angleDeg, radius + 12 + 8 * Math.abs(at(angleDeg, 1)[0] - centre[0]));
  const titleY = centre[1] + (whole ? radius : 0) + 3 * FONT_PX;
  const caption = titleLines(`${title} by ${figure.x.title.replace(/\(rad\)$/, '(°)')}`, canvas.widthPx);
  const pen = { fill: 'none', stroke: canvas.ink };
  const grid = [...rings.map(reachPx).map(ring), ...spokes.map((angle) => polyline([centre, at(angle, radius)]))];
  const rules = (figure.rules?.at ?? []).map((angle) => polyline([centre, at(degreesOf(angle), radius)]));
  const frame = { placeOf, canvas, continuous: true, upright: false, rivals: figure.series.length };
  return {
    leftPx: MARGIN_PX,
    heightPx: titleY + (caption.length - 1) * TITLE_LINE_PX + FONT_PX + MARGIN_PX,
    drawing: [
      path(grid, { ...pen, opacity: '.15' }),
      path([ring(radius)], { ...pen, 'stroke-width': 0.8 }),
      drawLine(rules, RULE, 'rules'),
      figure.series.map((one) => drawSeries(one, appearances.of(one), frame)),
      element(
        'g',
        { 'text-anchor': 'middle' },
        spokes.map((angle) => text(rimAt(angle), `${angle}°`.replace('-', '−'))),
        numbered.map((level) => text(levelAt(level), labelOf(level), { 'font-size': FONT_PX - 1 })),
      ),
      caption.map((line, i) => text([centre[0], titleY + i * TITLE_LINE_PX], line, TITLE_STYLE)),
    ],
  };
}
