/** The points of a region that are scanned, and a quadratic form's values there. */
import { range, tabulate, type ComplexMatrix } from '../../../core/arrays.js';
import { unitVector } from '../../../core/antennas/geometry.js';
import { forScanning, planarForm, type PlanarWaves } from '../../../core/antennas/planar-form.js';
import { multiplyByAdjoint, transpose } from '../../../core/linalg/matrix.js';
import { byIdentity, RecentValues } from '../../../core/memo.js';
import { phasor, sinTurns } from '../../../core/portable-math.js';
import { evenlySpaced } from '../../../core/sequences.js';
import { badSetting } from '../../../core/validation.js';
import type { ArrayModel, UniformArray } from '../arrays/array-model.js';
import {
  COORDINATES,
  freeCoordinates,
  isFullTurn,
  type Coordinate,
  type Place,
  type Region,
} from '../arrays/region.js';
import { lagSums, type Form } from '../quadratic-form.js';
import { planarMinimum, type Peak } from './planar-peak.js';

/** aᴴ X a, for responses of unit norm. */
export interface FormValues {
  readonly at: (places: readonly Place[]) => Float64Array;
  /** At each point of the grid. */
  readonly scan: () => Float64Array;
  /** A short cut to the minimum of `sign` times the form near a start, where there is one. It knows of no ranges. */
  readonly minimumNear?: (start: Place, sign: number) => Peak | undefined;
}

export const MAX_GRID_POINTS = 1 << 22;
const RANGES_PER_RESOLUTION = 3;
/** A grid keeps its responses up to so many values, which take 64 MB. */
const MAX_KEPT_VALUES = 1 << 22;

const gridsOf = byIdentity<ArrayModel, RecentValues<string, Grid>>(() => new RecentValues(3));

export function gridOf(model: ArrayModel, region: Region, stepDeg: number): Grid {
  return gridsOf(model).get(JSON.stringify([region, stepDeg]), () => new Grid(model, region, stepDeg));
}

export function countPoints(model: ArrayModel, region: Region, stepDeg: number): number {
  return COORDINATES.reduce((count, coordinate) => count * (stepsAlong(model, region, stepDeg, coordinate) + 1), 1);
}

function stepsAlong({ resolution }: ArrayModel, region: Region, stepDeg: number, coordinate: Coordinate): number {
  const [low, high] = region[coordinate];
  const step = coordinate === 'inverseRange' ? resolution.inverseRange / RANGES_PER_RESOLUTION : stepDeg;
  return low === high ? 0 : Math.max(2, Math.ceil((high - low) / step - 1e-9));
}

/** Its points run through the azimuths, then the elevations, then the ranges. One pass through the azimuths is a cut. */
export class Grid {
  readonly axes: Readonly<Record<Coordinate, readonly number[]>>;
  readonly size: number;
  /** The last azimuth is next to the first. */
  readonly wraps: boolean;
  private readonly keptResponses: ComplexMatrix[] = [];
  private keptWaves?: PlanarWaves;

  constructor(
    readonly model: ArrayModel,
    readonly region: Region,
    readonly stepDeg: number,
  ) {
    const points = countPoints(model, region, stepDeg);
    if (points > MAX_GRID_POINTS) {
      const problem = `is ${Number(stepDeg.toPrecision(3))}, which cuts the ranges into ${points} points; ${MAX_GRID_POINTS} is the most.`;
      throw badSetting(
        ['stepDeg'],
        problem,
        "Raise it, or narrow the ranges. Check the units of the array's size too.",
      );
    }
    // Rounding makes the grid print as it was meant: 0.3, not 0.2999999999999972.
    const [azimuthDeg, elevationDeg, inverseRange] = COORDINATES.map((coordinate) =>
      evenlySpaced(...region[coordinate], stepsAlong(model, region, stepDeg, coordinate) + 1).map((value) =>
        Number(value.toFixed(12)),
      ),
    );
    this.wraps = isFullTurn(region.azimuthDeg);
    if (this.wraps) azimuthDeg.pop();
    this.axes = { azimuthDeg, elevationDeg, inverseRange };
    this.size = azimuthDeg.length * elevationDeg.length * inverseRange.length;
  }

