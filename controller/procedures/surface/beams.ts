/** Patterns that reflect a known source towards a direction or a point. */
import { range, tabulate, type ComplexMatrix } from '../../../core/arrays.js';
import type { Complex } from '../../../core/complex.js';
import { hadamard, scale } from '../../../core/elementwise.js';
import {
  distanceM,
  elementPositionsM,
  unitVector,
  wavelengthM,
  type Direction,
  type Vector3,
} from '../../../core/antennas/geometry.js';
import { phasor } from '../../../core/portable-math.js';
import { dot, frameOf, plus, pointInFrame, scaled, type Pose } from '../../../core/antennas/pose.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import {
  appliedReflections,
  stateReflections,
  type Pattern,
  type SurfaceSpec,
} from '../../../drivers/roles/surface.js';

/** A beam's phase as a whole is free, and with few or unequal states some choices round better than others. */
const COMMON_PHASES = 8;

/** In the surface's own frame. Without a range it is infinitely far. */
export interface Aim extends Direction {
  readonly rangeM?: number;
}

export interface Illuminated {
  readonly spec: SurfaceSpec;
  readonly carrierHz: number;
  /** From the surface's centre, in its frame. Without it, a plane wave arrives head on. */
  readonly sourceM?: Vector3;
}

export function illuminated(
  { spec, pose }: Bound<'surface'>,
  source: Pose | undefined,
  carrierHz: number,
): Illuminated {
  return { spec, carrierHz, sourceM: pose && source && pointInFrame(frameOf(pose), source.positionM) };
}

function fromCentreM({ geometry }: SurfaceSpec): Vector3[] {
  const cornerM = elementPositionsM(geometry);
  return cornerM.map((position) => plus(position, cornerM[cornerM.length - 1], -0.5));
}

/** 1 × elements: the wave that leaves each element under a pattern, scaled to unit norm where none has a loss. */
export function reflectedField({ spec, carrierHz, sourceM }: Illuminated, codes: Pattern): ComplexMatrix {
  const turns = fromCentreM(spec).map((atM) => (sourceM ? -distanceM(atM, sourceM) / wavelengthM(carrierHz) : 0));
  const incident = tabulate([1, turns.length], (element) => phasor(turns[element], 1 / Math.sqrt(turns.length)));
  return hadamard(incident, appliedReflections(spec, codes, carrierHz));
}

/**
 * Gives the pattern for any aim, from the surface's own states.
 *
 * @param commonPhases with 1, a focused wave arrives at its focus with the phase at which it left the source
 */
export function beamMaker(
  { spec, carrierHz, sourceM }: Illuminated,
  commonPhases = COMMON_PHASES,
): (aim: Aim) => Pattern {
  const elementsM = fromCentreM(spec);
  const table = stateReflections(spec, carrierHz);
  const turnedStates = range(commonPhases).map((step) => scale(table, phasor(step / commonPhases)).data);
  return (aim) => {
    const towards = unitVector(aim);
    const wanted = elementsM.map((atM) => {
      const onwardM = aim.rangeM === undefined ? -dot(atM, towards) : distanceM(atM, scaled(towards, aim.rangeM));
      return phasor((onwardM + (sourceM ? distanceM(atM, sourceM) : 0)) / wavelengthM(carrierHz));
    });
    const candidates = turnedStates.map((states) => nearestCodes(wanted, states));
    return candidates.reduce((best, next) => (next.field > best.field ? next : best)).codes;
  };
}

/** For each element the state that adds most along its wanted phase, and the sum of what they add. */
function nearestCodes(wanted: readonly Complex[], states: Float64Array): { codes: Pattern; field: number } {
  let field = 0;
  const codes = wanted.map(({ re, im }) => {
    let best = 0;
    let most = -Infinity;
    for (let code = 0; 2 * code < states.length; code++) {
      const share = re * states[2 * code] + im * states[2 * code + 1];
      if (share <= most) continue;
      best = code;
      most = share;
    }
    field += most;
    return best;
  });
  return { codes, field };
}
