/** From the settings to the search that they ask for, or the reason why there can be none. */
import { resolveGeometry, SPEED_OF_LIGHT_M_PER_S, wavelengthM } from '../../../core/antennas/geometry.js';
import type { Lattice, Smoothing } from '../../../core/antennas/smoothing.js';
import { cosTurns } from '../../../core/portable-math.js';
import { badSetting } from '../../../core/validation.js';
import type { AxisLengths } from '../../estimator.js';
import { idealModel, type ArrayModel } from '../arrays/array-model.js';
import {
  azimuthNear,
  freeCoordinates,
  isFixed,
  isFullTurn,
  middleOf,
  type Region,
  type Span,
} from '../arrays/region.js';
import type { MethodName } from '../methods.js';
import type { DirectionSettings } from '../settings.js';
import { CHECK_ELEMENT_AXIS, requireElementCount } from '../snapshots.js';
import { DirectionSearch } from './direction-search.js';
import { LineSearch } from './line-search.js';
import type { Search } from './search.js';

export interface SearchRequest {
  readonly method: MethodName;
  readonly settings: DirectionSettings;
  /** The paths carry one signal, so an array that can be smoothed is, by default. */
  readonly coherent?: boolean;
  /** In place of a geometry. */
  readonly measured?: ArrayModel;
}

/** The longest default step of a scan, by the number of coordinates scanned. */
const MAX_STEP_DEG = [0.1, 1, 2];
const STEPS_PER_BEAM = 4;

export function defaultSubarray(side: number): number {
  return Math.min(side, Math.max(2, Math.floor((3 * side) / 4)));
}

/** Whether more is asked for than the angles of a line that is known by its spacing. */
export function givesDirections({ method, settings, measured }: SearchRequest): boolean {
  const { geometry, elevationRangeDeg, distanceRangeM } = settings;
  return method === 'ml-directions' || Boolean(measured ?? geometry ?? elevationRangeDeg ?? distanceRangeM);
}

/** Refuses in planning what `planSearch` would. A manifold has the axis `points`, and is checked once it is at hand. */
export function checkSearch(input: string, { elements, points }: AxisLengths, request: SearchRequest): void {
  if (elements === undefined) return;
  requireElementCount(input, elements, 'Use an array of that size, or another estimator.');
  if (points === undefined) planSearch(elements, request);
  else requireNoGeometry(request);
}

export function planSearch(elements: number, request: SearchRequest): Search {
  const { method, settings, measured } = request;
  if (!givesDirections(request)) return plainLine(elements, request);
  if (measured) requireNoGeometry(request);
  const model = measured ?? modelOf(elements, settings);
  const region = regionOf(model, settings);
  const uniform = settings.distanceRangeM ? undefined : model.uniform;
  const smoothing = smoothingOf(elements, uniform, request);

  const [[low, high], [elevationDeg]] = [region.azimuthDeg, region.elevationDeg];
  const seesOneAngle =
    isFixed(region.elevationDeg) && Math.abs(elevationDeg) < 90 && low >= -90 && low < high && high <= 90;
  const stepFor = ({ resolution }: ArrayModel, coordinates: number): number =>
    settings.stepDeg ?? Math.min(MAX_STEP_DEG[coordinates - 1], resolution.azimuthDeg / STEPS_PER_BEAM);
  if (uniform?.rows === 1 && seesOneAngle && method !== 'ml-directions') {
    const spacing = uniform.spacing[0] * cosTurns(elevationDeg / 360);
    return new LineSearch(
      elements,
      { spacing, rangeDeg: [low, high], stepDeg: stepFor(model, 1) },
      smoothing,
      elevationDeg,
    );
  }
  requireScan(request, smoothing?.subarray ?? uniform, region);
  const scanned =
    smoothing && uniform ? idealModel({ kind: 'planar', ...smoothing.subarray, pitchM: uniform.spacing }, 1) : model;
  // Maximum likelihood parts close sources by refining them together, so it needs only a coarse scan.
  const coordinates = method === 'ml-directions' ? MAX_STEP_DEG.length : freeCoordinates(region).length;
  return new DirectionSearch(model, scanned, region, stepFor(scanned, coordinates), smoothing);
}

