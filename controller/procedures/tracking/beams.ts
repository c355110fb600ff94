/** From aims to a surface's or an array's states, and from the captures under them to powers. */
import { complexArray, slices, stack, type ComplexMatrix, type ComplexVector } from '../../../core/arrays.js';
import { addScaled, energy } from '../../../core/elementwise.js';
import { elementPositionsM, planeWaveResponse } from '../../../core/antennas/geometry.js';
import { dbToPower } from '../../../core/portable-math.js';
import { change, type Change } from '../../../drivers/roles/roles.js';
import { fullApertureGroups, receivingSteps } from '../beams.js';
import { fullScaleDbmAt, fullScaleSignals } from '../captures.js';
import { powerOfReading } from '../metering.js';
import type { Capture } from '../procedure.js';
import { beamMaker } from '../surface/beams.js';
import { directionOfAim } from './aims.js';
import type { BeamAim } from './policy.js';
import type { TrackingSetup } from './setup.js';

export interface Beams {
  /** How many one capture hears. */
  readonly parallel: number;
  /** For up to that many. A single beam is put on every chain. */
  stateOf(aims: readonly BeamAim[]): Change;
  /** One for each of them. */
  powersOf(capture: Capture): number[];
}

export function beamsOf({ steerer, recording, axes, carrierHz }: TrackingSetup): Beams {
  const powersOf = (capture: Capture, combine: (channels: ComplexMatrix) => number[]): number[] => {
    if ('meter' in recording) return [powerOfReading(capture)];
    const unit = dbToPower(fullScaleDbmAt(capture, recording.receiver) ?? 0) / capture.shape[1];
    return combine(fullScaleSignals(capture)).map((sum) => unit * sum);
  };
  const together = (capture: Capture): number[] => powersOf(capture, (channels) => [energy(channels)]);
  if ('surface' in steerer) {
    const patternOf = beamMaker(steerer.lit);
    const stateOf = ([aim]: readonly BeamAim[]): Change =>
      change(steerer.surface, { codes: patternOf(directionOfAim(aim, axes)) });
    return { parallel: 1, stateOf, powersOf: together };
  }

  const { array, receives } = steerer;
  const { geometry, architecture, chains } = array.spec;
  const positionsM = elementPositionsM(geometry);
  const stateOf = (aims: readonly BeamAim[]): Change => {
    const beams = stack(aims.map((aim) => planeWaveResponse(positionsM, directionOfAim(aim, axes), carrierHz)));
    return receivingSteps(array, beams, fullApertureGroups(array.spec, aims.length))[0][0];
  };
  if (!receives || 'meter' in recording) return { parallel: 1, stateOf, powersOf: together };
  const isFull = architecture === 'full';
  const combine = (channels: ComplexMatrix): number[] => (isFull ? slices(channels) : [summed(channels)]).map(energy);
  return { parallel: isFull ? chains : 1, stateOf, powersOf: (capture) => powersOf(capture, combine) };
}

/** Subarrays that share a beam act as one array of unit norm. */
export function summed(chains: ComplexMatrix): ComplexVector {
  const [count, length] = chains.shape;
  const sum = complexArray([length]);
  for (const chain of slices(chains)) addScaled(sum, chain, 1 / Math.sqrt(count));
  return sum;
}
