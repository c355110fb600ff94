/** Series on two straight axes. */
import { drawAxes } from './axes.js';
import type { Axis, Canvas, Datum, LineFigure, Series } from './figure.js';
import { drawLine, RULE, type Appearances } from './appearance.js';
import { buildScale } from './scales.js';
import { drawSeries, type Placing } from './series.js';
import { clipped, element, moveTo, type Body } from './svg.js';

const DODGE_PX = 10;

/** The heights that the y axis must hold. On a log axis, a bound near zero must not flatten the curves. */
function heightsOf({ y, low, high }: Datum, { scale }: Axis): number[] {
  return [y, low ?? y, high ?? y].filter((height) => scale !== 'log' || height >= y / 10);
}

/** Side by side at each category, so that no error bar hides another. */
function dodgePx(all: readonly Series[], one: Series): number {
  const rivals = all.filter(({ data }) => data.some(({ x }) => x === one.data[0].x));
  return (rivals.indexOf(one) - (rivals.length - 1) / 2) * Math.min(DODGE_PX, 60 / rivals.length);
}

export function drawLines(figure: LineFigure, appearances: Appearances, canvas: Canvas): Body {
  const data = figure.series.flatMap((series) => series.data);
  const rules = figure.rules?.at ?? [];
  const x = buildScale(figure.x, [...data.map((datum) => datum.x), ...rules], canvas.widthPx < 400 ? 4 : 6);
  const y = buildScale(
    figure.y,
    data.flatMap((datum) => heightsOf(datum, figure.y)),
  );
  const axes = drawAxes(x, y, canvas, { aspect: figure.square ? 1 : undefined });
  const { top, bottom } = axes.box;

  const continuous = figure.x.scale !== 'category';
  const series = figure.series.map((one) => {
    const offset = continuous ? 0 : dodgePx(figure.series, one);
    const placeOf: Placing = (xValue, yValue) => {
      const [xPx, yPx] = axes.placeOf(xValue, yValue);
      return [xPx + offset, yPx];
    };
    return drawSeries(one, appearances.of(one), {
      placeOf,
      canvas,
      continuous,
      upright: true,
      rivals: figure.series.length,
    });
  });
  const uprights = rules.map((at) => `${moveTo([axes.placeOf(at, 1)[0], top])}V${bottom}`);
  const behind = uprights.length > 0 && element('g', { opacity: 0.7 }, drawLine(uprights, RULE, 'rules'));
  return { ...axes, drawing: [axes.drawing, clipped(axes.box, [behind, series])] };
}
