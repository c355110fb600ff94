/** What the procedures that step a surface share. */
import { range } from '../../../core/arrays.js';
import type { Random } from '../../../core/signal/random.js';
import { change, type Bound, type Change } from '../../../drivers/roles/roles.js';
import type { Pattern, SurfaceSpec } from '../../../drivers/roles/surface.js';
import type { RoleFinder } from '../procedure.js';

/** All of the rig's, or the one that the experiment's `roles` chooses. A rig with none is refused. */
export function surfacesInUse(roles: RoleFinder): Bound<'surface'>[] {
  const all = roles.all('surface');
  return all.length > 0 ? all : [roles.one('surface')];
}

export function randomPatterns(count: number, { geometry, states }: SurfaceSpec, random: Random): Pattern[] {
  return range(count).map(() => range(geometry.rows * geometry.columns).map(() => random.integer(states.length)));
}

export function patternSteps(surface: Bound<'surface'>, patterns: readonly Pattern[]): Change[][] {
  return patterns.map((codes) => [change(surface, { codes })]);
}
