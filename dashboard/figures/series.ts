/** One series' line, markers and intervals, wherever its values are placed. */
import { formatParam } from '../../db/sweep-keys.js';
import { originOf, type Canvas, type Datum, type Series } from './figure.js';
import { drawLine, drawMarkers, labelOf, type Appearance } from './appearance.js';
import { element, legible, moveTo, path, polyline, round, type Drawing, type Point } from './svg.js';

/** A line through more points has a band in place of error bars, and only a few markers. */
const MAX_ERROR_BARS = 40;
const SPARSE_MARKERS = 8;
/** Of a whole figure. Past that, only the markers answer to the pointer. */
const MAX_TARGETS = 5000;
const CAP = 'm-3 0h6m-3 0';
const LEVEL = 'm-12 0h24';

export type Placing = (x: number | string, y: number) => Point;

export const brief = (value: number | null): string => (value === null ? '?' : String(Number(value.toPrecision(4))));

function tooltip(series: Series, datum: Datum, [cx, cy]: Point, { linkOf }: Canvas): Drawing {
  const { x, y, low, high = null } = datum;
  const interval = low === undefined ? '' : ` [${brief(low)}, ${brief(high)}]`;
  const place = typeof x === 'number' ? formatParam(Number(x.toPrecision(7))) : x;
  const title = element('title', {}, legible(`${labelOf(series)} at ${place}: ${brief(y)}${interval}`));
  const target = element('circle', { cx, cy, r: 7, fill: 'transparent' }, title);
  const origin = originOf(series, datum);
  // For a keyboard, the chart's table has the same links.
  return origin && linkOf ? element('a', { href: linkOf(origin), tabindex: -1 }, target) : target;
}

/** A side with no bound runs off the figure. */
function intervalsOf(data: readonly Datum[], placeOf: Placing): [Point, Point][] {
  return data
    .filter(({ low }) => low !== undefined)
    .map(({ x, low, high }) => [placeOf(x, low ?? -Infinity), placeOf(x, high ?? Infinity)]);
}

function drawBand(intervals: readonly [Point, Point][], { colour }: Appearance): Drawing {
  const edge = [...intervals.map(([low]) => low), ...intervals.map(([, high]) => high).reverse()];
  return edge.length > 0 && path([polyline(edge)], { class: 'band', fill: colour, opacity: 0.2 });
}

function drawErrorBars(intervals: readonly [Point, Point][], { colour }: Appearance): Drawing {
  const bars = intervals.map(([low, high]) => `${moveTo(low)}${CAP}V${round(high[1])}${CAP}`);
  return path(bars, { class: 'error-bars', fill: 'none', stroke: colour });
}

export interface SeriesFrame {
  readonly placeOf: Placing;
  readonly canvas: Canvas;
  /** Whether a line may join the places. */
  readonly continuous: boolean;
  /** Whether y is measured straight up, as an error bar needs. */
  readonly upright: boolean;
  /** How many series the figure has. With one, markers have nothing to tell it from. */
  readonly rivals: number;
}

export function drawSeries(series: Series, appearance: Appearance, frame: SeriesFrame): Drawing {
  const { placeOf, canvas, continuous, upright, rivals } = frame;
  const { data, style } = series;
  const at = ({ x, y }: Datum): Point => placeOf(x, y);
  const joined = continuous && style === undefined && data.length > 1;
  const dense = joined && data.length > MAX_ERROR_BARS;
  const every = dense ? Math.ceil(data.length / SPARSE_MARKERS) : 1;
  const marked = series.marked ?? (dense && rivals === 1 ? [] : data.filter((_, i) => i % every === every >> 1));
  const levels = appearance.marker === undefined ? data.map((datum) => moveTo(at(datum)) + LEVEL) : [];
  const targets =
    series.campaign !== undefined && !series.marked && data.length * rivals <= MAX_TARGETS ? data : marked;
  const told = canvas.tooltips && style !== 'dots' && (appearance.marker !== undefined || !joined) ? targets : [];
  return element(
    'g',
    { class: 'series', 'aria-label': legible(labelOf(series)) },
    (dense || !upright ? drawBand : drawErrorBars)(intervalsOf(data, placeOf), appearance),
    drawLine(joined ? [polyline(data.map(at))] : levels, appearance, 'line'),
    drawMarkers(marked.map(at), appearance, canvas.paper),
    told.map((datum) => tooltip(series, datum, at(datum), canvas)),
  );
}
