/** A heat map, with its colour bar. */
import { range, ticks as roundTicks } from 'd3-array';
import { interpolateViridis } from 'd3-scale-chromatic';
import { drawMarkers, MARKS } from './appearance.js';
import { drawAxes, tickLabel, TITLE_LINE_PX, titleLines, TITLE_STYLE, widestLabelPx } from './axes.js';
import type { Canvas, GridAxis, GridFigure } from './figure.js';
import { buildScale, DEPTH_DB, labelling, spanOf, type Scale } from './scales.js';
import { element, FONT_PX, outline, path, turnedText, type Body, type Box, type Drawing, type Point } from './svg.js';

const SHADES = 48;
const BAR_PX = 12;
const GAP_PX = 10;
const BAR_TITLE_PX = 210;
const MAX_TICKS = 12;

/** Cells are all of one size. Many values in even steps get round ticks; any others, their own. */
function cellScale({ title, values }: GridAxis): Scale {
  const numbers = values.filter((value) => typeof value === 'number');
  if (numbers.length < values.length) return buildScale({ title, scale: 'category' }, values);
  const shareOf = (index: number | string): number => (Number(index) + 0.5) / numbers.length;
  const step = (numbers[numbers.length - 1] - numbers[0]) / (numbers.length - 1);
  const even = numbers.every((value, i) => Math.abs(value - numbers[0] - i * step) < 0.01 * Math.abs(step));
  const rounded = even && numbers.length > MAX_TICKS;
  const every = Math.ceil(numbers.length / MAX_TICKS);
  const marks = rounded
    ? roundTicks(numbers[0], numbers[numbers.length - 1], 6)
    : numbers.filter((_, i) => i % every === 0);
  const labels = labelling(title, marks);
  const ticks = marks.map((value, i) => ({
    share: shareOf(rounded ? (value - numbers[0]) / step : i * every),
    label: labels.labelOf(value),
  }));
  return { title: labels.title, shareOf, ticks, minorShares: [] };
}

function valueScale({ value, cells, codes }: GridFigure): Scale {
  if (codes !== undefined) {
    const ticks = range(0, codes, Math.ceil(codes / 8));
    return buildScale({ ...value, range: [-0.5, codes - 0.5], ticks }, []);
  }
  const values = cells.flat().filter((cell) => cell !== null);
  const [least, most] = spanOf(values);
  const floor = value.title.includes('(dB') ? Math.max(least, most - DEPTH_DB) : least;
  return buildScale({ range: floor < most ? [floor, most] : undefined, ...value }, values, 5);
}

/** One path a shade, in units of cells, with each stretch of equal cells in a row as one piece. */
function cellPaths(shades: readonly (readonly (number | null)[])[]): Map<number, string[]> {
  const paths = new Map<number, string[]>();
  shades.forEach((row, y) => {
    for (let start = 0, end = 1; start < row.length; start = end++) {
      const shade = row[start];
      while (row[end] === shade) end++;
      if (shade === null) continue;
      if (!paths.has(shade)) paths.set(shade, []);
      paths.get(shade)?.push(`M${start} ${shades.length - y}H${end}v-1H${start}`);
    }
  });
  return paths;
}

/** Stretches cells over a box. */
function drawCells(
  shades: readonly (readonly (number | null)[])[],
  count: number,
  box: Box,
  role: string,
  canvas: Canvas,
): Drawing {
  const place = { x: box.left, y: box.top, width: box.right - box.left, height: box.bottom - box.top };
  const view = { viewBox: `0 0 ${shades[0].length} ${shades.length}`, preserveAspectRatio: 'none' };
  const paths = Array.from(cellPaths(shades), ([shade, pieces]) =>
    path(pieces, { fill: interpolateViridis(shade / Math.max(1, count - 1)) }),
  );
  const coats = canvas.smoothed ? [paths, paths, paths] : paths; // each covers most of the seams that are left
  return element('svg', { class: role, ...place, ...view, 'shape-rendering': 'crispEdges' }, coats);
}

function drawColourBar(scale: Scale, count: number, { right, top, bottom }: Box, canvas: Canvas): Drawing {
  const bar = { left: right + GAP_PX, right: right + GAP_PX + BAR_PX, top, bottom };
  const titleX = bar.right + widestLabelPx(scale) + GAP_PX + FONT_PX / 2;
  return [
    drawCells(
      range(count).map((shade) => [shade]),
      count,
      bar,
      'colour-bar',
      canvas,
    ),
    path([outline(bar)], { fill: 'none', stroke: canvas.ink, 'stroke-width': 0.8 }),
    scale.ticks.map((tick) => tickLabel([bar.right + 4, bottom - tick.share * (bottom - top)], tick)),
    titleLines(scale.title, BAR_TITLE_PX).map((line, i) =>
      turnedText([titleX + i * TITLE_LINE_PX, (top + bottom) / 2], line, 90, TITLE_STYLE),
    ),
  ];
}

/** A mark beyond the cells is left out. */
function drawMarks({ x, y, marks = [] }: GridFigure, { left, right, top, bottom }: Box, canvas: Canvas): Drawing {
  const shareOf = ({ values }: GridAxis, value: number): number => {
    const [first, last] = [values[0], values[values.length - 1]].map(Number);
    return ((first === last ? 0 : ((value - first) / (last - first)) * (values.length - 1)) + 0.5) / values.length;
  };
  return marks.map(({ style, at }) => {
    const shares = at
      .map((place) => [shareOf(x, place[0]), shareOf(y, place[1])])
      .filter((both) => both.every((share) => share >= 0 && share <= 1));
    const places = shares.map(([across, up]): Point => [left + across * (right - left), bottom - up * (bottom - top)]);
    return drawMarkers(places, MARKS[style], canvas.paper);
  });
}

export function drawGrid(figure: GridFigure, canvas: Canvas): Body {
  const { x, y, cells, codes } = figure;
  const scale = valueScale(figure);
  const count = Math.min(codes ?? SHADES, 64);
  const shadeOf = (cell: number | null): number | null =>
    cell === null ? null : Math.min(count - 1, Math.max(0, Math.floor(count * scale.shareOf(cell))));
  const axes = drawAxes(cellScale(x), cellScale(y), canvas, {
    grid: false,
    rightPx:
      2 * GAP_PX +
      BAR_PX +
      widestLabelPx(scale) +
      FONT_PX +
      (titleLines(scale.title, BAR_TITLE_PX).length - 1) * TITLE_LINE_PX,
    aspect: codes === undefined ? undefined : Math.max(0.5, y.values.length / x.values.length),
  });
  const picture = drawCells(
    cells.map((row) => row.map(shadeOf)),
    count,
    axes.box,
    'cells',
    canvas,
  );
  return {
    ...axes,
    drawing: [
      picture,
      axes.drawing,
      drawMarks(figure, axes.box, canvas),
      drawColourBar(scale, count, axes.box, canvas),
    ],
  };
}