function plainLine(elements: number, request: SearchRequest): Search {
  const { spacing, rangeDeg = [-90, 90], stepDeg = MAX_STEP_DEG[0] } = request.settings;
  if (rangeDeg[0] < -90 || rangeDeg[1] > 90 || isFixed(rangeDeg)) {
    const cure = 'On a line it must ascend, from -90 to 90 at most. For another array, set geometry.';
    throw badSetting(['rangeDeg'], `is [${rangeDeg.join(', ')}].`, cure);
  }
  return new LineSearch(
    elements,
    { spacing, rangeDeg, stepDeg },
    smoothingOf(elements, { rows: 1, columns: elements }, request),
  );
}

/** The model of a geometry as a user writes it. Lengths in wavelengths need no carrier. */
export function modelOfGeometry(
  written: NonNullable<DirectionSettings['geometry']>,
  carrierHz: number | undefined,
): ArrayModel {
  const inMetres =
    written.kind === 'free' || (written.kind === 'circle' ? written.radiusM : written.pitchM) !== undefined;
  if (inMetres && carrierHz === undefined) {
    throw badSetting(
      ['carrierHz'],
      'is missing, and the geometry is in metres.',
      'Set it to the frequency of the recording.',
    );
  }
  const atHz = carrierHz ?? SPEED_OF_LIGHT_M_PER_S;
  return idealModel(resolveGeometry(written, atHz), wavelengthM(atHz));
}

function modelOf(elements: number, { geometry, spacing, carrierHz, distanceRangeM }: DirectionSettings): ArrayModel {
  if (distanceRangeM && carrierHz === undefined) {
    throw badSetting(
      ['carrierHz'],
      'is missing, and distanceRangeM needs it.',
      'Set it to the frequency of the recording.',
    );
  }
  const model = modelOfGeometry(geometry ?? { kind: 'line', elements, spacing }, carrierHz);
  if (model.elements === elements) return model;
  throw badSetting(
    ['geometry'],
    `has ${model.elements} elements, but the data has ${elements}.`,
    `Correct it. ${CHECK_ELEMENT_AXIS}`,
  );
}

function requireNoGeometry({ settings }: SearchRequest): void {
  for (const key of ['geometry', 'distanceRangeM'] as const) {
    if (settings[key])
      throw badSetting(
        [key],
        'is given together with the input "manifold", which replaces the geometry.',
        'Leave one out.',
      );
  }
}

function regionOf({ view, limits, collinear }: ArrayModel, settings: DirectionSettings): Region {
  const { rangeDeg = view.azimuthDeg, elevationRangeDeg = view.elevationDeg, distanceRangeM } = settings;
  const region: Region = {
    azimuthDeg: withinLimits('rangeDeg', rangeDeg, limits.azimuthDeg),
    elevationDeg: withinLimits('elevationRangeDeg', elevationRangeDeg, limits.elevationDeg),
    inverseRange: distanceRangeM ? [1 / distanceRangeM[1], 1 / distanceRangeM[0]] : [0, 0],
  };
  if (freeCoordinates(region).length === 0) {
    throw badSetting(
      ['rangeDeg'],
      'fixes the azimuth, and the elevation is fixed too.',
      'Leave an angle to search for.',
    );
  }
  if (collinear && !isFixed(region.azimuthDeg) && !isFixed(region.elevationDeg)) {
    const problem = 'is a span, as rangeDeg is, but a line of elements sees only one angle.';
    throw badSetting(['elevationRangeDeg'], problem, 'Fix one of the two, by giving it equal ends such as [0, 0].');
  }
  return region;
}

/** The part of a span in which a manifold was measured. */
function withinLimits(key: string, span: Span, limits: Span): Span {
  if (isFullTurn(limits)) return span;
  if (isFullTurn(span)) return limits;
  const shiftDeg = Math.round(azimuthNear(limits, middleOf(span)) - middleOf(span));
  const [low, high] = [Math.max(span[0] + shiftDeg, limits[0]), Math.min(span[1] + shiftDeg, limits[1])];
  if (low < high || (low === high && (isFixed(span) || isFixed(limits)))) return [low, high];
  throw badSetting(
    [key],
    `is [${span.join(', ')}], but the manifold covers [${limits.join(', ')}].`,
    'Keep within that.',
  );
}

