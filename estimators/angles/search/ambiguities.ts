/** The wording of the warnings that every kind of search shares. */
import type { Warn } from '../../../core/errors.js';
import type { Direction } from '../../../core/antennas/geometry.js';

/** Noise readily moves an angle by this share of a beamwidth. */
export const ENDFIRE_BEAMWIDTHS = 0.1;
const MAX_ALIASES_NAMED = 6;

export function degrees(angleDeg: number): string {
  return `${Number(angleDeg.toFixed(1))}°`;
}

export function formatDirection({ azimuthDeg, elevationDeg }: Direction): string {
  return `(${degrees(azimuthDeg)}, ${degrees(elevationDeg)})`;
}

export function listAliases(names: readonly string[]): string {
  return [...names.slice(0, MAX_ALIASES_NAMED), ...(names.length > MAX_ALIASES_NAMED ? ['more'] : [])].join(' and ');
}

/** At half a wavelength 90° and −90° are one phase step, so a little noise carries a source from one end to the other. */
export function warnOfEndfireAlias(source: string, alias: string, warn: Warn): void {
  warn(
    'ENDFIRE_ALIAS',
    `The source at ${source} may be at its alias near ${alias}: at this spacing the array ` +
      'barely tells its two ends apart. Turn the array towards the source, or narrow rangeDeg.',
  );
}

export function warnOfCoarseGrid(stepDeg: number, beamwidthDeg: number, warn: Warn): void {
  if (stepDeg <= beamwidthDeg / 2) return;
  warn(
    'COARSE_GRID',
    `stepDeg=${stepDeg} can step over a beam, which is ${beamwidthDeg.toPrecision(2)}° wide. Lower it to under half that.`,
  );
}
