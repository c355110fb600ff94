import type { ComplexMatrix, RealArray } from '../../../core/arrays.js';
import type { Warn } from '../../../core/errors.js';
import type { Lattice, Smoothing } from '../../../core/antennas/smoothing.js';
import type { Place } from '../arrays/region.js';
import type { Beam } from '../detection.js';
import type { Observation } from '../observation.js';
import type { Form } from '../quadratic-form.js';
import type { Grid } from './grid.js';

/** Over azimuth. Where more is scanned, it has the highest value at each azimuth. */
export interface Spectrum {
  readonly anglesDeg: Float64Array;
  /** With the highest value at 0. */
  readonly powerDb: Float64Array;
}

export interface SpectrumMap {
  readonly azimuthsDeg: Float64Array;
  readonly elevationsDeg: Float64Array;
  /** elevations × azimuths, to 0.1 dB, with the highest value at 0 */
  readonly powerDb: RealArray<readonly [number, number]>;
}

export interface Located {
  /** In no order, and at most one a source. */
  readonly places: Place[];
  readonly spectrum?: Spectrum;
  readonly map?: SpectrumMap;
}

/** One array and the ranges searched. Forms and phase steps are those of a subarray, where there is smoothing. */
export interface Search {
  readonly smoothing?: Smoothing;
  /** Of a line or planar array, after smoothing. */
  readonly lattice?: Lattice;
  /** The line's fast case has none. */
  readonly grid?: Grid;
  /** The highest peaks of aᴴ X a, or of its reciprocal. */
  scan(form: Form, spectrumOf: 'form' | 'reciprocal', count: number): Located;
  /** The waves in range that have these phase steps, in turns: along a row, and between rows. */
  locate(phaseSteps: readonly (readonly number[])[]): Located;
  /** elements × places of the whole array, of unit mean power, with element 0 as the phase reference */
  steering(places: readonly Place[]): ComplexMatrix;
  /** Of the whole array, in range or not. */
  strongestBeam(observation: Observation): Beam;
  warnOfAmbiguities(located: Located, observation: Observation, warn: Warn): void;
}
