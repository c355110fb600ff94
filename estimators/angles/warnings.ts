/** The reasons not to trust a set of angles. */
import type { Warn } from '../../core/errors.js';
import { trace } from '../../core/linalg/matrix.js';
import { powerToDb } from '../../core/portable-math.js';
import { anglesOf, turnsOf } from './aliases.js';
import { standsOut, strongestBeam, type Beam } from './detection.js';
import type { Located, MethodName } from './methods.js';
import type { Observation } from './observation.js';
import type { AngleSettings, FieldOfView } from './settings.js';
import { CHECK_ELEMENT_AXIS } from './snapshots.js';
import type { Subspace } from './subspace.js';

export interface Findings extends Located {
  readonly method: MethodName;
  readonly settings: AngleSettings;
  readonly observation: Observation;
  readonly subspace: Subspace;
}

const MAX_ALIASES_NAMED = 6;
/** Paths fade into the noise all the time. Only a drop this steep between eigenvalues says that no more are there. */
const MIN_EIGENVALUE_DROP = 5;
/** One beam gathers all of a plane wave's power, a little less on a real array, and about half of two equal paths'. */
const MIN_WAVE_SHARE = 0.7;
/** Noise readily moves an angle by this share of a beamwidth. */
const ENDFIRE_BEAMWIDTHS = 0.1;

export function warnOfUnreliableAngles(findings: Findings, warn: Warn): void {
  const { observation, subspace, settings } = findings;
  if (settings.sources === 'auto' && settings.subarray === undefined && observation.snapshots === 1) {
    warn(
      'COUNT_UNRELIABLE',
      'sources=auto cannot count from a single snapshot without smoothing. Give sources a number, or set subarray.',
    );
    return;
  }
  const beam = strongestBeam(observation);
  if (subspace.sources === 0 || !standsOut(beam, observation, subspace)) {
    warnOfNoSource(beam, findings, warn);
    return;
  }
  warnIfOutOfRange(beam, settings, warn);
  warnOfSurplusSources(findings, warn);
  warnIfNotOneWave(beam, findings, warn);
  warnOfFewerAngles(findings, warn);
  warnOfGratingLobes(findings.anglesDeg, settings, warn, 'Narrow rangeDeg to where the sources can be.');
  warnOfEndfireAlias(findings, warn);
  warnOfCoarseGrid(findings, warn);
}

