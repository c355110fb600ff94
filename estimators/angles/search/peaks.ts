/** The peaks of a scan over any region, and its picture. */
import { realArray, type ComplexVector } from '../../../core/arrays.js';
import { unitVector } from '../../../core/antennas/geometry.js';
import { directionOf, dot, plus } from '../../../core/antennas/pose.js';
import { roundToDecibels, toDecibels } from '../../../core/signal/decibels.js';
import { likeness, responseAt, type ArrayModel } from '../arrays/array-model.js';
import { clamp, contains, isFixed, type Place, type Region } from '../arrays/region.js';
import type { FormValues, Grid } from './grid.js';
import { FORM_FLOOR } from './line-scan.js';
import type { Peak } from './planar-peak.js';
import { descend } from './refine.js';
import type { Located } from './search.js';

/** Two responses that are so alike are one wave. */
export const SAME_WAVE = 1 - 1e-5;
/** Refining reorders the peaks, so this many more are refined than are wanted. */
const SPARE_PEAKS = 2;
/** Grating lobes repeat every peak many times, and rounding makes peaks all over a flat spectrum. */
const MAX_REFINED = 2000;
/** A peak in a planar array's own plane that is so like a higher one is the flank of that one's grating lobe. */
const FLANK_LIKENESS = 0.05;

/** Where to start refining: the local minima of `sign · values` up to `highest`, lowest first, those on an edge included. */
export function localMinima(grid: Grid, values: Float64Array, sign: number, highest = Infinity): Place[] {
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
    const row = cut % height;
    if (isPole(row)) continue;
    const [below, above] = [row > 0 && !isPole(row - 1) ? width : 0, row + 1 < height && !isPole(row + 1) ? width : 0];
    for (const index of minimaAlongCut(values, cut * width, width, sign)) {
      // The cuts to either side rule out most, and more quickly than all the neighbours do.
      const own = sign * values[index];
      if (own > highest || sign * values[index - below] < own || sign * values[index + above] < own) continue;
      if (isLowest(index, index % width, row, Math.floor(cut / height))) minima.push(index);
    }
  }
  minima.sort((a, b) => sign * (values[a] - values[b]));
  return minima.slice(0, MAX_REFINED).map((index) => offTheEdge(grid, grid.placeAt(index)));
}

function minimaAlongCut(values: Float64Array, first: number, width: number, sign: number): number[] {
  const minima: number[] = [];
  const end = first + width;
  for (let index = first + 1; index <= end; index++) {
    while (index < end && sign * (values[index] - values[index - 1]) < 0) index++;
    minima.push(index - 1);
    while (index < end && !(sign * (values[index] - values[index - 1]) < 0)) index++;
  }
  return minima;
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

/** The minimum of `sign` times a form that lies downhill from a start, within a region. */
export function minimumOf(form: FormValues, sign: number, start: Place, model: ArrayModel, region: Region): Peak {
  const quick = form.minimumNear?.(start, sign);
  if (quick && contains(region, quick.place, 0)) return quick;
  return descend((places) => form.at(places).map((value) => sign * value), start, model, region);
}

/**
 * Refines each start past the edges of the ranges, so that the flank of a source outside them is not taken for a peak.
 * A circle's peak on the horizon stays where it is, and is kept.
 */
export function* refinedPeaks(grid: Grid, starts: readonly Place[], form: FormValues, sign: number): Generator<Peak> {
  const { model, region, stepDeg } = grid;
  const open = (angle: 'azimuthDeg' | 'elevationDeg'): Region[typeof angle] =>
    (isFixed(region[angle]) ? region : model.limits)[angle];
  const bounds = { ...region, azimuthDeg: open('azimuthDeg'), elevationDeg: open('elevationDeg') };
  for (const start of starts) {
    const { place, cost } = minimumOf(form, sign, start, model, bounds);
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

/**
 * @param values are overwritten
 * @param sign 1 to show the values, and −1 their reciprocals
 */
export function spectraOf({ axes }: Grid, values: Float64Array, sign: number): Omit<Located, 'places'> {
  const [width, height] = [axes.azimuthDeg.length, axes.elevationDeg.length];
  const highestOf = (all: Float64Array, period: number): Float64Array => extremesOf(all, period, sign).highest;
  const overAngles = axes.inverseRange.length > 1 ? highestOf(values, width * height) : values;
  const { highest: overAzimuth, largest } = extremesOf(values, width, sign);
  const [peak] = highestOf(overAzimuth, 1);
  const floor = FORM_FLOOR * largest;
  const azimuthsDeg = Float64Array.from(axes.azimuthDeg);
  toDecibels(overAzimuth, peak, floor, sign);
  const spectrum = { anglesDeg: azimuthsDeg, powerDb: overAzimuth };
  if (height === 1) return { spectrum };
  // A map is for the eye, and to 0.1 dB it takes a quarter of the room in a log.
  roundToDecibels(overAngles, peak, floor, sign);
  const powerDb = realArray([height, width], overAngles);
  const map = { azimuthsDeg, elevationsDeg: Float64Array.from(axes.elevationDeg), powerDb };
  return width > 1 ? { spectrum, map } : { map };
}

/** Of the values that lie a multiple of `period` apart, the one with the highest `sign · value`; and the largest of all. */
function extremesOf(values: Float64Array, period: number, sign: number): { highest: Float64Array; largest: number } {
  const highest = new Float64Array(period);
  let largest = -Infinity;
  for (let at = 0; at < period; at++) {
    let least = Infinity, most = -Infinity; // prettier-ignore
    for (let i = at; i < values.length; i += period) {
      const value = values[i];
      if (value < least) least = value;
      if (value > most) most = value;
    }
    highest[at] = sign > 0 ? most : least;
    largest = Math.max(largest, most);
  }
  return { highest, largest };
}
