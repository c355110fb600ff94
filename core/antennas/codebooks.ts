import { range, stack, tabulate, type ComplexMatrix } from '../arrays.js';
import { scale } from '../elementwise.js';
import {
  directionOfSines,
  elementPositionsM,
  planeWaveResponse,
  wavelengthM,
  type Direction,
  type Geometry,
} from './geometry.js';
import { phasor } from '../portable-math.js';

type Grid = Geometry & { kind: 'line' | 'planar' };

export function dftBeamCount(geometry: Grid, oversampling: number): number {
  const { rowBeams, columnBeams } = dftSizes(geometry, oversampling);
  return rowBeams * columnBeams;
}

function dftSizes(
  geometry: Grid,
  oversampling: number,
): Record<'rows' | 'columns' | 'rowBeams' | 'columnBeams', number> {
  const [rows, columns] = geometry.kind === 'line' ? [1, geometry.elements] : [geometry.rows, geometry.columns];
  const [rowBeams, columnBeams] = [rows, columns].map((count) => (count > 1 ? count * oversampling : 1));
  return { rows, columns, rowBeams, columnBeams };
}

/** The chosen beams. Beam b is exp(+j 2π m b / (oversampling · M)) / √M on a line; on a planar array that holds along both axes. */
export function dftBeams(geometry: Grid, oversampling: number, chosen: readonly number[]): ComplexMatrix {
  const { rows, columns, rowBeams, columnBeams } = dftSizes(geometry, oversampling);
  const elements = rows * columns;
  return tabulate([chosen.length, elements], (at) => {
    const [beam, element] = [chosen[Math.floor(at / elements)], at % elements];
    const across = ((element % columns) * (beam % columnBeams)) / columnBeams;
    const down = (Math.floor(element / columns) * Math.floor(beam / columnBeams)) / rowBeams;
    return phasor(across + down, 1 / Math.sqrt(elements));
  });
}

/** A beam that points outside the visible span, as some do below half-wavelength spacing, is given the nearest direction on its edge. */
export function dftDirections(geometry: Grid, carrierHz: number, oversampling: number): Direction[] {
  const { rowBeams, columnBeams } = dftSizes(geometry, oversampling);
  const [alongM, betweenM = Infinity] = [geometry.pitchM].flat();
  const sineOf = (beam: number, count: number, pitchM: number): number =>
    ((beam / count - Math.round(beam / count)) * wavelengthM(carrierHz)) / pitchM;
  return range(rowBeams * columnBeams).map((beam) =>
    directionOfSines(
      sineOf(beam % columnBeams, columnBeams, alongM),
      sineOf(Math.floor(beam / columnBeams), rowBeams, betweenM),
    ),
  );
}

/** directions × elements, each of unit norm. Beam w gives wᴴ y, so the beam that points in a direction is the array's response to it. */
export function steeredBeams(geometry: Geometry, carrierHz: number, directions: readonly Direction[]): ComplexMatrix {
  const positionsM = elementPositionsM(geometry);
  const responses = stack(directions.map((direction) => planeWaveResponse(positionsM, direction, carrierHz)));
  return scale(responses, 1 / Math.sqrt(positionsM.length));
}
