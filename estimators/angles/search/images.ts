/** The places in range that an array cannot tell from one another: mirror images and grating lobes. */
import { range, reshape } from '../../../core/arrays.js';
import { angleBetweenDeg, directionOfSines, unitVector } from '../../../core/antennas/geometry.js';
import { responseAt, type ArrayModel, type UniformArray } from '../arrays/array-model.js';
import { clamp, contains, middleOf, type Place, type Region } from '../arrays/region.js';
import { gridOf, type Grid } from './grid.js';
import { localMinima, mirrorImage, refinedPeaks, SAME_WAVE } from './peaks.js';

/** Places nearer than this are one answer. */
export const SAME_PLACE_DEG = 0.1;
const ROUNDING_DEG = 1e-6;
/** On a grid of three points a beam, the point nearest a lobe keeps more than this share of its power. */
const MIN_LOBE_SHARE = 0.5;

/** Enough to find every lobe, though not to part close ones. */
export function coarseStepDeg({ resolution }: ArrayModel): number {
  return resolution.azimuthDeg / 3;
}

export function coarseGrid(model: ArrayModel, region: Region): Grid {
  return gridOf(model, region, coarseStepDeg(model));
}

/** A place and all its images in range. The one nearest the middle of the ranges is first. */
export function imagesOf(model: ArrayModel, region: Region, place: Place): Place[] {
  const { uniform, collinear } = model;
  const lobes =
    uniform && !collinear && place.inverseRange === 0
      ? wavesWithSteps(uniform, phaseStepsOf(uniform, place))
      : lobesByScan(model, region, place);
  return inRange(model, region, [place, ...lobes]);
}

/** Those of the places and of their mirror images that lie in range, each once, and nearest its middle first. */
export function inRange(model: ArrayModel, region: Region, places: readonly Place[]): Place[] {
  const middle = { azimuthDeg: middleOf(region.azimuthDeg), elevationDeg: middleOf(region.elevationDeg) };
  const inside = places
    .flatMap((place) => [place, mirrorImage(model, place) ?? place])
    .filter((place) => contains(region, place, ROUNDING_DEG))
    .map((place) => clamp(region, place));
  // Between two that are equally near, the upper one wins, so that rounding does not choose.
  const offCentre = (place: Place): number => angleBetweenDeg(place, middle) - ROUNDING_DEG * place.elevationDeg;
  return inside
    .filter((place, index) => inside.findIndex((other) => angleBetweenDeg(place, other) < SAME_PLACE_DEG) === index)
    .sort((a, b) => offCentre(a) - offCentre(b));
}

export function phaseStepsOf({ spacing }: UniformArray, place: Place): number[] {
  return spacing.map((pitch, axis) => pitch * unitVector(place)[axis]);
}

/**
 * The waves in front of a planar array that have these phase steps, up to whole turns.
 *
 * @param sines how far from broadside they lie: from 0 to 1 for real waves
 */
export function wavesWithSteps({ spacing }: UniformArray, turns: readonly number[], sines = [0, 1]): Place[] {
  const [xs, ys] = spacing.map((pitch, axis) => {
    const [first, last] = [Math.ceil(-sines[1] * pitch - turns[axis]), Math.floor(sines[1] * pitch - turns[axis])];
    return range(last - first + 1).map((k) => (turns[axis] + first + k) / pitch);
  });
  return xs.flatMap((x) =>
    ys
      .filter((y) => Math.hypot(x, y) >= sines[0] && Math.hypot(x, y) <= sines[1])
      .map((y) => ({ ...directionOfSines(x, y), inverseRange: 0 })),
  );
}

/** The peaks of full height in the pattern of a beam at the place. */
function lobesByScan(model: ArrayModel, region: Region, place: Place): Place[] {
  const grid = coarseGrid(model, region);
  const loss = grid.valuesOf({ complementOf: reshape(responseAt(model, place), [model.elements, 1]) });
  const starts = localMinima(grid, loss.scan(), 1, 1 - MIN_LOBE_SHARE);
  return [...refinedPeaks(grid, starts, loss, 1)]
    .filter((peak) => peak.cost < 1 - SAME_WAVE && angleBetweenDeg(peak.place, place) > grid.stepDeg)
    .map((peak) => peak.place);
}
