/**
 * Angles from data symbols, then path gains from a few pilots. Xu et al., "Efficient Channel Estimation for Millimeter
 * Wave and Terahertz Systems Enabled by Integrated Super-resolution Sensing and Communication", section III.
 * Assumes one user, and a channel h = A α of a few paths.
 */
import { z } from 'zod';
import { complexArray, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { scale } from '../../core/elementwise.js';
import type { Warn } from '../../core/errors.js';
import { copyData } from '../../core/json.js';
import { multiply } from '../../core/linalg/matrix.js';
import { badSetting } from '../../core/validation.js';
import { handleDcOffset, removeMeanSetting } from '../angles/dc-offset.js';
import { manifoldInputs, measuredModel } from '../angles/arrays/manifold.js';
import { findAngles, type AngleResult } from '../angles/find-angles.js';
import { checkSearch, planSearch } from '../angles/search/plan.js';
import { METHOD_NAMES } from '../angles/methods.js';
import { requireSignal, type Observation } from '../angles/observation.js';
import { directionSettings, loadingSetting } from '../angles/settings.js';
import { observeSnapshots, requireElementCount, snapshotsInput } from '../angles/snapshots.js';
import { defineEstimator, type InputsOf } from '../estimator.js';
import { badInput } from '../inputs.js';
import { reconstructCovariance, requireSolvable } from './covariance-reconstruction.js';
import { gainsFromData, gainsFromPilots } from './gains.js';
import { Handover } from './handover.js';
import {
  despread,
  despreadOutputs,
  pilotInputs,
  pilotPowerSetting,
  pilotRecordingOf,
  requirePilotSignal,
  type PilotRecording,
} from './pilots.js';
import { reconstructSignal } from './signal-reconstruction.js';

export interface IssacResult extends AngleResult {
  /** elements × angles: a beam of unit norm at each path, through which to record the pilots */
  readonly pathCombiner: ComplexMatrix;
  /** With pilots, in the order of `anglesDeg`. */
  readonly gains?: ComplexVector;
  /** With pilots. Where no path was found it is zero, and needs none. */
  readonly channel?: ComplexVector;
  /** Of the codebook, with `reconstruction=signal`. */
  readonly conditionNumber?: number;
}

const issacInputs = {
  snapshots: { ...snapshotsInput, optional: true },
  combiners: {
    summary: "a hybrid array's weights at each step of the sweep, as applied",
    axes: ['steps', 'elements', 'chains'],
    optional: true,
  },
  sweep: {
    summary: "each chain's signal at each step",
    axes: ['steps', 'chains', 'snapshots'],
    iq: true,
    optional: true,
  },
  ...pilotInputs,
  ...manifoldInputs,
} as const;

const issacSettings = directionSettings.extend({
  subarray: directionSettings.shape.subarray.describe(
    'Elements, or [rows, columns], in each subarray of the smoothing; by default 3/4 of each side',
  ),
  method: z.enum(METHOD_NAMES).default('music').describe('How the angles are found'),
  loading: loadingSetting,
  removeMean: removeMeanSetting,
  reconstruction: z
    .enum(['signal', 'covariance'])
    .optional()
    .describe('Required with a sweep: signal if each symbol is held through all steps, else covariance'),
  ridge: z.number().min(0).default(0.001).describe('Regularisation of the covariance reconstruction, relative'),
  gainsFrom: z
    .enum(['pilots', 'data'])
    .default('pilots')
    .describe('data takes the ratios of the gains from the data symbols, and only one factor from the pilots'),
  pilotPower: pilotPowerSetting,
});

type Inputs = InputsOf<typeof issacInputs>;
type Settings = z.output<typeof issacSettings>;

/** What the data symbols show. */
interface FirstStage {
  readonly observation: Observation & Pick<IssacResult, 'conditionNumber'>;
  readonly angles: AngleResult;
  readonly steering: ComplexMatrix;
}

const handover = new Handover<FirstStage>();

export const issac = defineEstimator({
  inputs: issacInputs,
  settings: issacSettings,
  check(lengths, settings) {
    const { steps, chains } = lengths;
    const input = steps === undefined ? 'snapshots' : 'combiners';
    checkSearch(input, lengths, { method: settings.method, settings, coherent: true });
    if (steps === undefined || chains === undefined) return;
    checkReconstruction(settings);
    if (settings.reconstruction === 'covariance') requireSolvable(steps, chains);
  },
  estimate(inputs, settings, warn): IssacResult {
    const recording = pilotRecordingOf(inputs);
    const { observation, angles, steering } = firstStage(inputs, settings, recording !== undefined, warn);
    const [[elements], { conditionNumber }] = [steering.shape, observation];
    const gains = pathGains(steering, recording, observation, settings, warn);
    if (inputs.pilots && !gains) {
      warn('PILOTS_UNUSED', 'There are pilots but no pilotSnapshots or pilotSweep, so no channel was estimated.');
    }
    return {
      ...angles,
      pathCombiner: scale(steering, 1 / Math.sqrt(elements)),
      ...(gains && { gains, channel: multiply(steering, gains) }),
      ...(conditionNumber !== undefined && { conditionNumber }),
    };
  },
});

function firstStage(inputs: Inputs, settings: Settings, hasPilots: boolean, warn: Warn): FirstStage {
  const { snapshots, manifold, combiners, sweep } = inputs;
  const compute = (tell: Warn): FirstStage => findPaths(inputs, settings, tell);
  if (snapshots || manifold || !combiners || !sweep) return compute(warn);
  const question = { combiners, sweep, settings: { ...settings, pilotPower: undefined } };
  if (hasPilots) return handover.take(question, warn) ?? compute(warn);
  const stage = handover.leave(question, warn, compute);
  return { ...stage, angles: copyData(stage.angles) }; // the caller may change its result
}

function findPaths(inputs: Inputs, settings: Settings, warn: Warn): FirstStage {
  const observation = observe(inputs, settings, warn);
  const [elements] = observation.covariance.shape;
  const request = { method: settings.method, settings, coherent: true, measured: measuredModel(inputs) };
  const search = planSearch(elements, request);
  const { result: angles, places } = findAngles(observation, search, request, warn);
  if (angles.directions && search.lattice?.rows !== 1) warnOfDisjointGroups(inputs, settings, warn);
  return { observation, angles, steering: search.steering(places) };
}

function observe(inputs: Inputs, settings: Settings, warn: Warn): FirstStage['observation'] {
  const { snapshots, pilotSnapshots, combiners, sweep } = inputs;
  const { removeMean } = settings;
  if (snapshots) {
    // Pilots arrive from the same angles as data: eq. (33). But they are too few to show their own offset.
    return observeSnapshots(handleDcOffset(snapshots, removeMean, warn), warn, removeMean ? undefined : pilotSnapshots);
  }
  if (!combiners || !sweep) {
    const missing = sweep ? 'combiners' : combiners ? 'sweep' : 'snapshots';
    throw badInput(
      missing,
      'is missing.',
      'Supply snapshots from a digital array, or combiners and sweep from a hybrid one.',
    );
  }
  requireElementCount('combiners', combiners.shape[1], 'It must be [steps, elements, chains].');
  checkReconstruction(settings);
  warnOfAutoCount(settings, warn);
  const signals = handleDcOffset(sweep, removeMean, warn);
  const observation =
    settings.reconstruction === 'signal'
      ? reconstructSignal(combiners, signals, warn)
      : reconstructCovariance(combiners, signals, settings.ridge);
  requireSignal(observation.covariance, 'sweep');
  return observation;
}

function checkReconstruction({ reconstruction, gainsFrom }: Settings): void {
  if (reconstruction === undefined) {
    const cure = 'Set it to signal if each symbol was held through all steps of the sweep, and else to covariance.';
    throw badSetting(['reconstruction'], 'is missing.', cure);
  }
  if (reconstruction === 'covariance' && gainsFrom === 'data') {
    const problem = 'is "data", but reconstruction=covariance loses the phases between steps, which that needs.';
    throw badSetting(['gainsFrom'], problem, 'Set gainsFrom=pilots.');
  }
}

function warnOfAutoCount({ reconstruction, sources }: Settings, warn: Warn): void {
  if (reconstruction === 'covariance' && sources === 'auto') {
    warn(
      'COUNT_UNRELIABLE',
      'sources=auto tends to count too many with reconstruction=covariance, whose errors look like paths. ' +
        'Give sources a number.',
    );
  }
}

/** On a line the beams of one step are neighbours. On a panel most neighbours never share a step. */
function warnOfDisjointGroups({ snapshots, combiners }: Inputs, { reconstruction }: Settings, warn: Warn): void {
  if (snapshots || !combiners || reconstruction !== 'covariance') return;
  const [steps, elements, chains] = combiners.shape;
  if (chains >= elements || steps * chains > elements) return;
  warn(
    'DISJOINT_BEAMS',
    'reconstruction=covariance sees only pairs of beams that share a step, and no beam here is in two steps, so the ' +
      'directions may be wrong by degrees. Hold the symbols through the sweep, and set reconstruction=signal.',
  );
}

function pathGains(
  steering: ComplexMatrix,
  recording: PilotRecording | undefined,
  { covariance }: Observation,
  { gainsFrom, pilotPower }: Settings,
  warn: Warn,
): ComplexVector | undefined {
  if (steering.shape[1] === 0) return complexArray([0]);
  if (!recording) return undefined;
  requirePilotSignal(recording);
  const heard =
    'pilotSnapshots' in recording
      ? { outputs: despreadOutputs(recording, pilotPower) }
      : despread(recording, pilotPower);
  return gainsFrom === 'data' ? gainsFromData(steering, heard, covariance) : gainsFromPilots(steering, heard, warn);
}
