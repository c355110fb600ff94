import type { Random } from '../../../core/signal/random.js';
import { change } from '../../../drivers/roles/roles.js';
import { uniformPattern, type Pattern } from '../../../drivers/roles/surface.js';
import { powerHeard, startListening } from '../metering.js';
import { defineProcedure, type Run } from '../procedure.js';
import { beamMaker } from './beams.js';
import { gainDataset, measureGain, truthOfGain } from './gain.js';
import { patternSteps, randomPatterns } from './patterns.js';
import {
  aimsOf,
  budgetOf,
  greedyGroups,
  prepareSearch,
  searchSettings,
  usesCodebook,
  type SearchSetup,
  type SurfaceSearch,
} from './search-setup.js';
import { conditionalSampleMean, greedySearch, strongestOf, strongestPhaseOf, type Probe } from './searches.js';

/** Finds the pattern of each surface from powers alone, and measures what it gains over random ones. */
export const surfaceSearch = defineProcedure({
  settings: searchSettings,
  defaults: { estimators: [], metrics: ['gainDb', 'lossDb', 'measurements'] },
  prepare: prepareSearch,
  provides: () => ({ search: [] }),

  async measure(run, setup) {
    await startListening(run, setup);
    await measureGain(run, setup, ...(await searchInTurn(run, setup)));
  },

  assemble: (captures, setup) => ({ search: gainDataset(captures, setup, setup.method) }),
  truth: (scene, captures, setup) => truthOfGain(scene, captures, setup, setup.lit.carrierHz, setup.method),
});

/**
 * Each surface is searched with those before it at their results, and so lines up with them. Beams are compared with
 * the others at rest, since a strong neighbour would favour a beam for its phase. They are lined up afterwards.
 */
async function searchInTurn(run: Run, setup: SearchSetup): Promise<Pattern[]> {
  const { recording, method } = setup;
  const searches = [setup, ...(setup.others ?? [])];
  let measurements = 0;
  run.addReferences({ measurements });
  const probeOf =
    ({ surface }: SurfaceSearch): Probe =>
    async (patterns) => {
      const captures = await run.sequence('search', patternSteps(surface, patterns), recording);
      // Each holds a whole pattern, and the log has it, so only their count is kept.
      run.forgetCaptures();
      run.addReferences({ measurements: (measurements += captures.length) });
      return captures.map((each) => powerHeard(setup, each));
    };
  const hold = ({ surface }: SurfaceSearch, codes: Pattern): Promise<void> => run.apply([change(surface, { codes })]);
  const random = run.random.fork('search');
  if (searches.length === 1) return [await search(probeOf(setup), setup, random)];

  const found: Pattern[] = [];
  for (const each of searches) {
    const codes = await search(probeOf(each), each, random);
    await hold(each, usesCodebook(method) ? uniformPattern(each.surface.spec, 0) : codes);
    found.push(codes);
  }
  if (!usesCodebook(method)) return found;
  for (const [index, each] of searches.entries()) {
    if (index > 0) found[index] = await strongestPhaseOf(probeOf(each), each.surface.spec, found[index]);
    await hold(each, found[index]);
  }
  return found;
}

function search(probe: Probe, setup: SurfaceSearch, random: Random): Promise<Pattern> {
  const { method, lit } = setup;
  const { spec } = lit;
  if (usesCodebook(method)) return strongestOf(probe, aimsOf(setup).map(beamMaker(lit)));
  const budget = budgetOf(setup);
  if (method === 'sample-mean') return conditionalSampleMean(probe, spec, randomPatterns(budget, spec, random));
  return greedySearch(probe, spec, greedyGroups(spec, method), budget);
}
