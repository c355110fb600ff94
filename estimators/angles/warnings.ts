/** The reasons not to trust a set of angles. */
import type { Warn } from '../../core/errors.js';
import { trace } from '../../core/linalg/matrix.js';
import { powerToDb } from '../../core/portable-math.js';
import { countSubarrays, type Lattice } from '../../core/antennas/smoothing.js';
import { standsOut, type Beam } from './detection.js';
import type { MethodName } from './methods.js';
import type { Observation } from './observation.js';
import type { Located, Search } from './search/search.js';
import type { DirectionSettings } from './settings.js';
import { CHECK_ELEMENT_AXIS } from './snapshots.js';
import type { Subspace } from './subspace.js';

interface Findings {
  readonly method: MethodName;
  readonly settings: DirectionSettings;
  readonly search: Search;
  readonly observation: Observation;
  readonly subspace: Subspace;
  readonly located: Located;
}

/** Paths fade into the noise all the time. Only a drop this steep between eigenvalues says that no more are there. */
const MIN_EIGENVALUE_DROP = 5;
/** One beam gathers all of a plane wave's power, a little less on a real array, and about half of two equal paths'. */
const MIN_WAVE_SHARE = 0.7;

export function warnOfUnreliableAngles(findings: Findings, warn: Warn): void {
  const { observation, subspace, settings, search } = findings;
  if (settings.sources === 'auto' && !search.smoothing && observation.snapshots === 1) {
    warn(
      'COUNT_UNRELIABLE',
      'sources=auto cannot count from a single snapshot without smoothing. Give sources a number, or set subarray.',
    );
    return;
  }
  const beam = search.strongestBeam(observation);
  if (subspace.sources === 0 || !standsOut(beam, observation, subspace)) {
    warnOfNoSource(beam, findings, warn);
    return;
  }
  if (beam.outOfRange) {
    warn('OUT_OF_RANGE', `The strongest response lies ${beam.outOfRange}. The angles reported may be its side lobes.`);
  }
  warnOfSurplusSources(findings, warn);
  warnIfNotOneWave(beam, findings, warn);
  warnOfFewerAngles(findings, warn);
  search.warnOfAmbiguities(findings.located, observation, warn);
}

function warnOfNoSource({ contrast }: Beam, { observation, subspace }: Findings, warn: Warn): void {
  const { covariance, snapshots } = observation;
  const finding =
    subspace.sources === 0
      ? 'sources=auto counts none, so there are no angles'
      : `the strongest beam is only ${powerToDb(Math.max(contrast, 1)).toFixed(1)} dB above the mean, so the angles may be chance`;
  const layout = snapshots > 1 && covariance.shape[0] > snapshots ? ` ${CHECK_ELEMENT_AXIS}` : '';
  warn(
    'NO_SOURCE',
    `In this recording, no source stands out from the noise: ${finding}. ` +
      `Check that the transmitter was on and the array is calibrated, or record more snapshots.${layout}`,
  );
}

function warnOfSurplusSources({ method, search: { smoothing, lattice }, subspace }: Findings, warn: Warn): void {
  const { sources, eigenvalues } = subspace;
  const shown = Math.max(subspace.counted, 1);
  // Beam power and likelihood need no rank, so these tell coherent paths apart as they are.
  if (sources <= shown || (!smoothing && (method === 'bartlett' || method === 'ml-directions'))) return;
  const finding = `The covariance shows only ${shown} of the ${sources} sources, so some angles may be wrong.`;
  if (!smoothing || 2 * countSubarrays(smoothing) < sources) {
    const array = smoothing?.array ?? lattice;
    const cure = array
      ? `until they are smoothed: ${smoothing ? 'lower' : 'set'} subarray${suggestSubarray(array, sources)}. Or use`
      : 'in it: use';
    warn('COHERENT_SOURCES', `${finding} Coherent paths count as one ${cure} ml-directions.`);
  } else if (eigenvalues[shown - 1] > MIN_EIGENVALUE_DROP * eigenvalues[shown]) {
    warn('SURPLUS_SOURCES', `${finding} The others are absent, too weak or too close together: lower sources.`);
  }
}

function suggestSubarray(array: Lattice, sources: number): string {
  const [rows, columns] = [array.rows, array.columns].map((side) => Math.max(1, Math.floor((2 * side) / 3)));
  if (rows * columns <= sources) return '';
  return `, for instance to ${array.rows === 1 ? columns : `[${rows}, ${columns}]`}`;
}

/** Unsmoothed coherent paths pass for one source, whose eigenvector is then no plane wave. */
function warnIfNotOneWave({ contrast }: Beam, { search, subspace }: Findings, warn: Warn): void {
  const { sources, eigenvalues, covariance } = subspace;
  if (search.smoothing || sources > 1 || eigenvalues[0] < MIN_EIGENVALUE_DROP * eigenvalues[1]) return;
  const share = (contrast * trace(covariance)) / (eigenvalues.length * eigenvalues[0]);
  if (share >= MIN_WAVE_SHARE) return;
  warn(
    'NOT_ONE_WAVE',
    `One plane wave explains only ${Math.round(100 * share)}% of the source's power. ` +
      'If it arrives by several coherent paths, set subarray or use ml-directions; otherwise check the calibration of the array.',
  );
}

function warnOfFewerAngles({ located: { places }, subspace: { sources } }: Findings, warn: Warn): void {
  if (places.length === sources) return;
  warn(
    'FEWER_ANGLES',
    `Fewer peaks than sources were found: ${places.length} of ${sources}. ` +
      'The others lie outside rangeDeg, are too close to resolve, or do not exist.',
  );
}
