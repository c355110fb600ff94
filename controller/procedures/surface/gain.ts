/** What the pattern that a search has found gains over random ones, and loses against the best. */
import { z } from 'zod';
import { elementCount } from '../../../core/antennas/geometry.js';
import { range } from '../../../core/arrays.js';
import { powerToDb } from '../../../core/portable-math.js';
import { mean } from '../../../core/statistics.js';
import { sourceOf } from '../../../drivers/roles/meter.js';
import { change, type Bound, type Change } from '../../../drivers/roles/roles.js';
import type { TruthSource } from '../../../drivers/roles/scene.js';
import { patternAt, type Pattern } from '../../../drivers/roles/surface.js';
import type { Fields } from '../../metrics/metric.js';
import type { Steered } from '../../metrics/steering.js';
import { stateAt } from '../captures.js';
import { powerHeard, type Listening } from '../metering.js';
import type { Capture, Dataset, Run } from '../procedure.js';
import { patternLossDb } from './loss.js';
import { randomPatterns } from './patterns.js';

export const gainSettings = z.strictObject({
  baselineReadings: z
    .int()
    .min(1)
    .max(65_536)
    .default(64)
    .describe('Of random patterns, over whose mean the gain counts'),
  finalReadings: z.int().min(1).max(65_536).default(4).describe('Of the pattern found, measured after the search'),
});

export interface GainSetup extends Listening, z.output<typeof gainSettings> {
  readonly surface: Bound<'surface'>;
  /** Further surfaces, whose gain counts together with the first's. */
  readonly others?: readonly { readonly surface: Bound<'surface'> }[];
}

function surfacesOf({ surface, others = [] }: GainSetup): Bound<'surface'>[] {
  return [surface, ...others.map((other) => other.surface)];
}

/**
 * The baseline and the result are read back to back, so that slow drift cancels in their ratio.
 *
 * @param found one for each surface
 */
export async function measureGain(run: Run, setup: GainSetup, ...found: Pattern[]): Promise<void> {
  const { recording, baselineReadings, finalReadings } = setup;
  const [surfaces, random] = [surfacesOf(setup), run.random.fork('baseline')];
  const stepOf = (patterns: readonly Pattern[]): Change[] =>
    patterns.map((codes, index) => change(surfaces[index], { codes }));
  const drawn = surfaces.map(({ spec }) => randomPatterns(baselineReadings, spec, random));
  const baseline = range(baselineReadings).map((reading) => stepOf(drawn.map((patterns) => patterns[reading])));
  await run.sequence('baseline', baseline, recording);
  await run.sequence('final', new Array<Change[]>(finalReadings).fill(stepOf(found)), recording);
}

/**
 * @param captures the search's, and then those of `measureGain`. Their tags do not count, since a script picks its own.
 * A search that keeps none adds `measurements` to the run's references itself.
 */
export function gainDataset(captures: readonly Capture[], setup: GainSetup, label: string): Dataset {
  const { baselineReadings, finalReadings } = setup;
  const measurements = captures.length - baselineReadings - finalReadings;
  const [baseline, final] = [captures.slice(measurements, -finalReadings), captures.slice(-finalReadings)];
  const meanPower = (readings: readonly Capture[]): number => mean(readings.map((each) => powerHeard(setup, each)));
  const gainDb = powerToDb(meanPower(final) / meanPower(baseline));
  const codes = surfacesOf(setup).flatMap((surface) => patternAt(stateAt(final[0], surface)));
  const steered: Steered = { label, codes, gainDb };
  return { inputs: {}, settings: {}, references: { steered, ...(measurements > 0 && { measurements }) } };
}

/** The loss at the carrier, where one known antenna lights the only surface and one reads it. */
export async function truthOfGain(
  scene: TruthSource,
  captures: readonly Capture[],
  { listener, transmitter, surface, others, finalReadings }: GainSetup,
  carrierHz: number,
  label: string,
): Promise<Fields> {
  const from =
    listener.role === 'meter' && listener.spec.quantity === 's21' ? sourceOf(listener.device) : transmitter?.device;
  const arrays = [listener, transmitter].filter((bound) => bound && elementCount(bound.spec.geometry) > 1);
  if (from === undefined || listener.spec.behind !== undefined || arrays.length > 0 || others) return {};
  const final = captures[captures.length - finalReadings];
  const link = { from, carrierHz, timesS: [final.timeS], offsetsHz: [0] };
  return { lossesDb: { [label]: await patternLossDb(scene, link, surface, final) } };
}