  placeAt(index: number): Place {
    const { azimuthDeg, elevationDeg, inverseRange } = this.axes;
    const cut = Math.floor(index / azimuthDeg.length);
    return {
      azimuthDeg: azimuthDeg[index % azimuthDeg.length],
      elevationDeg: elevationDeg[cut % elevationDeg.length],
      inverseRange: inverseRange[Math.floor(cut / elevationDeg.length)],
    };
  }

  valuesOf(form: Form): FormValues {
    const { uniform } = this.model;
    return uniform && this.region.inverseRange[1] === 0 ? this.byLags(form, uniform) : this.byResponses(form);
  }

  /** For any array, at elements² products a point, or elements × sources for a subspace. */
  private byResponses(form: Form): FormValues {
    const columns = transpose('matrix' in form ? form.matrix : form.complementOf);
    const valuesAt = (responses: ComplexMatrix): Float64Array => {
      const products = multiplyByAdjoint(responses, columns); // each row is Xᴴ a, or Uᴴ a
      const {
        shape: [count, width],
        data,
      } = products;
      const other = 'matrix' in form ? responses.data : data;
      return new Float64Array(count).map((_, row) => {
        let sum = 0;
        for (let at = 2 * row * width, end = at + 2 * width; at < end; at++) sum += data[at] * other[at];
        return 'matrix' in form ? sum : 1 - sum;
      });
    };
    const kept = this.size * this.model.elements <= MAX_KEPT_VALUES ? this.keptResponses : undefined;
    const responsesOf = (cut: number): ComplexMatrix => this.model.responses(this.placesOf(cut));
    return {
      at: (places) => valuesAt(this.model.responses(places)),
      scan: () => this.cutByCut((cut) => valuesAt(kept ? (kept[cut] ??= responsesOf(cut)) : responsesOf(cut))),
    };
  }

  private byLags(form: Form, uniform: UniformArray): FormValues {
    const sums = lagSums(form, uniform);
    const seesBothAngles = uniform.rows > 1 && uniform.columns > 1 && freeCoordinates(this.region).length === 2;
    return {
      at: (places) =>
        planarForm(
          sums,
          uniform,
          wavesOf(uniform, [places.length, 1], (index) => places[index]),
        ),
      scan: () => planarForm(sums, uniform, (this.keptWaves ??= this.wavesOn(uniform))),
      minimumNear: seesBothAngles ? (start, sign) => planarMinimum(sums, uniform, start, sign) : undefined,
    };
  }

  private wavesOn(uniform: UniformArray): PlanarWaves {
    const { azimuthDeg, elevationDeg } = this.axes;
    const waves = wavesOf(uniform, [elevationDeg.length, azimuthDeg.length], (index) => this.placeAt(index));
    return forScanning(waves, uniform);
  }

  private placesOf(cut: number): Place[] {
    const { length } = this.axes.azimuthDeg;
    return range(length).map((index) => this.placeAt(cut * length + index));
  }

  private cutByCut(valuesOf: (cut: number) => ArrayLike<number>): Float64Array {
    const values = new Float64Array(this.size);
    const { length } = this.axes.azimuthDeg;
    for (let cut = 0; cut * length < this.size; cut++) values.set(valuesOf(cut), cut * length);
    return values;
  }
}

function wavesOf(
  { spacing: [along, between] }: UniformArray,
  shape: readonly [number, number],
  placeAt: (index: number) => Place,
): PlanarWaves {
  return {
    betweenRows: tabulate([shape[0]], (cut) => phasor(between * sinTurns(placeAt(cut * shape[1]).elevationDeg / 360))),
    alongRow: tabulate(shape, (index) => phasor(along * unitVector(placeAt(index))[0])),
  };
}
