import type { Axis, Scale } from 'vega';
import { range } from '../../core/arrays.js';

export interface AxisPlan {
  readonly title: string;
  readonly scale: 'linear' | 'log' | 'category';
  /** By default, round numbers. */
  readonly ticks?: readonly number[];
  /** By default, what holds the data. */
  readonly domain?: readonly [number, number];
}

export interface BuiltAxis {
  readonly scale: Scale;
  readonly axes: readonly Axis[];
}

const PADDING_PX = 12;

export function extentOf(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** The given multiples of each power of ten that lie in a range. */
function multiplesWithin([least, most]: readonly [number, number], multiples: readonly number[]): number[] {
  const first = Math.floor(Math.log10(least));
  return range(Math.ceil(Math.log10(most)) - first + 1)
    .flatMap((i) => multiples.map((multiple) => Number(`${multiple}e${first + i}`)))
    .filter((tick) => tick >= least && tick <= most);
}

/** Widened to the nearest 1, 2 or 5 times a power of ten. */
function logDomain([least, most]: readonly [number, number]): [number, number] {
  const steps = multiplesWithin([least / 10, most * 10], [1, 2, 5]);
  return [steps.findLast((step) => step < least * 0.98) ?? least, steps.find((step) => step > most * 1.02) ?? most];
}

function logTicks(domain: readonly [number, number]): number[] {
  const decades = Math.log10(domain[1] / domain[0]);
  const ticks = multiplesWithin(domain, decades > 2.5 ? [1] : [1, 2, 5]);
  return ticks.filter((_, i) => i % Math.ceil(ticks.length / 10) === 0);
}

function numberFormat({ title, scale }: AxisPlan, [least, most]: readonly [number, number]): string {
  if (title.endsWith('(Hz)')) return '.7~s';
  const size = Math.max(-least, most);
  const extreme = size > 1e6 || (scale === 'log' ? least < 1e-4 : size > 0 && size < 1e-3);
  return extreme ? '.5~e' : '.7~g';
}

function categoryAxis(name: 'x' | 'y', base: Axis, values: readonly (number | string)[]): BuiltAxis {
  return {
    scale: { name, type: 'point', range: 'width', domain: [...new Set(values)], padding: 0.5 },
    axes: [{ ...base, grid: false, labelLimit: 140, labelOverlap: true }],
  };
}

/** The scale and the axes for one direction of a chart. */
export function buildAxis(name: 'x' | 'y', plan: AxisPlan, values: readonly (number | string)[]): BuiltAxis {
  const orient = name === 'x' ? 'bottom' : 'left';
  const base: Axis = { scale: name, orient, title: plan.title, grid: true };
  if (plan.scale === 'category') return categoryAxis(name, base, values);

  const [least, most] = plan.domain ?? extentOf(values.map(Number));
  const common = { name, range: name === 'x' ? 'width' : 'height', clamp: true } as const;
  const axis = { ...base, labelOverlap: 'greedy', labelSeparation: 4, format: numberFormat(plan, [least, most]) } as const;
  if (plan.scale === 'log' && !plan.ticks) {
    const domain = logDomain([least, most]);
    const minor = domain[1] / domain[0] > 1e7 ? [] : multiplesWithin(domain, [1, 2, 3, 4, 5, 6, 7, 8, 9]);
    return {
      scale: { ...common, type: 'log', domain },
      axes: [
        { scale: name, orient, values: minor, grid: true, gridOpacity: 0.05, tickSize: 2, labels: false, aria: false },
        { ...axis, values: logTicks(domain) },
      ],
    };
  }
  const margin = least === most ? Math.abs(least) / 10 || 1 : 0;
  const fit = plan.domain ? {} : { padding: PADDING_PX };
  return {
    scale: { ...common, ...fit, type: plan.scale, zero: false, domain: [least - margin, most + margin] } as Scale,
    axes: [{ ...axis, ...(plan.ticks ? { values: [...plan.ticks] } : { tickCount: 6 }) }],
  };
}
