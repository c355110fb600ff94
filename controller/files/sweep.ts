import { z } from 'zod';
import type { KeyPath } from '../../core/errors.js';
import { nearestName } from '../../core/names.js';
import { flatten, type Overrides } from '../../core/overrides.js';
import { badSetting, isRecord, section } from '../../core/validation.js';

const MOST_POINTS = 100_000;
const SWEEPABLE = /^((settings|scene)\.[^.]+|(devices|estimators)\.[^.]+\.[^.]+)(\.[^.]+)*$/;
const HOW_TO_REACH = /^(scene|devices\.[^.]+)\.(link|driver|timeoutMs|attempts|reconnectMs|watchdogMs|faults)(\.|$)/;

const values = z.record(z.string(), z.unknown());

export const sweepSchema = section(z.union([values, z.array(values).min(1)])).default({});

export type Sweep = z.output<typeof sweepSchema>;

/** The sweep's points in order. In a grid the last key changes fastest. */
export function expandSweep(sweep: Sweep): Overrides[] {
  if (Array.isArray(sweep)) {
    sweep.forEach((point, index) => Object.keys(point).forEach((key) => checkKey(key, ['sweep', index, key])));
    return sweep;
  }
  const axes = Object.entries(sweep).map(([key, axis]) => {
    checkKey(key, ['sweep', key]);
    if (Array.isArray(axis) && axis.length > 0) return { key, axis: axis as unknown[] };
    throw badSetting(['sweep', key], 'lists no values.', 'Write them in brackets, such as [-10, 0, 10].');
  });
  const size = axes.reduce((product, { axis }) => product * axis.length, 1);
  if (size > MOST_POINTS) throw badSetting(['sweep'], `has ${size} points.`, `The limit is ${MOST_POINTS}: split it.`);
  return axes.reduce<Overrides[]>(
    (points, { key, axis }) => points.flatMap((point) => axis.map((value) => ({ ...point, [key]: value }))),
    [{}],
  );
}

function checkKey(key: string, path: KeyPath): void {
  if (HOW_TO_REACH.test(key))
    throw badSetting(path, 'cannot be swept.', 'A campaign reaches its devices in one way: use a second rig.');
  if (SWEEPABLE.test(key)) return;
  const [first, ...rest] = key.split('.');
  const meant = [nearestName(first, ['settings', 'scene', 'devices', 'estimators']), ...rest].join('.');
  const cure =
    'A swept key is written whole, and starts with settings., scene., devices.NAME. or estimators.LABEL., such as scene.snrDb.';
  throw badSetting(path, 'cannot be swept.', SWEEPABLE.test(meant) ? `Did you mean "${meant}"?` : cure);
}

/**
 * Lets the command line win over the sweep. `sweep.KEY=[…]`, or a list for a key of the grid, gives that axis new values;
 * any other value for a swept key, also one inside a mapping, takes the key out of the sweep.
 *
 * @returns the sweep, and the overrides that are left to apply
 */
export function pinSweep(written: unknown, overrides: Overrides): { sweep: unknown; rest: Overrides } {
  let sweep = written;
  const rest: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(overrides)) {
    const grid = isRecord(sweep) ? sweep : {};
    if (key.startsWith('sweep.') && !Array.isArray(sweep)) sweep = { ...grid, [key.slice('sweep.'.length)]: value };
    else if (isNewAxis(grid[key], value)) sweep = { ...grid, [key]: value };
    else {
      sweep = [key, ...Object.keys(flatten(value, key))].reduce(without, sweep);
      rest[key] = value;
    }
  }
  return { sweep, rest };
}

/** Where the axis's own values are lists, as for `rangeDeg`, a flat list is one value. */
function isNewAxis(axis: unknown, value: unknown): boolean {
  return Array.isArray(axis) && Array.isArray(value) && Array.isArray(axis[0]) === Array.isArray(value[0]);
}

function without(sweep: unknown, key: string): unknown {
  if (isRecord(sweep)) return Object.fromEntries(Object.entries(sweep).filter(([swept]) => swept !== key));
  if (!Array.isArray(sweep) || !sweep.some((point) => isRecord(point) && key in point)) return sweep;
  const points = sweep.map((point) => without(point, key));
  return [...new Map(points.map((point) => [JSON.stringify(point), point])).values()];
}
