/** The settings of `surface-search`, and what they come to on a rig. */
import { z } from 'zod';
import { badSetting } from '../../../core/validation.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import type { SurfaceSpec } from '../../../drivers/roles/surface.js';
import { findMetering, sourcePoseOf, type Metering } from '../metering.js';
import type { Preparation } from '../procedure.js';
import { beamSpanSetting } from '../settings.js';
import { illuminated, type Aim, type Illuminated } from './beams.js';
import { focalRangesM, gridOfAims } from './codebook.js';
import { gainSettings } from './gain.js';
import { greedyPassLength, groupsOf, type Group } from './searches.js';

const MAX_CODES = 1 << 26;
const SAMPLES_PER_ELEMENT = 4;

const GROUPINGS = {
  'greedy-element': ['element'],
  'greedy-row': ['row'],
  'greedy-column': ['column'],
  'greedy-lines': ['column', 'row'],
} as const;

export const searchSettings = z.strictObject({
  method: z
    .enum(['far-field', 'focused', 'greedy-element', 'greedy-row', 'greedy-column', 'greedy-lines', 'sample-mean'])
    .default('greedy-element')
    .describe('A codebook of beams, a greedy search, or the conditional sample mean'),
  measurements: z
    .int()
    .min(1)
    .optional()
    .describe(
      'The most readings that the search may take; by default a full codebook, one pass, or 4 for each element',
    ),
  azimuthRangeDeg: beamSpanSetting.describe('That a codebook covers, as seen from the surface'),
  elevationRangeDeg: beamSpanSetting.describe('The same, up and down'),
  rangesM: z
    .array(z.number().positive())
    .min(1)
    .optional()
    .describe("At which `focused` aims; by default the far field and three ranges that suit the surface's size"),
  ...gainSettings.shape,
});

type Settings = z.output<typeof searchSettings>;

export interface SearchSetup extends Metering, Settings {
  readonly surface: Bound<'surface'>;
  readonly lit: Illuminated;
}

export function prepareSearch({ settings, roles, carrierHz }: Preparation<Settings>): SearchSetup {
  const [surface, metering] = [roles.one('surface'), findMetering(roles)];
  const { rows, columns } = surface.spec.geometry;
  const setup = { ...settings, ...metering, surface, lit: illuminated(surface, sourcePoseOf(metering), carrierHz) };
  const [most, budget] = [Math.floor(MAX_CODES / (rows * columns)), budgetOf(setup)];
  if (budget <= most) return setup;
  throw badSetting(['settings', 'measurements'], `comes to ${budget}.`, `A surface of this size allows ${most}.`);
}

/** The most readings that the search takes. */
export function budgetOf(setup: SearchSetup): number {
  const { method, measurements, surface } = setup;
  const { spec } = surface;
  if (measurements !== undefined) return measurements;
  if (method === 'far-field' || method === 'focused') return aimsOf(setup).length;
  if (method === 'sample-mean') return SAMPLES_PER_ELEMENT * spec.geometry.rows * spec.geometry.columns;
  return greedyPassLength(spec, greedyGroups(spec, method));
}

export function greedyGroups(spec: SurfaceSpec, method: keyof typeof GROUPINGS): Group[] {
  return GROUPINGS[method].flatMap((by) => groupsOf(spec, by));
}

export function aimsOf(setup: SearchSetup): Aim[] {
  const { method, lit, measurements } = setup;
  const rangesM = (method === 'focused' ? (setup.rangesM ?? focalRangesM(lit)) : [undefined]).slice(0, measurements);
  const directions = gridOfAims(lit, setup, measurements && Math.floor(measurements / rangesM.length));
  return rangesM.flatMap((rangeM) => directions.map((direction) => ({ ...direction, rangeM })));
}
