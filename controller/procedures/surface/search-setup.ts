/** The settings of `surface-search`, and what they come to on a rig. */
import { z } from 'zod';
import { elementCount } from '../../../core/antennas/geometry.js';
import { badSetting } from '../../../core/validation.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import type { SurfaceSpec } from '../../../drivers/roles/surface.js';
import { findListening, type Listening } from '../metering.js';
import type { Preparation } from '../procedure.js';
import { beamSpanSetting } from '../settings.js';
import { illuminated, type Aim, type Illuminated } from './beams.js';
import { focalRangesM, gridOfAims } from './codebook.js';
import { gainSettings } from './gain.js';
import { surfacesInUse } from './patterns.js';
import { greedyPassLength, groupsOf, type Group } from './searches.js';

/** For the methods that hold all their patterns at once. A greedy search holds a few. */
const MAX_CODES = 1 << 26;
const SAMPLES_PER_ELEMENT = 4;
const SNAPSHOTS = 1024;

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
  snapshots: z
    .int()
    .min(1)
    .optional()
    .describe(
      `On a rig with a receiver and no meter: samples whose mean power is one reading; by default ${SNAPSHOTS}`,
    ),
  ...gainSettings.shape,
});

type Settings = z.output<typeof searchSettings>;

/** The search of one surface. Its `measurements` are its share of the whole. */
export interface SurfaceSearch extends Settings {
  readonly surface: Bound<'surface'>;
  readonly lit: Illuminated;
}

/** It is itself the search of the first surface. */
export interface SearchSetup extends Listening, SurfaceSearch {
  readonly others?: readonly SurfaceSearch[];
}

export function prepareSearch({ settings, roles, carrierHz }: Preparation<Settings>): SearchSetup {
  const [surfaces, listening] = [surfacesInUse(roles), findListening(roles, settings.snapshots ?? SNAPSHOTS)];
  const sourcePose = listening.transmitter?.pose ?? listening.listener.sourcePose;
  const shares = shareMeasurements(settings, surfaces);
  const [first, ...others] = surfaces.map((surface, index) => {
    const lit = illuminated(surface, sourcePose, carrierHz);
    const search = { ...settings, measurements: shares[index], surface, lit };
    if (settings.method in GROUPINGS) return search;
    const [most, budget] = [Math.floor(MAX_CODES / elementCount(surface.spec.geometry)), budgetOf(search)];
    if (budget <= most) return search;
    throw badSetting(
      ['settings', 'measurements'],
      `comes to ${budget}.`,
      `A surface of this size allows ${most}. A greedy method has no limit.`,
    );
  });
  return { ...first, ...listening, ...(others.length > 0 && { others }) };
}

export function usesCodebook(method: Settings['method']): method is 'far-field' | 'focused' {
  return method === 'far-field' || method === 'focused';
}

/** By their numbers of elements, after the readings that bring a codebook's beams into phase. */
function shareMeasurements(settings: Settings, surfaces: readonly Bound<'surface'>[]): (number | undefined)[] {
  const { measurements } = settings;
  if (measurements === undefined) return [];
  const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
  const aligning = usesCodebook(settings.method) ? sum(surfaces.slice(1).map(({ spec }) => spec.states.length)) : 0;
  const sizes = surfaces.map(({ spec }) => elementCount(spec.geometry));
  const shares = sizes.map((size) => Math.floor(((measurements - aligning) * size) / sum(sizes)));
  if (shares.every((share) => share > 0)) return shares;
  const cure = `These surfaces need at least ${aligning + Math.ceil(sum(sizes) / Math.min(...sizes))}.`;
  throw badSetting(['settings', 'measurements'], `is ${measurements}.`, cure);
}

/** The most readings that the search takes. */
export function budgetOf(setup: SurfaceSearch): number {
  const { method, measurements, surface } = setup;
  const { spec } = surface;
  if (measurements !== undefined) return measurements;
  if (usesCodebook(method)) return aimsOf(setup).length;
  if (method === 'sample-mean') return SAMPLES_PER_ELEMENT * spec.geometry.rows * spec.geometry.columns;
  return greedyPassLength(spec, greedyGroups(spec, method));
}

export function greedyGroups(spec: SurfaceSpec, method: keyof typeof GROUPINGS): Group[] {
  return GROUPINGS[method].flatMap((by) => groupsOf(spec, by));
}

export function aimsOf(setup: SurfaceSearch): Aim[] {
  const { method, lit, measurements } = setup;
  const rangesM = (method === 'focused' ? (setup.rangesM ?? focalRangesM(lit)) : [undefined]).slice(0, measurements);
  const directions = gridOfAims(lit, setup, measurements && Math.floor(measurements / rangesM.length));
  return rangesM.flatMap((rangeM) => directions.map((direction) => ({ ...direction, rangeM })));
}
