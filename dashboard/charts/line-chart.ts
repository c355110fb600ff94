/** Lines, markers and intervals on two axes, as a Vega specification. */
import type { EncodeEntry, Mark, Spec } from 'vega';
import { formatParam } from '../../db/sweep-keys.js';
import { buildAxis, type AxisPlan } from './axes.js';
import type { Canvas } from './chart.js';
import { framed, LINE_PX, MARKER_AREA } from './frame.js';
import { looksOf, NEUTRAL, thin, type Datum, type Look, type Series } from './series.js';

const MOST_SERIES = 42;
const MOST_POINTS = 600;
/** A series with more points has a band in place of error bars, and only a few markers. */
const MOST_ERROR_BARS = 40;
const SPARSE_MARKERS = 8;
const DODGE_PX = 10;
const CAP = 'M-1,0H1';
const DASH = 'M-4,0H4';

export interface LineSeries extends Series {
  /** Where its markers go, if not on its data. */
  readonly marked?: readonly Datum[];
}

export interface LineChart {
  readonly x: AxisPlan;
  readonly y: AxisPlan;
  readonly series: readonly LineSeries[];
  /** The campaign's estimators. */
  readonly order: readonly string[];
  readonly caption?: string;
  /** Upright lines across the chart. */
  readonly rules?: { readonly label: string; readonly at: readonly number[] };
}

/** Collects marks together with the data that each draws. */
class Layers {
  readonly data: { name: string; values: object[] }[] = [];
  readonly marks: Mark[] = [];

  add(type: 'line' | 'area' | 'rule' | 'symbol', name: string, rows: readonly object[], enter: EncodeEntry): void {
    if (rows.length === 0) return;
    const id = `${name}-${this.data.length}`;
    this.data.push({ name: `${id}-data`, values: rows.map((row) => ({ ...row })) }); // Vega writes on its rows
    this.marks.push({ type, name: id, from: { data: `${id}-data` }, aria: 'description' in enter, encode: { enter } } as Mark);
  }
}

const at = (field: string): { scale: string; field: string } => ({ scale: 'y', field });
const figure = (value = NaN): string => (Number.isFinite(value) ? String(Number(value.toPrecision(4))) : '?');

function describe({ x, y, low, high }: Datum, label: string): string {
  const interval = low === undefined ? '' : ` [${figure(low)}, ${figure(high)}]`;
  return `${label} at ${typeof x === 'number' ? formatParam(Number(x.toPrecision(7))) : x}: ${figure(y)}${interval}`;
}

/** A bound that is missing, or that a log axis cannot show, runs to the chart's edge, where the scale stops it. */
function intervalsOf(data: readonly Datum[], y: AxisPlan): object[] {
  const bottom = y.scale === 'log' ? 1e-300 : -1e300;
  return data.flatMap(({ x, low, high }) =>
    low === undefined || high === undefined ? [] : { x, low: Math.max(low, bottom), high: Math.min(high, 1e300) },
  );
}

/** The heights that the y axis must hold. On a log axis, a bound near zero must not flatten the curves. */
function heightsOf({ y, low = y, high = y }: Datum, { scale }: AxisPlan): number[] {
  return [y, low, high].filter((height) => Number.isFinite(height) && (scale !== 'log' || height >= y / 10));
}

function addSeries(layers: Layers, chart: LineChart, series: LineSeries, look: Look, offset: number): void {
  const { data } = series;
  const x = { scale: 'x', field: 'x', offset };
  const colour = { value: look.colour };
  const pen = { stroke: colour, strokeWidth: { value: LINE_PX }, strokeDash: { value: [...look.dash] } };
  const joined = chart.x.scale !== 'category' && data.length > 1;
  const dense = joined && data.length > MOST_ERROR_BARS;

  const intervals = intervalsOf(data, chart.y);
  if (dense) {
    layers.add('area', 'band', intervals, { x, y: at('low'), y2: at('high'), fill: colour, fillOpacity: { value: 0.2 } });
  } else {
    layers.add('rule', 'error-bar', intervals, { x, y: at('low'), y2: at('high'), stroke: colour });
    const ends = data.flatMap((datum) => heightsOf(datum, chart.y).flatMap((y) => (y === datum.y ? [] : { x: datum.x, y })));
    layers.add('symbol', 'cap', ends, { x, y: at('y'), shape: { value: CAP }, size: { value: MARKER_AREA }, stroke: colour });
  }
  if (joined) {
    const line = { x, y: at('y'), ...pen, strokeJoin: { value: 'round' }, description: { value: look.label } } as const;
    layers.add('line', 'curve', data, line);
    if (look.marker === '') return;
  }
  const every = dense ? Math.ceil(data.length / SPARSE_MARKERS) : 1;
  const marked = series.marked ?? data.filter((_, i) => i % every === every >> 1);
  const rows = marked.map((datum) => ({ ...datum, text: describe(datum, look.label) }));
  const symbol = { shape: { value: look.marker || DASH }, size: { value: MARKER_AREA }, fill: colour };
  layers.add('symbol', 'marker', rows, { x, y: at('y'), ...symbol, ...pen, description: { field: 'text' } });
}

function addRules(layers: Layers, { label, at: places }: NonNullable<LineChart['rules']>): Look {
  const dash = [4, 3];
  const rows = places.map((x) => ({ x, text: `${label}: ${figure(x)}` }));
  const pen = { stroke: { value: NEUTRAL }, strokeDash: { value: dash }, description: { field: 'text' } };
  layers.add('rule', 'rule', rows, { x: { scale: 'x', field: 'x' }, y: { value: 0 }, y2: { signal: 'height' }, ...pen });
  return { label, colour: NEUTRAL, marker: '', dash };
}

/** Side by side at each category, so that no error bar hides another. */
function dodgeOf(series: readonly Series[], index: number): number {
  const rivals = series.filter(({ data }) => data.some(({ x }) => x === series[index].data[0].x));
  return (rivals.indexOf(series[index]) - (rivals.length - 1) / 2) * Math.min(DODGE_PX, 60 / rivals.length);
}

export function lineChart(chart: LineChart, canvas: Canvas): Spec {
  const series = chart.series.slice(0, MOST_SERIES).map((one) => ({ ...one, data: thin(one.data, MOST_POINTS) }));
  const looks = looksOf(series, chart.order);
  const layers = new Layers();
  const ruleLooks = chart.rules?.at.length ? [addRules(layers, chart.rules)] : [];
  series.forEach((one, i) => addSeries(layers, chart, one, looks[i], chart.x.scale === 'category' ? dodgeOf(series, i) : 0));

  const data = series.flatMap((one) => one.data);
  const x = buildAxis('x', chart.x, [...data.map((datum) => datum.x), ...(chart.rules?.at ?? [])]);
  const y = buildAxis('y', chart.y, data.flatMap((datum) => heightsOf(datum, chart.y)));
  const caption = [
    ...(chart.caption ? [chart.caption] : []),
    ...(chart.series.length > series.length ? [`The first ${series.length} of ${chart.series.length} series`] : []),
  ];
  const parts = { data: layers.data, marks: layers.marks, scales: [x.scale, y.scale], axes: [...x.axes, ...y.axes] };
  return framed(parts, [...looks, ...ruleLooks], caption, canvas);
}
