import type { Random } from '../../../core/signal/random.js';
import type { Pattern } from '../../../drivers/roles/surface.js';
import { powerOfReading, switchOn } from '../metering.js';
import { defineProcedure } from '../procedure.js';
import { beamMaker } from './beams.js';
import { gainDataset, measureGain, truthOfGain } from './gain.js';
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
    const { surface, meter } = setup;
    const probe: Probe = async (patterns) =>
      (await run.sequence('search', patternSteps(surface, patterns), { meter })).map(powerOfReading);
    await switchOn(run, setup);
    await measureGain(run, setup, await search(probe, setup, run.random.fork('search')));
  },

  assemble: (captures, setup) => ({ search: gainDataset(captures, setup, setup.method) }),
  truth: (scene, captures, setup) => truthOfGain(scene, captures, setup, setup.lit.carrierHz, setup.method),
});

function search(probe: Probe, setup: SearchSetup, random: Random): Promise<Pattern> {
  const { method, lit } = setup;
  const { spec } = lit;
  if (method === 'far-field' || method === 'focused') return strongestOf(probe, aimsOf(setup).map(beamMaker(lit)));
  const budget = budgetOf(setup);
  if (method === 'sample-mean') return conditionalSampleMean(probe, spec, randomPatterns(budget, spec, random));
  return greedySearch(probe, spec, greedyGroups(spec, method), budget);
}
