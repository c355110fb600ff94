/** Rewrites campaigns' swept values, so that what belongs on one axis lies along it. */
import { extent } from 'd3-array';
import type { JsonObject } from '../../core/json.js';
import { meets, parseCondition } from '../../db/search.js';
import { formatParam, fullKey, isCalled, sweptKeys } from '../../db/sweep-keys.js';
import type { Source, Subject } from './chart.js';
import { badOption } from './style.js';
import { isNumericKey, sphericalKeys, turnOf } from './sweep-axes.js';
import { captionOfPoint } from './titles.js';

/** A campaign's points that a chart may show, each with its number in the campaign. */
export interface Sweep {
  readonly source: Source;
  readonly places: readonly { readonly point: number; readonly params: JsonObject }[];
}

/** Where `x` names a key for each campaign, all take the name of the first. */
export function withOneX(sources: readonly Source[], x?: string): { sources: readonly Source[]; x?: string } {
  const names = x?.split(',').map((name) => name.trim()) ?? [];
  if (names.length < 2 || names.length !== sources.length) return { sources, x };
  const keys = sources.map(({ points }, i) => fullKey(names[i], sweptKeys(points)));
  const renamed = sources.map((source, i) => ({
    ...source,
    points: source.points.map(({ [keys[i]]: value, ...others }) => ({ ...others, [keys[0]]: value })),
  }));
  return { sources: renamed, x: keys[0] };
}

/** A plane through the pole of a sphere has two halves, φ and φ + 180°. The second is given negative values of θ. */
export function inPlanes(source: Source, { x, where = [] }: Subject): Source {
  const { theta, phi } = sphericalKeys(source.points) ?? {};
  if (!theta || !phi || !isCalled(theta, x ?? theta) || source.points.some((at) => Number(at[theta]) < 0))
    return source;
  const half = turnOf(phi) / 2;
  const planes = [...new Set(source.points.map((params) => Number(params[phi])))].filter((at) => at >= 0 && at < half);
  const points = source.points.map((params) => {
    const plane = planes.find((at) => Math.abs(Math.abs(Number(params[phi]) - at) - half) < 1e-4 * half);
    return plane === undefined ? params : { ...params, [phi]: plane, [theta]: 0 - Number(params[theta]) };
  });
  const moved = source.points.filter((params, i) => params !== points[i]);
  const asked = where.map(parseCondition).filter(({ key }) => isCalled(phi, key));
  if (moved.length === 0 || asked.some((one) => moved.some((params) => meets(params[phi], one)))) return source;
  return { ...source, points, remark: 'Negative angles lie in the opposite half of the plane.' };
}

/** Adds each campaign's offset to a key. An angle that leaves the unshifted campaigns' span may come back by a turn. */
export function shifted(sweeps: readonly Sweep[], key?: string, offsets?: readonly number[]): readonly Sweep[] {
  if (!offsets) return sweeps;
  const points = sweeps.flatMap(({ places }) => places.map(({ params }) => params));
  if (offsets.length !== sweeps.length) {
    throw badOption(`The offsets number ${offsets.length}, and the campaigns ${sweeps.length}.`, 'Give one for each.');
  }
  if (key === undefined || !isNumericKey(points, key)) {
    throw badOption('Only a swept number can be offset.', 'Choose another x, or leave the offsets out.');
  }
  const fixed = sweeps.flatMap(({ places }, i) => (offsets[i] === 0 ? places : []));
  const [least = NaN, most = NaN] = extent(fixed, ({ params }) => Number(params[key]));
  const turns = /(Deg|Rad)$/.test(key) ? [0, -turnOf(key), turnOf(key)] : [];
  const wrapped = (value: number): number =>
    Number(formatParam(value + (turns.find((turn) => value + turn >= least && value + turn <= most) ?? 0)));
  return sweeps.map(({ source, places }, i) => {
    if (offsets[i] === 0) return { source, places };
    const shift = captionOfPoint({ [key]: offsets[i] }).replace(' = ', ' shifted by ');
    return {
      source: { ...source, label: [source.label, shift].filter(Boolean).join(', ') },
      places: places.map(({ point, params }) => ({
        point,
        params: { ...params, [key]: wrapped(Number(params[key]) + offsets[i]) },
      })),
    };
  });
}
