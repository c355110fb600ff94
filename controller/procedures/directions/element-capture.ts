/** Every element's signal at once. A hybrid array sweeps DFT beams over a signal that repeats, and they are inverted. */
import { reshape, type ComplexMatrix } from '../../../core/arrays.js';
import { elementCount, type Geometry } from '../../../core/antennas/geometry.js';
import { badSetting } from '../../../core/validation.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { invertCodebook } from '../../../estimators/issac/codebook.js';
import { codebookSteps, parallelGroups, requireFullRank, type Steps } from '../beams.js';
import { appliedCombiners, elementSignals, sweepSignals } from '../captures.js';
import { planDft } from '../codebook.js';
import type { Capture, Preparation, Run } from '../procedure.js';
import { requireStorable, requireSynchronized } from '../requirements.js';

const FULL_RANK_CURE = 'Give the phase shifters more bits.';

export interface ElementCapture {
  readonly receiver: Bound<'receiver'>;
  /** Absent on a fully digital array, whose one step sets nothing. */
  readonly beamformer?: Bound<'beamformer'>;
  readonly geometry: Geometry;
  readonly snapshots: number;
  readonly steps: Steps;
}

export function prepareElementCapture({
  roles,
  settings: { snapshots },
}: Preparation<{ snapshots: number }>): ElementCapture {
  const receiver = roles.one('receiver');
  const beamformer = roles.feeding(receiver);
  const { geometry } = (beamformer ?? receiver).spec;
  const elements = elementCount(geometry);
  if (elements < 2)
    throw badSetting(['procedure'], `needs an array, and "${receiver.device}" has one antenna.`, 'Give it a geometry.');
  requireStorable(receiver, snapshots, ['settings', 'snapshots']);
  if (!beamformer) return { receiver, geometry, snapshots, steps: [[]] };

  requireSynchronized(receiver);
  // Only the inverse of the beams matters, so any other array takes those of a line of its elements.
  const beams = planDft(geometry.kind === 'planar' ? geometry : { kind: 'line', elements, pitchM: 1 });
  const steps = codebookSteps(beamformer, beams, parallelGroups(beamformer.spec, elements));
  requireFullRank(beamformer, steps, FULL_RANK_CURE);
  return { receiver, beamformer, geometry, snapshots, steps };
}

/** @param period after which the signal repeats, in samples */
export async function captureElements(
  run: Run,
  tag: string,
  { receiver, beamformer, snapshots, steps }: ElementCapture,
  period: number,
): Promise<void> {
  await run.sequence(tag, steps, { receiver, samples: snapshots, alignSamples: beamformer ? period : 1 });
}

/** elements × snapshots, from the captures of one `captureElements` */
export function readElements(captures: readonly Capture[], { receiver, beamformer }: ElementCapture): ComplexMatrix {
  if (!beamformer) return elementSignals(captures[0], receiver);
  const sweep = sweepSignals(captures);
  const [steps, chains, snapshots] = sweep.shape;
  return invertCodebook(appliedCombiners(captures, beamformer), 'combiners', FULL_RANK_CURE).apply(
    reshape(sweep, [steps * chains, snapshots]),
  );
}