/** @param array where it is a line or planar, and in the far field */
function smoothingOf(elements: number, array: Lattice | undefined, request: SearchRequest): Smoothing | undefined {
  const { method, settings, coherent } = request;
  const { subarray: given, sources } = settings;
  if (given !== undefined && !array) throw needsLattice(['subarray'], 'is set, but smoothing', request);
  if (method === 'ml-directions' && sources === 'auto') {
    throw badSetting(['sources'], 'is auto, but ml-directions does not count them.', 'Give it a number.');
  }
  const smooths = array && (given !== undefined || (coherent && method !== 'ml-directions'));
  const smoothing = smooths
    ? { array: { rows: array.rows, columns: array.columns }, subarray: subarrayOf(array, given) }
    : undefined;
  const size = smoothing ? smoothing.subarray.rows * smoothing.subarray.columns : elements;
  if (sources !== 'auto' && sources >= size) {
    const problem = `is ${sources}, but ${smoothing ? 'a subarray' : 'an array'} of ${size} elements resolves at most ${size - 1}.`;
    throw badSetting(['sources'], problem, size < elements ? 'Lower it, or raise subarray.' : 'Lower it.');
  }
  return smoothing;
}

function subarrayOf(array: Lattice, given: DirectionSettings['subarray']): Lattice {
  if (given === undefined) return { rows: defaultSubarray(array.rows), columns: defaultSubarray(array.columns) };
  const [rows, columns] = typeof given === 'number' ? [1, given] : given;
  const fits = (side: number, whole: number): boolean => side >= Math.min(2, whole) && side <= whole;
  if (fits(rows, array.rows) && fits(columns, array.columns)) return { rows, columns };
  const [size, cure] =
    array.rows === 1
      ? [`${array.columns} elements`, `Choose from 2 to ${array.columns}.`]
      : [`${array.rows} rows and ${array.columns} columns`, 'Give [rows, columns], each from 2 to that.'];
  throw badSetting(['subarray'], `is ${JSON.stringify(given)}, but the array has ${size}.`, cure);
}

function needsLattice(path: string[], subject: string, { settings, measured }: SearchRequest): Error {
  const given = measured
    ? 'a manifold'
    : settings.distanceRangeM
      ? 'distanceRangeM'
      : `the kind ${settings.geometry?.kind}`;
  const problem = `${subject} needs plane waves on a geometry of kind line or planar, and does not work with ${given}.`;
  return badSetting(path, problem, 'Use music, or ml-directions for coherent paths.');
}

/** Refuses the methods without a scan, where the line's fast case does not apply. */
function requireScan(request: SearchRequest, lattice: Lattice | undefined, region: Region): void {
  const { method, settings } = request;
  if (method !== 'esprit' && method !== 'root-music') return;
  if (!lattice && method === 'esprit') throw needsLattice(['geometry'], 'does not suit the method: esprit', request);
  if (!lattice || method === 'root-music' || lattice.rows === 1 || lattice.columns === 1) {
    const problem = `does not suit ${method}, which needs a line along x with its elevation fixed and azimuths within ±90°`;
    throw badSetting(['geometry'], `${problem}${method === 'esprit' ? ', or a planar array' : ''}.`, 'Use music.');
  }
  if (freeCoordinates(region).length < 2) {
    const key = isFixed(region.azimuthDeg) ? 'rangeDeg' : 'elevationRangeDeg';
    throw badSetting(
      [key],
      'fixes an angle, but esprit on a planar array finds both.',
      'Give it a span, or use music.',
    );
  }
  const most = lattice.rows * lattice.columns - Math.max(lattice.rows, lattice.columns);
  if (settings.sources !== 'auto' && settings.sources > most) {
    throw badSetting(
      ['sources'],
      `is ${settings.sources}, but esprit resolves at most ${most} on this array.`,
      'Lower it.',
    );
  }
}
