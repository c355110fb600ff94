/** Channel covariances under the paper's scattering models (eqs 4, 5 and 10). The Laplacian ones have unit power. */
import { complexArray, slice, tabulate, valueAt, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import { addScaled, scale } from '../../core/elementwise.js';
import { RecentValues } from '../../core/memo.js';
import { phaseSteps, waveLags } from '../../core/antennas/plane-waves.js';
import { cosTurns, exp, phasor, sinTurns } from '../../core/portable-math.js';
import { sinc } from '../../core/signal/pulse.js';
import { gaussLegendre, type QuadratureNode } from './quadrature.js';
import { requireDenseSize } from './statistics.js';

/** The density exp(−√2 |θ − angle| / spread), cut to ±90°. A spread of 0 is one plane wave. */
export interface Laplacian {
  readonly angleDeg: number;
  readonly spreadDeg: number;
}

/** Element (row, column) has the index row · columns + column. `spacing` is in wavelengths. */
export interface Panel {
  readonly rows: number;
  readonly columns: number;
  readonly spacing: number;
}

/** All that fixes a channel's covariance. */
export interface LocalScattering {
  readonly panel: Panel;
  /** At one element. */
  readonly power: number;
  readonly azimuth: Laplacian;
  readonly elevation: Laplacian;
}

/** Beyond this many spreads the density is below 1e-16 of its peak. */
const REACH_IN_SPREADS = 26;
const MIN_PANELS = 8;

/** Angles in degrees, with weights that sum to 1, fine enough for an array that is `aperture` wavelengths across. */
function laplacianNodes({ angleDeg, spreadDeg }: Laplacian, aperture: number): QuadratureNode[] {
  if (spreadDeg === 0) return [{ at: angleDeg, weight: 1 }];
  // Each side of the cusp is smooth, so each gets rules of its own.
  const nodes = [-1, 1].flatMap((side) => {
    const widthDeg = Math.min(REACH_IN_SPREADS * spreadDeg, 90 - side * angleDeg);
    const turns = (aperture * widthDeg * Math.PI) / 180;
    return gaussLegendre(0, widthDeg, MIN_PANELS + Math.ceil(turns / 2)).map(({ at, weight }) => ({
      at: angleDeg + side * at,
      weight: weight * exp((-Math.SQRT2 * at) / spreadDeg),
    }));
  });
  const area = nodes.reduce((sum, { weight }) => sum + weight, 0);
  return nodes.map(({ at, weight }) => ({ at, weight: weight / area }));
}

function lagsOver(nodes: readonly QuadratureNode[], elements: number, spacing: number): ComplexVector {
  const anglesDeg = nodes.map(({ at }) => at);
  const weights = nodes.map(({ weight }) => weight);
  return waveLags(elements, phaseSteps(spacing, anglesDeg), weights);
}

/** The first column of a line array's covariance: ∫ exp(+j 2π spacing n sin θ) f(θ) dθ (eq 5). */
export function laplacianLags(elements: number, spacing: number, scattering: Laplacian): ComplexVector {
  return lagsOver(laplacianNodes(scattering, elements * spacing), elements, spacing);
}

/** Row `rows − 1 + d` holds the lags along a row between elements that are d rows apart. */
function offsetTable({ rows, columns, spacing }: Panel, azimuth: Laplacian, elevation: Laplacian): ComplexMatrix {
  const azimuths = laplacianNodes(azimuth, columns * spacing);
  const table = complexArray([2 * rows - 1, columns]);
  for (const { at, weight } of laplacianNodes(elevation, (rows + columns) * spacing)) {
    const alongRow = lagsOver(azimuths, columns, spacing * cosTurns(at / 360));
    for (let d = 1 - rows; d < rows; d++) {
      addScaled(slice(table, rows - 1 + d), alongRow, phasor(d * spacing * sinTurns(at / 360), weight));
    }
  }
  return table;
}

/** A planar array's covariance (eq 4) when azimuth and elevation are independent, in the frame of `core/antennas/geometry`. */
export function planarCovariance(panel: Panel, azimuth: Laplacian, elevation: Laplacian): ComplexMatrix {
  const { rows, columns } = panel;
  requireDenseSize(rows * columns);
  const table = offsetTable(panel, azimuth, elevation);
  return byOffset(panel, (down, across) => {
    const sign = across < 0 ? -1 : 1;
    const { re, im } = valueAt(table, (rows - 1 + sign * down) * columns + sign * across);
    return { re, im: sign * im };
  });
}

const covariances = new RecentValues<string, ComplexVector | ComplexMatrix>(2);

/** Lags on a line, and the full matrix on a planar array. The result is shared: do not change it. */
export function covarianceOf(scattering: LocalScattering): ComplexVector | ComplexMatrix {
  const { panel, power, azimuth, elevation } = scattering;
  return covariances.get(JSON.stringify(scattering), () => {
    if (panel.rows > 1) return scale(planarCovariance(panel, azimuth, elevation), power);
    return scale(slice(offsetTable(panel, azimuth, elevation), 0), power);
  });
}

/** Waves from all directions alike: sinc(2 · distance in wavelengths). On a line, only the lags. */
export function isotropicCovariance(panel: Panel, power: number): ComplexVector | ComplexMatrix {
  const correlation = (pitches: number): Complex => ({ re: power * sinc(2 * panel.spacing * pitches), im: 0 });
  if (panel.rows === 1) return tabulate([panel.columns], correlation);
  return byOffset(panel, (down, across) => correlation(Math.hypot(down, across)));
}

/** The matrix whose entry for two elements depends only on how many rows and columns lie between them. */
function byOffset({ rows, columns }: Panel, entry: (down: number, across: number) => Complex): ComplexMatrix {
  const size = rows * columns;
  return tabulate([size, size], (at) => {
    const [i, j] = [Math.floor(at / size), at % size];
    return entry(Math.floor(i / columns) - Math.floor(j / columns), (i % columns) - (j % columns));
  });
}
