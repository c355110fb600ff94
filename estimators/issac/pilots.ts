import { z } from 'zod';
import { reshape, type ComplexCube, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { conjugate, energy, scale } from '../../core/elementwise.js';
import { identity, multiply } from '../../core/linalg/matrix.js';
import { allZero } from '../angles/observation.js';
import type { InputsOf } from '../estimator.js';
import { badInput } from '../inputs.js';
import { stackBeams } from './codebook.js';

export const pilotInputs = {
  pilotSnapshots: {
    summary: "a digital array's recording of the pilots",
    axes: ['elements', 'pilotLength'],
    iq: true,
    optional: true,
  },
  pilots: { summary: 'the pilot symbols sent', axes: ['pilotLength'], optional: true },
  pilotCombiners: {
    summary: "a hybrid array's weights at each step of the pilot sweep, as applied",
    axes: ['pilotSteps', 'elements', 'pilotChains'],
    optional: true,
  },
  pilotSweep: {
    summary: "each chain's recording of the pilots, which are repeated at each step",
    axes: ['pilotSteps', 'pilotChains', 'pilotLength'],
    iq: true,
    optional: true,
  },
} as const;

export const pilotPowerSetting = z.number().positive().default(1).describe('Transmit power of the pilots, linear');

export type PilotRecording =
  | { readonly pilots: ComplexVector; readonly pilotSnapshots: ComplexMatrix }
  | { readonly pilots: ComplexVector; readonly pilotCombiners: ComplexCube; readonly pilotSweep: ComplexCube };

/** What the pilots show of the channel h: `outputs` = `beams` · h + noise. */
export interface Despread {
  /** outputs × elements: the conjugate transposes of the combiners, stacked, or I for a digital array */
  readonly beams: ComplexMatrix;
  readonly outputs: ComplexVector;
}

/** The pilot recording among an estimator's inputs, if there is one. Part of one is refused. */
export function pilotRecordingOf(inputs: InputsOf<typeof pilotInputs>): PilotRecording | undefined {
  const { pilots, pilotSnapshots, pilotCombiners, pilotSweep } = inputs;
  if (!pilotSnapshots && !pilotCombiners && !pilotSweep) return undefined;
  if (!pilots) throw badInput('pilots', 'is missing.', 'A pilot recording needs the symbols that were sent.');
  if (pilotSnapshots) return { pilots, pilotSnapshots };
  if (pilotCombiners && pilotSweep) return { pilots, pilotCombiners, pilotSweep };
  const missing = pilotSweep ? 'pilotCombiners' : 'pilotSweep';
  throw badInput(missing, 'is missing.', 'A hybrid pilot recording needs both pilotCombiners and pilotSweep.');
}

/** z = Σₙ y(n) φ*(n) / (√P Σₙ |φ(n)|²) for each output. Xu et al., eqs. (3) and (38), for pilots of any modulus. */
export function despreadOutputs(recording: PilotRecording, pilotPower: number): ComplexVector {
  const { pilots } = recording;
  const pilotEnergy = energy(pilots);
  if (pilotEnergy === 0) throw badInput('pilots', 'is all zero.', 'Supply the symbols that were sent.');
  const matched = scale(conjugate(pilots), 1 / (Math.sqrt(pilotPower) * pilotEnergy));
  if ('pilotSnapshots' in recording) return multiply(recording.pilotSnapshots, matched);
  const [steps, chains, pilotLength] = recording.pilotSweep.shape;
  return multiply(reshape(recording.pilotSweep, [steps * chains, pilotLength]), matched);
}

/** The despread outputs, with the beam that each was heard through. */
export function despread(recording: PilotRecording, pilotPower: number): Despread {
  const outputs = despreadOutputs(recording, pilotPower);
  const beams = 'pilotSnapshots' in recording ? identity(outputs.shape[0]) : stackBeams(recording.pilotCombiners);
  return { beams, outputs };
}

export function requirePilotSignal(recording: PilotRecording): void {
  const [input, array] =
    'pilotSnapshots' in recording ? ['pilotSnapshots', recording.pilotSnapshots] : ['pilotSweep', recording.pilotSweep];
  if (array.data.every((part) => part === 0)) throw allZero(input);
}
