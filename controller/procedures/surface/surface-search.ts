import { range } from '../../../core/arrays.js';
import { elementCount } from '../../../core/antennas/geometry.js';
import { powerToDb } from '../../../core/portable-math.js';
import type { Random } from '../../../core/signal/random.js';
import { mean } from '../../../core/statistics.js';
import { sourceOf } from '../../../drivers/roles/meter.js';
import { patternAt, type Pattern } from '../../../drivers/roles/surface.js';
import type { Steered } from '../../metrics/steering.js';
import { stateAt, tagged } from '../captures.js';
import { powerOfReading, switchOn } from '../metering.js';
import { defineProcedure, type Capture } from '../procedure.js';
import { beamMaker } from './beams.js';
import { patternLossDb } from './loss.js';
import { patternSteps, randomPatterns } from './patterns.js';
import { aimsOf, budgetOf, greedyGroups, prepareSearch, searchSettings, type SearchSetup } from './search-setup.js';
import { conditionalSampleMean, greedySearch, strongestOf, type Probe } from './searches.js';

/** Finds a surface's pattern with a meter alone, and measures what it gains over random ones. */
export const surfaceSearch = defineProcedure({
  settings: searchSettings,
  defaults: { estimators: [], metrics: ['gainDb', 'lossDb', 'measurements'] },
  prepare: prepareSearch,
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
  async truth(scene, captures, { meter, transmitter, surface, lit: { carrierHz }, method }) {
    const from = meter.spec.quantity === 's21' ? sourceOf(meter.device) : transmitter?.device;
    const arrays = [meter, transmitter].filter((bound) => bound && elementCount(bound.spec.geometry) > 1);
    if (from === undefined || meter.spec.behind !== undefined || arrays.length > 0) return {};
    const [final] = tagged(captures, 'final');
    const link = { from, carrierHz, timesS: [final.timeS], offsetsHz: [0] };
    return { lossesDb: { [method]: await patternLossDb(scene, link, surface, final) } };
  },
});

function search(probe: Probe, setup: SearchSetup, random: Random): Promise<Pattern> {
  const { method, lit } = setup;
  const { spec } = lit;
  if (method === 'far-field' || method === 'focused') return strongestOf(probe, aimsOf(setup).map(beamMaker(lit)));
  const budget = budgetOf(setup);
  if (method === 'sample-mean') return conditionalSampleMean(probe, spec, randomPatterns(budget, spec, random));
  return greedySearch(probe, spec, greedyGroups(spec, method), budget);
}

function meanPower(readings: readonly Capture[]): number {
  return mean(readings.map(powerOfReading));
}
