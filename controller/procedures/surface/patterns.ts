/** What the procedures that step a surface share. */
import { range } from '../../../core/arrays.js';
import type { Random } from '../../../core/signal/random.js';
import { change, type Bound, type Change } from '../../../drivers/roles/roles.js';
import type { Pattern, SurfaceSpec } from '../../../drivers/roles/surface.js';

export function randomPatterns(count: number, { geometry, states }: SurfaceSpec, random: Random): Pattern[] {
  return range(count).map(() => range(geometry.rows * geometry.columns).map(() => random.integer(states.length)));
}

export function patternSteps(surface: Bound<'surface'>, patterns: readonly Pattern[]): Change[][] {
  return patterns.map((codes) => [change(surface, { codes })]);
}