function degrees(angleDeg: number): string {
  return `${Number(angleDeg.toFixed(1))}°`;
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

function warnIfOutOfRange({ turns }: Beam, settings: AngleSettings, warn: Warn): void {
  const { spacing, rangeDeg, stepDeg } = settings;
  const [low, high] = rangeDeg;
  if (anglesOf(turns, settings).some((angleDeg) => Math.min(angleDeg - low, high - angleDeg) > stepDeg / 2)) return;
  const angleDeg = anglesOf(turns, { spacing, rangeDeg: [-90, 90] }).at(0);
  const where =
    angleDeg === undefined
      ? `beyond ±90°, outside any rangeDeg, which no wave does at spacing=${spacing}. Check spacing`
      : `near ${degrees(angleDeg)}, at or beyond the edge of rangeDeg=[${low}, ${high}]`;
  warn('OUT_OF_RANGE', `The strongest response lies ${where}. The angles reported may be its side lobes.`);
}

function warnOfSurplusSources({ method, settings, observation, subspace }: Findings, warn: Warn): void {
  const { sources, eigenvalues } = subspace;
  const { subarray } = settings;
  const shown = Math.max(subspace.counted, 1);
  // Beam power needs no rank, so Bartlett tells coherent paths apart as they are.
  if (sources <= shown || (method === 'bartlett' && subarray === undefined)) return;
  const [elements] = observation.covariance.shape;
  const finding = `The covariance shows only ${shown} of the ${sources} sources, so some angles may be wrong.`;
  if (subarray === undefined || 2 * (elements - subarray + 1) < sources) {
    const suggested = Math.floor((2 * elements) / 3);
    const cure = `${subarray === undefined ? 'set' : 'lower'} subarray${suggested > sources ? `, for instance to ${suggested}` : ''}`;
    warn('COHERENT_SOURCES', `${finding} Coherent paths count as one until they are smoothed: ${cure}.`);
  } else if (eigenvalues[shown - 1] > MIN_EIGENVALUE_DROP * eigenvalues[shown]) {
    warn('SURPLUS_SOURCES', `${finding} The others are absent, too weak or too close together: lower sources.`);
  }
}

/** Unsmoothed coherent paths pass for one source, whose eigenvector is then no plane wave. */
function warnIfNotOneWave({ contrast }: Beam, { settings, subspace }: Findings, warn: Warn): void {
  const { sources, eigenvalues, covariance } = subspace;
  if (settings.subarray !== undefined || sources > 1 || eigenvalues[0] < MIN_EIGENVALUE_DROP * eigenvalues[1]) return;
  const share = (contrast * trace(covariance)) / (eigenvalues.length * eigenvalues[0]);
  if (share >= MIN_WAVE_SHARE) return;
  warn(
    'NOT_ONE_WAVE',
    `One plane wave explains only ${Math.round(100 * share)}% of the source's power. ` +
      'If it arrives by several coherent paths, set subarray; otherwise check the calibration of the array.',
  );
}

function warnOfFewerAngles({ anglesDeg, subspace: { sources } }: Findings, warn: Warn): void {
  if (anglesDeg.length === sources) return;
  warn(
    'FEWER_ANGLES',
    `Fewer peaks than sources were found: ${anglesDeg.length} of ${sources}. ` +
      'The others lie outside rangeDeg, are too close to resolve, or do not exist.',
  );
}

export function warnOfGratingLobes(anglesDeg: readonly number[], view: FieldOfView, warn: Warn, cure: string): void {
  const { spacing } = view;
  const ambiguities = anglesDeg.flatMap((angleDeg) => {
    const aliasesDeg = anglesOf(turnsOf(angleDeg, spacing), view);
    if (aliasesDeg.length < 2) return [];
    const named = aliasesDeg.slice(0, MAX_ALIASES_NAMED).map(degrees).join(' and ');
    return aliasesDeg.length > MAX_ALIASES_NAMED ? `${named} and more` : named;
  });
  if (ambiguities.length === 0) return;
  warn(
    'GRATING_LOBES',
    `At spacing=${Number(spacing.toPrecision(4))} the array has grating lobes, so these answers fit equally well: ${ambiguities.join('; ')}. ${cure}`,
  );
}

/** At half a wavelength 90° and −90° are one phase step, so a little noise carries a source from one end to the other. */
function warnOfEndfireAlias({ anglesDeg, observation, settings }: Findings, warn: Warn): void {
  const { spacing, rangeDeg } = settings;
  const reach = ENDFIRE_BEAMWIDTHS / observation.covariance.shape[0];
  for (const angleDeg of anglesDeg) {
    const endDeg = angleDeg < 0 ? 90 : -90;
    const beyondEnd = 1 - Math.abs(turnsOf(angleDeg, spacing)) - spacing;
    if (!rangeDeg.includes(endDeg) || beyondEnd < 0 || beyondEnd > reach) continue;
    warn(
      'ENDFIRE_ALIAS',
      `The source at ${degrees(angleDeg)} may be at its alias near ${degrees(endDeg)}: at this spacing the array ` +
        'barely tells its two ends apart. Turn the array towards the source, or narrow rangeDeg.',
    );
  }
}

function warnOfCoarseGrid({ spectrum, subspace, settings: { spacing, stepDeg } }: Findings, warn: Warn): void {
  const beamwidthDeg = 180 / Math.PI / (spacing * subspace.covariance.shape[0]);
  if (!spectrum || stepDeg <= beamwidthDeg / 2) return;
  warn(
    'COARSE_GRID',
    `stepDeg=${stepDeg} can step over a beam, which is ${beamwidthDeg.toPrecision(2)}° wide. Lower it to under half that.`,
  );
}
