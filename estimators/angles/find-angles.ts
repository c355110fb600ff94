import type { Warn } from '../../core/errors.js';
import type { Direction } from '../../core/antennas/geometry.js';
import type { Place } from './arrays/region.js';
import { METHODS } from './methods.js';
import type { Observation } from './observation.js';
import { givesDirections, type SearchRequest } from './search/plan.js';
import type { Search, Spectrum, SpectrumMap } from './search/search.js';
import { decompose } from './subspace.js';
import { warnOfUnreliableAngles } from './warnings.js';

export interface FoundDirection extends Direction {
  /** From the array's centroid, with `distanceRangeM`. */
  readonly rangeM?: number;
}

export interface AngleResult {
  /** Azimuths, ascending; fewer than `sources` where fewer were found in range. */
  readonly anglesDeg: number[];
  /** In the same order. A line that is given by its spacing alone has none. */
  readonly directions?: FoundDirection[];
  readonly sources: number;
  /** Descending. */
  readonly eigenvalues: Float64Array;
  /** From the methods that scan. */
  readonly spectrum?: Spectrum;
  /** Where they scan elevation. */
  readonly map?: SpectrumMap;
}

/** From a covariance to directions, with warnings where they should not be trusted. */
export function findAngles(
  observation: Observation,
  search: Search,
  request: SearchRequest,
  warn: Warn,
): { result: AngleResult; places: Place[] } {
  const { method, settings } = request;
  const subspace = decompose(observation, search.smoothing, settings.sources);
  const located = METHODS[method](subspace, search, settings);
  const { places, ...spectra } = located;
  places.sort((a, b) => a.azimuthDeg - b.azimuthDeg || a.elevationDeg - b.elevationDeg);
  warnOfUnreliableAngles({ method, settings, search, observation, subspace, located }, warn);
  const result = {
    anglesDeg: places.map(({ azimuthDeg }) => azimuthDeg),
    ...(givesDirections(request) && { directions: places.map(foundDirection) }),
    sources: subspace.sources,
    eigenvalues: subspace.eigenvalues,
    ...spectra,
  };
  return { result, places };
}

function foundDirection({ azimuthDeg, elevationDeg, inverseRange }: Place): FoundDirection {
  return { azimuthDeg, elevationDeg, ...(inverseRange > 0 && { rangeM: 1 / inverseRange }) };
}
