import type { Warn } from '../../core/errors.js';
import { warnOfUnreliableAngles } from './warnings.js';
import { METHODS, type MethodName } from './methods.js';
import type { Observation } from './observation.js';
import type { Spectrum } from './scan.js';
import type { AngleSettings } from './settings.js';
import { requireLineArray } from './snapshots.js';
import { decompose, requireRoom } from './subspace.js';

export interface AngleResult {
  /** Ascending; fewer than `sources` where fewer were found in range. */
  readonly anglesDeg: number[];
  readonly sources: number;
  /** Descending. */
  readonly eigenvalues: Float64Array;
  /** From the methods that scan. */
  readonly spectrum?: Spectrum;
}

/** The subarray of the estimators that always smooth, as their paths are coherent. */
export function subarrayOf(elements: number, { subarray }: AngleSettings): number {
  return subarray ?? Math.max(2, Math.floor((3 * elements) / 4));
}

/** Refuses an array that is too long, or too short for the settings. */
export function checkArraySize(input: string, elements: number, settings: AngleSettings): void {
  requireLineArray(input, elements, 'Use an array of that size, or another estimator.');
  requireRoom(elements, settings);
}

export function findAngles(
  observation: Observation,
  method: MethodName,
  settings: AngleSettings,
  warn: Warn,
): AngleResult {
  const subspace = decompose(observation, settings);
  const { anglesDeg, spectrum } = METHODS[method](subspace, settings);
  anglesDeg.sort((a, b) => a - b);
  warnOfUnreliableAngles({ method, settings, observation, subspace, anglesDeg, spectrum }, warn);
  return { anglesDeg, sources: subspace.sources, eigenvalues: subspace.eigenvalues, ...(spectrum && { spectrum }) };
}
