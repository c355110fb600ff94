/** From beams to the steps that receive through them. A group lists the beam on each chain during one step. */
import { range, slice, stack, type ComplexMatrix } from '../../core/arrays.js';
import { conjugate } from '../../core/elementwise.js';
import { elementCount } from '../../core/antennas/geometry.js';
import { singularValues } from '../../core/linalg/hermitian-eigen.js';
import { byContent } from '../../core/memo.js';
import { badSetting } from '../../core/validation.js';
import { combinersOf, portsPerChain, stateFor, type BeamformerSpec } from '../../drivers/roles/beamformer.js';
import { change, type Bound, type Change } from '../../drivers/roles/roles.js';
import type { AxisLengths } from '../../estimators/estimator.js';
import { rankOf, stackBeams } from '../../estimators/issac/codebook.js';
import { beamsOf, type CodebookPlan } from './codebook.js';

/** A sweep of more shifter codes than this is made and run in parts. */
const MAX_PART_CODES = 1 << 17;

/** Enough for some tens of sweeps. Their steps are far larger than these keys. */
const MAX_KEPT_KEY_SIZE = 1 << 14;

export type Groups = readonly (readonly number[])[];
export type Steps = readonly (readonly Change<'beamformer'>[])[];

/** A different beam on each chain, moving on by `advance` beams a step and wrapping round at the end. */
export function parallelGroups({ chains }: BeamformerSpec, beams: number, advance = chains): Groups {
  return range(Math.ceil(beams / advance)).map((step) =>
    range(chains).map((chain) => (step * advance + chain) % beams),
  );
}

/** Gives every beam the whole aperture. That takes all chains at once where each has only a subarray. */
export function fullApertureGroups(spec: BeamformerSpec, beams: number): Groups {
  return spec.architecture === 'full'
    ? parallelGroups(spec, beams)
    : range(beams).map((beam) => range(spec.chains).fill(beam));
}

/** Beam w hears wᴴ y, so the shifters get its conjugate. */
export function receivingSteps(beamformer: Bound<'beamformer'>, beams: ComplexMatrix, groups: Groups): Steps {
  return groups.map((group) => {
    const weights = conjugate(stack(group.map((beam) => slice(beams, beam))));
    return [change(beamformer, stateFor(beamformer.spec, weights))];
  });
}

/** The points of a long campaign mostly ask for the same sweep, so they share its steps. */
export function codebookSteps({ device, role, spec }: Bound<'beamformer'>, plan: CodebookPlan, groups: Groups): Steps {
  const beamformer = { device, role, spec };
  const isLarge =
    groups.length > stepsInPart(spec) || (plan.kind === 'file' && plan.beams.data.length > MAX_KEPT_KEY_SIZE);
  if (isLarge) return stepsOf(beamformer, plan, groups);
  // The directions of DFT beams change with the carrier, but their weights do not.
  return keptSteps([beamformer, plan.kind === 'dft' ? { ...plan, directions: [] } : plan, groups]);
}

const keptSteps = byContent((request: Parameters<typeof stepsOf>) => stepsOf(...request), MAX_KEPT_KEY_SIZE);

/** A sweep's steps, or for one that is too large to keep, its codebook. */
export type Sweep = { readonly steps: Steps } | { readonly codebook: CodebookPlan };

export function planSweep(beamformer: Bound<'beamformer'>, codebook: CodebookPlan, groups: Groups): Sweep {
  return groups.length > stepsInPart(beamformer.spec)
    ? { codebook }
    : { steps: codebookSteps(beamformer, codebook, groups) };
}

/** The steps of a sweep, in parts. */
export function* partsOf(beamformer: Bound<'beamformer'>, sweep: Sweep, groups: Groups): Generator<Steps> {
  if ('steps' in sweep) {
    yield sweep.steps;
    return;
  }
  const length = stepsInPart(beamformer.spec);
  for (let first = 0; first < groups.length; first += length) {
    yield stepsOf(beamformer, sweep.codebook, groups.slice(first, first + length));
  }
}

const stepsInPart = (spec: BeamformerSpec): number => Math.ceil(MAX_PART_CODES / (spec.chains * portsPerChain(spec)));

function stepsOf(beamformer: Bound<'beamformer'>, codebook: CodebookPlan, groups: Groups): Steps {
  return groups.flatMap((group) => receivingSteps(beamformer, beamsOf(codebook, group), [range(group.length)]));
}

const ranks = new WeakMap<Steps, number>();

/** Refuses a sweep from which the elements' signals cannot be recovered. Coarse codes and subarrays change its rank. */
export function requireFullRank({ spec }: Bound<'beamformer'>, steps: Steps, cure: string): void {
  const [elements, states] = [elementCount(spec.geometry), steps.map(([{ state }]) => state)];
  const rank = ranks.get(steps) ?? rankOf(singularValues(stackBeams(combinersOf(spec, states))));
  ranks.set(steps, rank);
  if (rank === elements) return;
  const problem = `has beams of rank ${rank} on this array, too few to recover the signals of ${elements} elements.`;
  throw badSetting(['settings', 'codebook'], problem, cure);
}

/** The axes of what an array records, through so many steps if it is hybrid. */
export function sweepLengths(
  { receiver, beamformer }: { readonly receiver: Bound<'receiver'>; readonly beamformer?: Bound<'beamformer'> },
  steps?: number,
): AxisLengths {
  const elements = elementCount((beamformer ?? receiver).spec.geometry);
  return beamformer && steps !== undefined ? { elements, steps, chains: beamformer.spec.chains } : { elements };
}
