/** The fast case: one angle on a uniform line, where a scan is a polynomial and aliases have a closed form. */
import type { ComplexMatrix } from '../../../core/arrays.js';
import type { Warn } from '../../../core/errors.js';
import { steeringMatrix } from '../../../core/antennas/geometry.js';
import type { Lattice, Smoothing } from '../../../core/antennas/smoothing.js';
import { byIdentity } from '../../../core/memo.js';
import type { Place } from '../arrays/region.js';
import type { Beam } from '../detection.js';
import type { Observation } from '../observation.js';
import { diagonalSums, formAroundCircle, lagSums, vertexOffset, type Form } from '../quadratic-form.js';
import type { FieldOfView } from '../settings.js';
import { degrees, ENDFIRE_BEAMWIDTHS, listAliases, warnOfCoarseGrid, warnOfEndfireAlias } from './ambiguities.js';
import { anglesOf, turnsOf } from './line-aliases.js';
import { scanLine, type LineScan } from './line-scan.js';
import type { Located, Search } from './search.js';

const noisePatternOf = byIdentity((covariance: ComplexMatrix) => formAroundCircle(diagonalSums(covariance)));

export class LineSearch implements Search {
  readonly lattice: Lattice;

  /** @param view with the spacing as it looks from `elevationDeg` */
  constructor(
    private readonly elements: number,
    private readonly view: LineScan,
    readonly smoothing?: Smoothing,
    private readonly elevationDeg = 0,
  ) {
    this.lattice = smoothing?.subarray ?? { rows: 1, columns: elements };
  }

  scan(form: Form, spectrumOf: 'form' | 'reciprocal', count: number): Located {
    const { anglesDeg, spectrum } = scanLine(lagSums(form, this.lattice), spectrumOf, count, this.view);
    return { places: this.placesAt(anglesDeg), spectrum };
  }

  locate(phaseSteps: readonly (readonly number[])[]): Located {
    return { places: this.placesAt(phaseSteps.flatMap(([turns]) => anglesOf(turns, this.view).slice(0, 1))) };
  }

  steering(places: readonly Place[]): ComplexMatrix {
    return steeringMatrix(
      this.elements,
      this.view.spacing,
      places.map(({ azimuthDeg }) => azimuthDeg),
    );
  }

  /** Over all phase steps, whether or not an angle has them. */
  strongestBeam({ covariance, noiseCovariance }: Observation): Beam {
    const noisePattern = noiseCovariance && noisePatternOf(noiseCovariance);
    const powers = formAroundCircle(diagonalSums(covariance));
    const points = powers.length;
    let [best, total] = [0, 0];
    for (let i = 0; i < points; i++) {
      if (noisePattern) powers[i] = noisePattern[i] > 0 ? powers[i] / noisePattern[i] : 0;
      if (powers[i] > powers[best]) best = i;
      total += powers[i];
    }
    const offset = vertexOffset(powers[(best + points - 1) % points], powers[best], powers[(best + 1) % points]);
    return { contrast: (powers[best] * points) / total, outOfRange: this.outOfRange((best + offset) / points) };
  }

  warnOfAmbiguities({ places, spectrum }: Located, _: Observation, warn: Warn): void {
    const { spacing, rangeDeg, stepDeg } = this.view;
    const anglesDeg = places.map(({ azimuthDeg }) => azimuthDeg);
    warnOfGratingLobes(anglesDeg, this.view, warn, 'Narrow rangeDeg to where the sources can be.');
    for (const angleDeg of anglesDeg) {
      const endDeg = angleDeg < 0 ? 90 : -90;
      const beyondEnd = 1 - Math.abs(turnsOf(angleDeg, spacing)) - spacing;
      if (!rangeDeg.includes(endDeg) || beyondEnd < 0 || beyondEnd > ENDFIRE_BEAMWIDTHS / this.elements) continue;
      warnOfEndfireAlias(degrees(angleDeg), degrees(endDeg), warn);
    }
    if (spectrum) warnOfCoarseGrid(stepDeg, 180 / Math.PI / (spacing * this.lattice.columns), warn);
  }

  private placesAt(anglesDeg: readonly number[]): Place[] {
    return anglesDeg.map((azimuthDeg) => ({ azimuthDeg, elevationDeg: this.elevationDeg, inverseRange: 0 }));
  }

  private outOfRange(turns: number): string | undefined {
    const {
      spacing,
      rangeDeg: [low, high],
      stepDeg,
    } = this.view;
    if (anglesOf(turns, this.view).some((angleDeg) => Math.min(angleDeg - low, high - angleDeg) > stepDeg / 2))
      return undefined;
    const angleDeg = anglesOf(turns, { spacing, rangeDeg: [-90, 90] }).at(0);
    return angleDeg === undefined
      ? `beyond ±90°, outside any rangeDeg, which no wave does at spacing=${spacing}. Check spacing`
      : `near ${degrees(angleDeg)}, at or beyond the edge of rangeDeg=[${low}, ${high}]`;
  }
}

export function warnOfGratingLobes(anglesDeg: readonly number[], view: FieldOfView, warn: Warn, cure: string): void {
  const { spacing } = view;
  const ambiguities = anglesDeg.flatMap((angleDeg) => {
    const aliasesDeg = anglesOf(turnsOf(angleDeg, spacing), view);
    return aliasesDeg.length < 2 ? [] : listAliases(aliasesDeg.map(degrees));
  });
  if (ambiguities.length === 0) return;
  warn(
    'GRATING_LOBES',
    `At spacing=${Number(spacing.toPrecision(4))} the array has grating lobes, so these answers fit equally well: ${ambiguities.join('; ')}. ${cure}`,
  );
}
