import { z } from 'zod';
import { MAX_WIDE_BEAM_ELEMENTS } from '../../../core/antennas/sectors.js';
import { elementCount } from '../../../core/antennas/geometry.js';
import { badSetting } from '../../../core/validation.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { beamformerOf, chainsOfBeam } from '../link-ends.js';
import { findMetering } from '../metering.js';
import type { Preparation, Recording } from '../procedure.js';
import { requireStorable } from '../requirements.js';
import { levelSetting } from '../settings.js';
import { beamCount, endOf, type End } from './ends.js';
import { METHODS, methods } from './methods.js';

export const TAGS = { search: 'search', final: 'final' };

const MAX_READINGS = 65_536;
const MAX_END_ELEMENTS = 1024;

export const beamTrainingSettings = z.strictObject({
  method: z.enum(METHODS).default('one-end').describe('How to search the pairs of DFT beams'),
  measurements: z
    .int()
    .min(1)
    .max(MAX_READINGS)
    .optional()
    .describe("The most readings that the search may take; by default the method's own number"),
  readBy: z.enum(['receiver', 'meter']).optional().describe('By default the receiver, if the rig has one'),
  snapshots: z.int().min(1).default(64).describe("Samples whose mean power is one of a receiver's readings"),
  maxLossDb: z
    .number()
    .positive()
    .default(20)
    .describe("A run's lossDb is capped at this, so that one miss does not rule a mean"),
  levelDb: levelSetting,
});

type Settings = z.output<typeof beamTrainingSettings>;

export interface BeamTrainingSetup extends Pick<Settings, 'method' | 'maxLossDb' | 'levelDb'> {
  readonly recording: Recording;
  /** Absent where the source is a network analyser's own, or is outside the rig. */
  readonly transmitter?: Bound<'transmitter'>;
  readonly beacon?: string;
  readonly sending: End;
  readonly receiving: End;
  readonly budget: number;
  readonly hasSurface: boolean;
}

export function listenerOf(recording: Recording): Bound<'receiver'> | Bound<'meter'> {
  return 'meter' in recording ? recording.meter : recording.receiver;
}

/** The one with more beams first. */
export function endsOf({ sending, receiving }: Pick<BeamTrainingSetup, 'sending' | 'receiving'>): End[] {
  return [receiving, sending].sort((a, b) => beamCount(b) - beamCount(a));
}

export function prepareBeamTraining(preparation: Preparation<Settings>): BeamTrainingSetup {
  const { settings, roles, beacon } = preparation;
  const { method, maxLossDb, levelDb } = settings;
  const { recording, transmitter } = findInstruments(preparation);
  const listener = listenerOf(recording);
  const sending = endOf(transmitter && beamformerOf(roles, transmitter));
  const receiving = endOf(roles.all('beamformer').find(({ device }) => device === listener.spec.behind));
  requireOneBeam(transmitter, sending);
  requireOneBeam(listener, receiving);
  const ends = endsOf({ sending, receiving });
  requireSearchable(ends, settings);
  const [budget, hasSurface] = [budgetOf(ends, settings), roles.all('surface').length > 0];
  return { method, maxLossDb, levelDb, recording, transmitter, beacon, sending, receiving, budget, hasSurface };
}

function findInstruments({
  settings,
  roles,
}: Preparation<Settings>): Pick<BeamTrainingSetup, 'recording' | 'transmitter'> {
  const { readBy = roles.all('receiver').length === 0 && roles.all('meter').length > 0 ? 'meter' : 'receiver' } =
    settings;
  if (readBy === 'meter') {
    const { meter, transmitter } = findMetering(roles);
    return { recording: { meter }, transmitter };
  }
  const receiver = roles.one('receiver');
  requireStorable(receiver, settings.snapshots, ['settings', 'snapshots']);
  return { recording: { receiver, samples: settings.snapshots }, transmitter: roles.optional('transmitter') };
}

/** Refuses an end of which a reading would use only a part. */
function requireOneBeam(
  bound: Bound<'transmitter'> | Bound<'receiver'> | Bound<'meter'> | undefined,
  { beamformer }: End,
): void {
  if (bound && !beamformer && elementCount(bound.spec.geometry) > 1) {
    const problem = `needs a beamformer or one antenna at each end, and "${bound.device}" is an array with no beamformer.`;
    throw badSetting(['procedure'], problem, 'Give it a beamformer, or remove its geometry.');
  }
  if (bound?.role === 'meter' && chainsOfBeam(beamformer) > 1) {
    const problem = `reads "${bound.device}", which hears only the first of its beamformer's subarrays.`;
    throw badSetting(['procedure'], problem, 'Use a receiver, or describe that subarray alone in the rig.');
  }
}

function requireSearchable(ends: readonly End[], { method }: Settings): void {
  const [larger, smaller] = ends;
  if (!larger.beamformer || beamCount(larger) === 1) {
    const cure = 'Give the transmitter or the receiving device a geometry and a beamformer.';
    throw badSetting(['procedure'], 'is beam-training, but neither end of the link can steer.', cure);
  }
  if (beamCount(larger) > MAX_END_ELEMENTS) {
    const problem = `takes arrays of up to ${MAX_END_ELEMENTS} elements, and "${larger.beamformer.device}" has ${beamCount(larger)}.`;
    throw badSetting(['procedure'], problem, 'Use beam-sweep with a steered codebook.');
  }
  const longest = Math.max(...methods[method].widened([larger, smaller]).flatMap(({ shape }) => shape));
  if (longest > MAX_WIDE_BEAM_ELEMENTS) {
    const problem = `is ${method}, whose wide beams take up to ${MAX_WIDE_BEAM_ELEMENTS} elements along an axis, not ${longest}.`;
    throw badSetting(['settings', 'method'], problem, 'Use compressive.');
  }
}

function budgetOf(ends: readonly End[], { method, measurements }: Settings): number {
  const least = methods[method].least(ends);
  if (least > MAX_READINGS) {
    const problem = `is ${method}, which takes ${least} readings here, and the limit is ${MAX_READINGS}.`;
    throw badSetting(['settings', 'method'], problem, 'Use one-end.');
  }
  if (measurements === undefined) return Math.max(least, methods[method].usual?.(ends) ?? 0);
  if (measurements >= least) return measurements;
  const problem = `is ${measurements}, and ${method} needs at least ${least} on this rig.`;
  throw badSetting(['settings', 'measurements'], problem, 'Raise it, or leave it out.');
}
