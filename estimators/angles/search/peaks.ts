/** The peaks of a scan over any region, and its picture. */
import { realArray, type ComplexVector } from '../../../core/arrays.js';
import { unitVector } from '../../../core/antennas/geometry.js';
import { directionOf, dot, plus } from '../../../core/antennas/pose.js';
import { likeness, responseAt, type ArrayModel } from '../arrays/array-model.js';
import { clamp, contains, isFixed, type Place, type Region } from '../arrays/region.js';
import type { Grid } from './grid.js';
import { FORM_FLOOR } from './line-scan.js';
import { descend } from './refine.js';
import type { Located } from './search.js';

export interface Peak {
  readonly place: Place;
  readonly cost: number;
}

/** Two responses that are so alike are one wave. */
export const SAME_WAVE = 1 - 1e-5;
/** Refining reorders the peaks, so this many more are refined than are wanted. */
const SPARE_PEAKS = 3;
/** Grating lobes repeat every peak many times, and rounding makes peaks all over a flat spectrum. */
const MAX_REFINED = 2000;
/** A peak in a planar array's own plane that is so like a higher one is the flank of that one's grating lobe. */
const FLANK_LIKENESS = 0.05;

/** Where to start refining: the local minima of `sign · values`, lowest first, those on an edge included. */
export function localMinima(grid: Grid, values: Float64Array, sign: number): Place[] {
  const { azimuthDeg, elevationDeg, inverseRange } = grid.axes;
  const [width, height, depth] = [azimuthDeg.length, elevationDeg.length, inverseRange.length];
  // At a pole all azimuths are one point. It is reached from the row next to it.
  const isPole = (row: number): boolean => width > 1 && height > 1 && Math.abs(elevationDeg[row]) === 90;
  const isLowest = (index: number, column: number, row: number, layer: number): boolean => {
    for (let z = Math.max(layer - 1, 0); z <= Math.min(layer + 1, depth - 1); z++) {
      for (let y = Math.max(row - 1, 0); y <= Math.min(row + 1, height - 1); y++) {
        for (let x = column - 1; x <= column + 1 && !isPole(y); x++) {
          if (!grid.wraps && (x < 0 || x === width)) continue;
          const other = (z * height + y) * width + ((x + width) % width);
          const rise = sign * (values[other] - values[index]);
          if (rise < 0 || (rise === 0 && other < index)) return false;
        }
      }
    }
    return true;
  };
  const minima: number[] = [];
  for (let cut = 0; cut < height * depth; cut++) {
    if (isPole(cut % height)) continue;
    for (let column = 0, index = cut * width; column < width; column++, index++) {
      if (column > 0 && sign * values[index - 1] <= sign * values[index]) continue;
      if (column + 1 < width && sign * values[index + 1] < sign * values[index]) continue;
      if (isLowest(index, column, cut % height, Math.floor(cut / height))) minima.push(index);
    }
  }
  minima.sort((a, b) => sign * (values[a] - values[b]));
  return minima.slice(0, MAX_REFINED).map((index) => offTheEdge(grid, grid.placeAt(index)));
}

/** In a flat array's own plane every slope is zero, so a descent that started there would stay. */
function offTheEdge({ region, stepDeg }: Grid, place: Place): Place {
  const inside = ([low, high]: readonly [number, number]): [number, number] => {
    const margin = Math.min(stepDeg, high - low) / 4;
    return [low + margin, high - margin];
  };
  return clamp({ ...region, azimuthDeg: inside(region.azimuthDeg), elevationDeg: inside(region.elevationDeg) }, place);
}

/** The place on the other side of a flat array that gives the same response. */
export function mirrorImage({ normal }: ArrayModel, place: Place): Place | undefined {
  const vector = unitVector(place);
  return normal && { ...place, ...directionOf(plus(vector, normal, -2 * dot(vector, normal))) };
}

/**
 * Refines each start past the edges of the ranges, so that the flank of a source outside them is not taken for a peak.
 * A circle's peak on the horizon stays where it is, and is kept.
 */
export function* refinedPeaks(
  grid: Grid,
  starts: readonly Place[],
  costsAt: (places: readonly Place[]) => ArrayLike<number>,
): Generator<Peak> {
  const { model, region, stepDeg } = grid;
  const open = (angle: 'azimuthDeg' | 'elevationDeg'): Region[typeof angle] =>
    (isFixed(region[angle]) ? region : model.limits)[angle];
  const bounds = { ...region, azimuthDeg: open('azimuthDeg'), elevationDeg: open('elevationDeg') };
  for (const start of starts) {
    const { place, cost } = descend(costsAt, start, model, bounds);
    const sides = [place, mirrorImage(model, place) ?? place];
    const inside =
      sides.find((side) => contains(region, side, 0)) ?? sides.find((side) => contains(region, side, stepDeg / 2));
    if (inside) yield { place: clamp(region, inside), cost };
  }
}

/** The lowest `count`, counting a wave and its images once, so that these crowd out no weaker source. */
export function distinctPeaks(model: ArrayModel, peaks: Iterable<Peak>, count: number): Place[] {
  const waves: (Peak & { readonly response: ComplexVector })[] = [];
  for (const peak of peaks) {
    const response = responseAt(model, peak.place);
    const limit = model.uniform && Math.abs(unitVector(peak.place)[2]) < 1e-3 ? FLANK_LIKENESS : SAME_WAVE;
    if (waves.every((wave) => likeness(wave.response, response) < limit)) waves.push({ ...peak, response });
    if (waves.length === count + SPARE_PEAKS) break;
  }
  return waves
    .sort((a, b) => a.cost - b.cost)
    .slice(0, count)
    .map(({ place }) => place);
}

/** @param sign 1 to show the values, and −1 their reciprocals */
export function spectraOf({ axes }: Grid, values: Float64Array, sign: number): Omit<Located, 'places'> {
  const [width, height] = [axes.azimuthDeg.length, axes.elevationDeg.length];
  const overAngles = highestOf(values, width * height, sign);
  const overAzimuth = highestOf(overAngles, width, sign);
  const floor = FORM_FLOOR * highestOf(values, 1, 1)[0];
  const reference = Math.max(highestOf(overAzimuth, 1, sign)[0], floor);
  const decibels = (value: number): number =>
    0 + ((sign * 10) / Math.LN10) * Math.log(Math.max(value, floor) / reference);
  const azimuthsDeg = Float64Array.from(axes.azimuthDeg);
  const spectrum = { anglesDeg: azimuthsDeg, powerDb: overAzimuth.map(decibels) };
  if (height === 1) return { spectrum };
  // A map is for the eye. In full precision it would take four times the room in a log.
  const powerDb = realArray([height, width]);
  for (let i = 0; i < overAngles.length; i++) powerDb.data[i] = Math.floor(10 * decibels(overAngles[i]) + 0.5) / 10;
  return {
    ...(width > 1 && { spectrum }),
    map: { azimuthsDeg, elevationsDeg: Float64Array.from(axes.elevationDeg), powerDb },
  };
}

/** Of the values that lie a multiple of `period` apart, the one with the highest `sign · value`. */
function highestOf(values: Float64Array, period: number, sign: number): Float64Array {
  const highest = values.slice(0, period);
  for (let i = period, at = 0; i < values.length; i++, at = at + 1 === period ? 0 : at + 1) {
    if (sign * values[i] > sign * highest[at]) highest[at] = values[i];
  }
  return highest;
}
