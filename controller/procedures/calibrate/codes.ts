/** Calibrating works in the shifters' own codes, with no attenuation. */
import { range, tabulate, type ComplexVector } from '../../../core/arrays.js';
import { atan2Turns } from '../../../core/portable-math.js';
import { phaseStatesOf, restingState, type BeamformerSpec } from '../../../drivers/roles/beamformer.js';
import { change, type Bound, type Change } from '../../../drivers/roles/roles.js';

export function stepTo(beamformer: Bound<'beamformer'>, phaseCodes: readonly number[]): Change[] {
  return [change(beamformer, { ...restingState(beamformer.spec), phaseCodes })];
}

export function weightsOf(spec: BeamformerSpec, codes: readonly number[]): ComplexVector {
  const states = phaseStatesOf(spec);
  return tabulate([codes.length], (index) => ({ re: states[2 * codes[index]], im: states[2 * codes[index] + 1] }));
}

/** In turns. */
export function phasesOf(values: ComplexVector): number[] {
  return range(values.shape[0]).map((index) => atan2Turns(values.data[2 * index + 1], values.data[2 * index]));
}

/** For each phase in turns, the code whose true phase is nearest. */
export function nearestCodes(spec: BeamformerSpec, wanted: readonly number[]): number[] {
  const levels = 1 << spec.phaseBits;
  if (!spec.phaseStates) return wanted.map((turns) => Math.round(turns * levels) & (levels - 1));
  const phases = phasesOf(weightsOf(spec, range(levels)));
  return wanted.map((turns) => {
    const distances = phases.map((phase) => Math.abs(phase - turns - Math.round(phase - turns)));
    return distances.indexOf(Math.min(...distances));
  });
}
