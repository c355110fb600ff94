import { z } from 'zod';
import { range } from '../../../core/arrays.js';
import type { KeyPath } from '../../../core/errors.js';
import { fieldOf } from '../../../core/json.js';
import { nearestName } from '../../../core/names.js';
import { flatten, type Overrides } from '../../../core/overrides.js';
import { badSetting, isRecord, section, validate } from '../../../core/validation.js';

const MAX_POINTS = 100_000;
const SURE_DIGITS = 14;
const SWEEPABLE = /^((settings|scene)\.[^.]+|(devices|estimators)\.[^.]+\.[^.]+)(\.[^.]+)*$/;
const HOW_TO_REACH = /^(scene|devices\.[^.]+)\.(link|driver|timeoutMs|attempts|reconnectMs|watchdogMs|faults)(\.|$)/;

const values = z.record(z.string(), z.unknown());

const stepsSchema = z.strictObject({ from: z.number(), to: z.number(), step: z.number().positive() });

export const sweepSchema = section(z.union([values, z.array(values).min(1)])).default({});

export type Sweep = z.output<typeof sweepSchema>;

/** The sweep's points in order. In a grid the last key changes fastest. */
export function expandSweep(sweep: Sweep): Overrides[] {
  if (Array.isArray(sweep)) {
    sweep.forEach((point, index) =>
      Object.keys(point).forEach((key) => checkKey(key, [point[key]], ['sweep', index, key])),
    );
    return sweep;
  }
  const axes = Object.entries(sweep).map(([key, axis]) => {
    checkKey(key, Array.isArray(axis) ? axis : [axis], ['sweep', key]);
    return { key, axis: valuesOf(axis, ['sweep', key]) };
  });
  const size = axes.reduce((product, { axis }) => product * axis.length, 1);
  requireFewPoints(size, ['sweep']);
  return axes.reduce<Overrides[]>(
    (points, { key, axis }) => points.flatMap((point) => axis.map((value) => ({ ...point, [key]: value }))),
    [{}],
  );
}

function valuesOf(axis: unknown, path: KeyPath): unknown[] {
  if (Array.isArray(axis) && axis.length > 0) return axis;
  if (isRecord(axis)) return stepsOf(validate(stepsSchema, axis, path), path);
  throw badSetting(path, 'lists no values.', 'Write them as [-10, 0, 10], or as { from: -10, to: 10, step: 5 }.');
}

/** Up or down, with `to` if a step lands on it. Rounding keeps three steps of 0.1 from giving 0.30000000000000004. */
function stepsOf({ from, to, step }: z.output<typeof stepsSchema>, path: KeyPath): number[] {
  const count = Math.floor(Math.abs(to - from) / step + 1e-6) + 1;
  requireFewPoints(count, path);
  const magnitude = Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to), step)));
  const decimals = Math.min(Math.max(SURE_DIGITS - magnitude, 0), 100);
  return range(count).map((i) => Number((from + Math.sign(to - from) * i * step).toFixed(decimals)) + 0); // never −0
}

function requireFewPoints(count: number, path: KeyPath): void {
  if (count > MAX_POINTS) throw badSetting(path, `has ${count} points.`, `The limit is ${MAX_POINTS}: split it.`);
}

function checkKey(key: string, values: readonly unknown[], path: KeyPath): void {
  const isTracedLink = /^scene\.link\.[01]$/.test(key) || (key === 'scene.link' && values.every(Array.isArray));
  if (HOW_TO_REACH.test(key) && !isTracedLink)
    throw badSetting(path, 'cannot be swept.', 'A campaign reaches its devices in one way: use a second rig.');
  if (SWEEPABLE.test(key)) return;
  const [first, ...rest] = key.split('.');
  const meant = [nearestName(first, ['settings', 'scene', 'devices', 'estimators']), ...rest].join('.');
  const cure = `Start it with where it belongs: settings.${key} for the procedure's, or scene., devices.NAME. or estimators.LABEL.`;
  throw badSetting(path, 'cannot be swept.', SWEEPABLE.test(meant) ? `Did you mean "${meant}"?` : cure);
}

/**
 * Lets the command line win over the sweep. `sweep.KEY=[…]`, or a list or steps for a key of the grid, gives that axis new values;
 * any other value for a swept key, also one inside a mapping, takes the key out of the sweep.
 *
 * @returns the sweep, and the overrides that are left to apply
 */
export function pinSweep(written: unknown, overrides: Overrides): { sweep: unknown; rest: Overrides } {
  let sweep = written;
  let rest: Overrides = {};
  for (const [key, value] of Object.entries(overrides)) {
    const grid = isRecord(sweep) ? sweep : {};
    if (key.startsWith('sweep.') && !Array.isArray(sweep)) sweep = { ...grid, [key.slice('sweep.'.length)]: value };
    else if (isNewAxis(fieldOf(grid, key), value)) sweep = { ...grid, [key]: value };
    else {
      sweep = [key, ...Object.keys(flatten(value, key))].reduce(without, sweep);
      rest = { ...rest, [key]: value };
    }
  }
  return { sweep, rest };
}

/** Where the axis's own values are lists, as for `rangeDeg`, a flat list is one value. */
function isNewAxis(axis: unknown, value: unknown): boolean {
  const holdsLists = (list: unknown): boolean => Array.isArray(list) && Array.isArray(list[0]);
  const isAxis = Array.isArray(value) || (isRecord(value) && 'from' in value);
  return axis !== undefined && isAxis && holdsLists(axis) === holdsLists(value);
}

function without(sweep: unknown, key: string): unknown {
  if (isRecord(sweep)) return Object.fromEntries(Object.entries(sweep).filter(([swept]) => swept !== key));
  if (!Array.isArray(sweep) || !sweep.some((point) => isRecord(point) && key in point)) return sweep;
  const points = sweep.map((point) => without(point, key));
  return [...new Map(points.map((point) => [JSON.stringify(point), point])).values()];
}
