/** The Cramér-Rao bound of eqs. (71) to (80), over all paths and all symbols, in the units that are reported. */
import type { Direction } from '../../core/antennas/geometry.js';
import { realArray } from '../../core/arrays.js';
import { symmetricEigen } from '../../core/linalg/symmetric-eigen.js';
import { columnsOf, normalMatrix, Overlaps } from './jacobian.js';
import { DEGREES_PER_RADIAN, toComponents, type Paths } from './paths.js';
import { spacingsOf, type ModelSettings } from './settings.js';
import { freeParameters, type Component, type Parameter } from './signature.js';
import type { Training } from './training.js';

/** Below this, an eigenvalue of the scaled Fisher matrix counts as 0. */
const SINGULAR = 1e-11;

/** A quantity with more than this share of its gradient in the null space cannot be identified. */
const LEAKAGE = 1e-6;

const ENDFIRE_COSINE = 1e-9;

/** A standard deviation, or null where the set-up cannot identify the quantity. */
export type Deviation = number | null;
export type RisDeviations = Record<'delaySamples' | 'dopplerHz' | 'azimuthDeg' | 'elevationDeg', Deviation>;
export type DirectDeviations = Record<'delaySamples' | 'dopplerHz' | 'angleDeg', Deviation>;

/** How a reported quantity changes with a path's parameters. */
export type Gradient = Partial<Record<Parameter, number>>;
type DeviationOf = (gradient: Gradient) => Deviation;
type Units = Pick<ModelSettings, 'zcLength' | 'sampleRateHz' | 'spacing'>;

/**
 * The root of the bound, for each path in the order given. A Doppler shift that `maxDopplerHz: 0` pins has 0.
 *
 * @param noisePower of one sample at one antenna
 */
export function cramerRaoBound(
  training: Training,
  { paths, directPaths = [] }: Paths,
  noisePower: number,
): { paths: RisDeviations[]; directPaths: DirectDeviations[] } {
  const components = toComponents(training, { paths, directPaths });
  if (components.length === 0) return { paths: [], directPaths: [] };
  const { settings } = training;
  const deviationsOf = invertFisher(training, components, noisePower);
  const [onSurface, onAntennas] = [freeParameters(training, 'ris'), freeParameters(training, 'direct')];
  return {
    paths: paths.map((path, i) => risDeviations(deviationsOf(i), path, onSurface, settings)),
    directPaths: directPaths.map(({ angleDeg }, i) => {
      const deviationOf = deviationsOf(paths.length + i);
      const cosine = Math.cos(angleDeg / DEGREES_PER_RADIAN);
      const hasAngle = onAntennas.includes('u') && cosine > ENDFIRE_COSINE;
      return {
        ...timingDeviations(deviationOf, settings),
        angleDeg: hasAngle ? deviationOf({ u: DEGREES_PER_RADIAN / (settings.bsSpacing * cosine) }) : null,
      };
    }),
  };
}

/** Carries the errors, to first order, through el = asin(v / spacing) and az = asin(u / (spacing cos el)). */
export function risDeviations(
  deviationOf: DeviationOf,
  { azimuthDeg, elevationDeg }: Direction,
  free: readonly Parameter[],
  units: Units,
): RisDeviations {
  const [along, between] = spacingsOf(units);
  const [azimuth, elevation] = [azimuthDeg / DEGREES_PER_RADIAN, elevationDeg / DEGREES_PER_RADIAN];
  const outward = Math.cos(azimuth) * Math.cos(elevation);
  const elevationByV = DEGREES_PER_RADIAN / (between * Math.cos(elevation));
  const byAzimuth = {
    u: DEGREES_PER_RADIAN / (along * outward),
    v: Math.tan(azimuth) * Math.tan(elevation) * elevationByV,
  };
  return {
    ...timingDeviations(deviationOf, units),
    azimuthDeg: free.includes('u') && outward > ENDFIRE_COSINE ? deviationOf(byAzimuth) : null,
    elevationDeg: free.includes('v') && Math.cos(elevation) > ENDFIRE_COSINE ? deviationOf({ v: elevationByV }) : null,
  };
}

function timingDeviations(
  deviationOf: DeviationOf,
  { zcLength, sampleRateHz }: Units,
): Record<'delaySamples' | 'dopplerHz', Deviation> {
  return {
    delaySamples: deviationOf({ doppler: zcLength, tone: -zcLength }),
    dopplerHz: deviationOf({ doppler: sampleRateHz }),
  };
}

/** Through the eigenvectors, so that a singular matrix spoils only the quantities that it touches. */
function invertFisher(
  training: Training,
  components: readonly Component[],
  noisePower: number,
): (path: number) => DeviationOf {
  const columns = columnsOf(training, components);
  const { entry, lengths } = normalMatrix(new Overlaps(components, training.windowSamples), columns);
  const size = columns.length;
  const fisher = realArray([size, size]);
  for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) fisher.data[i * size + j] = entry(i, j);
  const eigen = symmetricEigen(fisher);
  const [{ values }, vectors] = [eigen, eigen.leading(size)];
  return (path) => (gradient) => {
    const scaled = columns.flatMap(({ path: owner, part }, i) =>
      owner === path && part !== 'value' ? [{ i, slope: (gradient[part] ?? 0) / lengths[i] }] : [],
    );
    let [variance, total, unseen] = [0, 0, 0];
    values.forEach((value, k) => {
      const share = scaled.reduce((sum, { i, slope }) => sum + vectors[k * size + i] * slope, 0) ** 2;
      total += share;
      if (value > SINGULAR) variance += share / value;
      else unseen += share;
    });
    return unseen > LEAKAGE * total ? null : Math.sqrt((noisePower / 2) * variance);
  };
}
