/** Applies the titles, scales and ranges that a user chose. */
import { InputError } from '../../core/errors.js';
import { powerToDb } from '../../core/portable-math.js';
import { withNotes, type Axis, type Datum, type Figure, type GridFigure, type LineFigure } from '../figures/figure.js';
import type { Style } from './chart.js';

type Scale = Style['xScale'];

export function badOption(problem: string, cure: string): InputError {
  return new InputError({ code: 'BAD_CHART_OPTION', problem, cure });
}

function styleAxis(axis: Axis, values: readonly unknown[], title?: string, scale?: Scale, range?: Axis['range']): Axis {
  if (axis.scale === 'category' && (scale ?? range)) {
    throw badOption(`"${axis.title}" is not a number, so it has no scale or range.`, 'Leave that option out.');
  }
  const wanted = scale ?? axis.scale;
  const mustBePositive =
    wanted === 'linear' || wanted === 'category' ? [] : [...values, ...(wanted === 'log' ? (range ?? []) : [])];
  if (mustBePositive.some((value) => Number(value) <= 0)) {
    throw badOption(
      `"${axis.title}" reaches zero or less, which a ${wanted} scale cannot show.`,
      'Choose a linear one.',
    );
  }
  const kept = wanted === axis.scale && !range ? axis : {};
  const ownTitle = wanted === 'db' ? `${axis.title} (dB)` : axis.title;
  return { ...kept, title: title ?? ownTitle, scale: wanted === 'db' ? 'linear' : wanted, ...(range && { range }) };
}

const boundInDb = (bound?: number | null): number | null | undefined =>
  bound === undefined ? undefined : bound !== null && bound > 0 ? powerToDb(bound) : null;

function styleLines(figure: LineFigure, style: Style): LineFigure {
  const { xScale, yScale } = style;
  const convert = ({ x, y, low, high, ...origin }: Datum): Datum => ({
    ...origin,
    x: xScale === 'db' ? powerToDb(Number(x)) : x,
    ...(yScale === 'db' ? { y: powerToDb(y), low: boundInDb(low), high: boundInDb(high) } : { y, low, high }),
  });
  const data = figure.series.flatMap((series) => series.data);
  const heights = data.map(({ y }) => y);
  const dropsZeros = figure.form === 'lines' && (yScale ?? figure.y.scale) === 'log' && heights.some((y) => y > 0);
  const inDb = xScale === 'db' || yScale === 'db';
  return {
    ...figure,
    x: styleAxis(
      figure.x,
      data.map(({ x }) => x),
      style.xLabel,
      xScale,
      style.xRange,
    ),
    y: styleAxis(figure.y, dropsZeros ? heights.filter((y) => y !== 0) : heights, style.yLabel, yScale, style.yRange),
    series: figure.series.map((one) =>
      inDb ? { ...one, data: one.data.map(convert), marked: one.marked?.map(convert) } : one,
    ),
  };
}

function styleGrid(figure: GridFigure, { xLabel, yLabel, yScale, yRange }: Style): GridFigure {
  const values = figure.cells.flat().filter((cell) => cell !== null);
  return {
    ...figure,
    x: { ...figure.x, title: xLabel ?? figure.x.title },
    value: styleAxis(figure.value, values, yLabel, yScale, yRange),
    cells: yScale === 'db' ? figure.cells.map((row) => row.map((cell) => boundInDb(cell) ?? null)) : figure.cells,
  };
}

export function applyStyle(figure: Figure, style: Style): Figure {
  if (figure.form !== 'lines' && (style.xScale ?? style.xRange)) {
    throw badOption('Only a chart of lines has an x scale or range.', 'Choose the points with --where.');
  }
  if (figure.form === 'polar' && style.yScale === 'log') {
    throw badOption('A polar chart has no log scale.', 'Use --y-scale db.');
  }
  const styled = figure.form === 'grid' ? styleGrid(figure, style) : styleLines(figure, style);
  if (style.title === undefined) return styled;
  return withNotes({ ...styled, caption: style.title }, figure.caption);
}
