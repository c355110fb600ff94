import { z } from 'zod';
import { range } from '../../../core/arrays.js';
import { angleSetting, elementCount } from '../../../core/geometry.js';
import { powerToDb } from '../../../core/portable-math.js';
import type { Random } from '../../../core/random.js';
import { mean } from '../../../core/statistics.js';
import { badSetting } from '../../../core/validation.js';
import { sourceOf } from '../../../drivers/roles/meter.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { patternAt, type Pattern } from '../../../drivers/roles/surface.js';
import type { Steered } from '../../metrics/steering.js';
import { stateAt, tagged } from '../captures.js';
import { defineProcedure, type Capture } from '../procedure.js';
import { beamMaker, illuminated, type Aim, type Illuminated } from './beams.js';
import { focalRangesM, gridOfAims } from './codebook.js';
import { findMetering, powerOfReading, sourcePoseOf, switchOn, type Metering } from '../metering.js';
import { patternLossDb } from './loss.js';
import { patternSteps, randomPatterns } from './patterns.js';
import {
  conditionalSampleMean,
  greedyPassLength,
  greedySearch,
  groupsOf,
  strongestOf,
  type Probe,
} from './searches.js';

const MOST_CODES = 1 << 26;
const SAMPLES_PER_ELEMENT = 4;

const GROUPINGS = {
  'greedy-element': ['element'],
  'greedy-row': ['row'],
  'greedy-column': ['column'],
  'greedy-lines': ['column', 'row'],
} as const;

const spanDeg = z
  .tuple([angleSetting, angleSetting])
  .refine(([low, high]) => low <= high, 'Give the lower angle first.');

const settings = z.strictObject({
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
  azimuthRangeDeg: spanDeg.default([-60, 60]).describe('That a codebook covers, as seen from the surface'),
  elevationRangeDeg: spanDeg.default([-60, 60]).describe('The same, up and down'),
  rangesM: z
    .array(z.number().positive())
    .min(1)
    .optional()
    .describe("At which `focused` aims; by default the far field and three ranges that suit the surface's size"),
  baselineReadings: z
    .int()
    .min(1)
    .max(65_536)
    .default(64)
    .describe('Of random patterns, over whose mean the gain counts'),
  finalReadings: z.int().min(1).max(65_536).default(4).describe('Of the pattern found, taken afresh'),
});

type Settings = z.output<typeof settings>;

interface Setup extends Metering, Settings {
  readonly surface: Bound<'surface'>;
  readonly lit: Illuminated;
  readonly carrierHz: number;
}

/** Finds a surface's pattern with a meter alone, and measures what it gains over random ones. */
export const surfaceSearch = defineProcedure({
  settings,
  defaults: { estimators: [], metrics: ['gainDb', 'lossDb', 'measurements'] },

  prepare({ settings, roles, carrierHz }): Setup {
    const [surface, metering] = [roles.one('surface'), findMetering(roles)];
    const { rows, columns } = surface.spec.geometry;
    const setup = {
      ...settings,
      ...metering,
      surface,
      carrierHz,
      lit: illuminated(surface, sourcePoseOf(metering), carrierHz),
    };
    const [most, budget] = [Math.floor(MOST_CODES / (rows * columns)), budgetOf(setup)];
    if (budget <= most) return setup;
    throw badSetting(['settings', 'measurements'], `comes to ${budget}.`, `A surface of this size allows ${most}.`);
  },

  provides: () => ({ search: [] }),

  async measure(run, setup) {
    const { surface, meter, baselineReadings, finalReadings } = setup;
    const probe =
      (tag: string): Probe =>
      async (patterns) =>
        (await run.sequence(tag, patternSteps(surface, patterns), { meter })).map(powerOfReading);
    await switchOn(run, setup);
    const found = await search(probe('search'), setup, run.random.fork('search'));
    // The baseline and the result are read back to back, so that slow drift cancels in their ratio.
    await probe('baseline')(randomPatterns(baselineReadings, surface.spec, run.random.fork('baseline')));
    await probe('final')(range(finalReadings).map(() => found));
  },

  assemble(captures, { surface, method }) {
    const final = tagged(captures, 'final');
    const gainDb = powerToDb(meanPower(final) / meanPower(tagged(captures, 'baseline')));
    const steered: Steered = { label: method, codes: patternAt(stateAt(final[0], surface)), gainDb };
    const references = { steered, measurements: tagged(captures, 'search').length };
    return { search: { inputs: {}, settings: {}, references } };
  },

  /** The loss at the carrier, where one known antenna lights the surface and one reads it. */
  async truth(scene, captures, { meter, transmitter, surface, carrierHz, method }) {
    const from = meter.spec.quantity === 's21' ? sourceOf(meter.device) : transmitter?.device;
    const arrays = [meter, transmitter].filter((bound) => bound && elementCount(bound.spec.geometry) > 1);
    if (from === undefined || meter.spec.behind !== undefined || arrays.length > 0) return {};
    const [final] = tagged(captures, 'final');
    const link = { from, carrierHz, timesS: [final.timeS], offsetsHz: [0] };
    return { lossesDb: { [method]: await patternLossDb(scene, link, surface, final) } };
  },
});

function budgetOf(setup: Setup): number {
  const { method, measurements, surface } = setup;
  const { spec } = surface;
  if (measurements !== undefined) return measurements;
  if (method === 'far-field' || method === 'focused') return aimsOf(setup).length;
  if (method === 'sample-mean') return SAMPLES_PER_ELEMENT * spec.geometry.rows * spec.geometry.columns;
  return greedyPassLength(
    spec,
    GROUPINGS[method].flatMap((by) => groupsOf(spec, by)),
  );
}

function search(probe: Probe, setup: Setup, random: Random): Promise<Pattern> {
  const { method, lit } = setup;
  const { spec } = lit;
  if (method === 'far-field' || method === 'focused') return strongestOf(probe, aimsOf(setup).map(beamMaker(lit)));
  if (method === 'sample-mean')
    return conditionalSampleMean(probe, spec, randomPatterns(budgetOf(setup), spec, random));
  return greedySearch(
    probe,
    spec,
    GROUPINGS[method].flatMap((by) => groupsOf(spec, by)),
    budgetOf(setup),
  );
}

function aimsOf(setup: Setup): Aim[] {
  const { method, lit, measurements } = setup;
  const rangesM = (method === 'focused' ? (setup.rangesM ?? focalRangesM(lit)) : [undefined]).slice(0, measurements);
  const directions = gridOfAims(lit, setup, measurements && Math.floor(measurements / rangesM.length));
  return rangesM.flatMap((rangeM) => directions.map((direction) => ({ ...direction, rangeM })));
}

function meanPower(readings: readonly Capture[]): number {
  return mean(readings.map(powerOfReading));
}
