/** Maps values to places along an axis, and chooses its ticks. */
import { extent, range, ticks as roundTicks } from 'd3-array';
import { format } from 'd3-format';
import type { Axis } from './figure.js';

/** A pattern in dB is drawn down to this far below its peak. */
export const DEPTH_DB = 40;

export interface Tick {
  /** From 0 at the axis's start to 1 at its end, as are all shares. */
  readonly share: number;
  readonly label: string;
  /** Raised after the label. */
  readonly exponent?: string;
}

export interface Scale {
  readonly title: string;
  readonly shareOf: (value: number | string) => number;
  readonly ticks: readonly Tick[];
  readonly minorShares: readonly number[];
  /** Whether its labels are names, of which none may be left out. */
  readonly named?: boolean;
}

type Span = readonly [number, number];

const PADDING = 0.035;
const plain = format('.12~r');

export function spanOf(values: Iterable<number>): Span {
  const [least = 0, most = 1] = extent(values);
  return [least, most];
}

/** The given multiples of each power of ten that lie in a span. */
function multiplesWithin([least, most]: Span, multiples: readonly number[]): number[] {
  return range(Math.floor(Math.log10(least)), Math.ceil(Math.log10(most)) + 1)
    .flatMap((power) => multiples.map((multiple) => Number(`${multiple}e${power}`)))
    .filter((tick) => tick >= least && tick <= most);
}

function padded([least, most]: Span): Span {
  const margin = least === most ? Math.abs(least) / 10 || 1 : PADDING * (most - least);
  return [least - margin, most + margin];
}

function sharesAlong([start, end]: Span, stretch = (value: number): number => value): Scale['shareOf'] {
  return (value) => (stretch(Number(value)) - stretch(start)) / (stretch(end) - stretch(start));
}

/** Hertz and seconds take a prefix, which moves into the title. Other extreme numbers take an exponent. */
export function labelling(
  title: string,
  ticks: readonly number[],
): { title: string; labelOf: (tick: number) => string } {
  const size = Math.max(...ticks.map(Math.abs));
  const unit = /\((Hz|s)\)$/.exec(title);
  const thousands = Math.floor(Math.log10(size) / 3);
  const prefix =
    unit && (unit[1] === 'Hz' ? ['k', 'M', 'G', 'T'][thousands - 1] : ['m', 'µ', 'n', 'p'][-thousands - 1]);
  if (unit && prefix) {
    const labelOf = (tick: number): string => plain(tick / 1000 ** thousands);
    return { title: `${title.slice(0, unit.index)}(${prefix}${unit[1]})`, labelOf };
  }
  const extreme = size >= 1e6 || size < 1e-3;
  return { title, labelOf: (tick) => (extreme && tick !== 0 ? format('.11~e')(tick).replace('+', '') : plain(tick)) };
}

function scaleOf(axis: Axis, shareOf: Scale['shareOf'], values: readonly number[], minor: readonly number[]): Scale {
  const within = values.filter((value) => Math.abs(shareOf(value) - 0.5) < 0.5001);
  const { title, labelOf } = labelling(axis.title, within);
  const ticks = within.map((value) => ({ share: shareOf(value), label: labelOf(value) }));
  return { title, shareOf, ticks, minorShares: minor.map(shareOf) };
}

function logScale(axis: Axis, values: readonly number[], tickCount: number): Scale {
  const [start, end] = axis.range ?? padded(spanOf(values.map(Math.log10))).map((power) => 10 ** power);
  const span = [start, end] as const;
  const shareOf = sharesAlong(span, (value) => Math.log10(Math.max(value, Number.MIN_VALUE)));
  if (axis.ticks) return scaleOf(axis, shareOf, axis.ticks, []);
  const decades = Math.log10(end / start);
  const minor = decades > 7 ? [] : multiplesWithin(span, range(1, 10));
  if (decades < 2) {
    // Even steps leave the low end of a wide span bare, so they serve only where 1, 2 and 5 are too few.
    const ticks = multiplesWithin(span, [1, 2, 5]);
    if (ticks.length >= 3) return scaleOf(axis, shareOf, ticks, minor);
    return scaleOf(axis, shareOf, roundTicks(start, end, tickCount - 1), []);
  }
  const every = Math.ceil(decades / (1.5 * tickCount));
  const ticks = multiplesWithin(span, [1])
    .map((value) => Math.round(Math.log10(value)))
    .filter((power) => power % every === 0)
    .map((power) => ({ share: shareOf(10 ** power), label: '10', exponent: plain(power) }));
  return { title: axis.title, shareOf, ticks, minorShares: minor.map(shareOf) };
}

function categoryScale(title: string, values: readonly (number | string)[]): Scale {
  const names = [...new Set(values)];
  const shareOf: Scale['shareOf'] = (name) => (names.indexOf(name) + 0.5) / names.length;
  const ticks = names.map((name) => ({ share: shareOf(name), label: String(name) }));
  return { title, shareOf, ticks, minorShares: [], named: true };
}

/** The scale of an axis that is to hold the given values, with about `tickCount` ticks. */
export function buildScale(axis: Axis, values: readonly (number | string)[], tickCount = 6): Scale {
  if (axis.scale === 'category') return categoryScale(axis.title, values);
  if (axis.scale === 'log') return logScale(axis, values.map(Number), tickCount);
  const span = axis.range ?? padded(spanOf(values.map(Number)));
  return scaleOf(axis, sharesAlong(span), axis.ticks ?? roundTicks(...span, tickCount), []);
}
