/** An array that is known by its measured response, at the points of a grid and interpolated between them. */
import {
  complexArray,
  range,
  slices,
  stack,
  type ComplexMatrix,
  type ComplexVector,
  type RealArray,
} from '../../../core/arrays.js';
import { addScaled, energy, rescale } from '../../../core/elementwise.js';
import { sha256Hex } from '../../../core/hash.js';
import { transpose } from '../../../core/linalg/matrix.js';
import { RecentValues } from '../../../core/memo.js';
import { bytesOf } from '../../../core/samples.js';
import { badInput } from '../../inputs.js';
import { inPhaseWith, type ArrayModel } from './array-model.js';
import { azimuthNear, isFullTurn, type Place, type Region } from './region.js';

export const manifoldInputs = {
  manifold: { summary: 'the measured response, in place of a geometry', axes: ['elements', 'points'], optional: true },
  manifoldAzimuthsDeg: { summary: 'the azimuth of each of its points', axes: ['points'], real: true, optional: true },
  manifoldElevationsDeg: { summary: 'and the elevation; 0 by default', axes: ['points'], real: true, optional: true },
} as const;

export interface Manifold {
  readonly manifold?: ComplexMatrix;
  readonly manifoldAzimuthsDeg?: RealArray;
  readonly manifoldElevationsDeg?: RealArray;
}

/** The measured angles along one axis, ascending, each with its index in the grid. */
type Nodes = readonly { readonly angleDeg: number; readonly index: number }[];

/** Angles that agree to so many decimals are one angle, as after a trip through single precision. */
const DECIMALS = 4;
/** A grid must have a few points a beam to be interpolated at all, so its step tells the beamwidth. */
const POINTS_PER_BEAM = 4;
const MAX_BEAMWIDTH_DEG = 20;

const models = new RecentValues<string, ArrayModel>(2);

/** Every run of a campaign brings the same manifold, and so shares one model and its tables. */
export function measuredModel({
  manifold,
  manifoldAzimuthsDeg,
  manifoldElevationsDeg,
}: Manifold): ArrayModel | undefined {
  if (!manifold) return undefined;
  if (!manifoldAzimuthsDeg)
    throw badInput('manifoldAzimuthsDeg', 'is missing.', 'Give one for each column of manifold.');
  const angles = [manifoldAzimuthsDeg.data, manifoldElevationsDeg?.data ?? new Float64Array(manifold.shape[1])];
  const key = [manifold.data, ...angles].map((values) => sha256Hex(bytesOf(values))).join();
  return models.get(key, () => interpolatedModel(manifold, angles));
}

function interpolatedModel(manifold: ComplexMatrix, anglesByAxis: readonly Float64Array[]): ArrayModel {
  const [elements, points] = manifold.shape;
  const [azimuthsDeg, elevationsDeg] = anglesByAxis.map((angles) =>
    Array.from(angles, (angleDeg) => 0 + Number(angleDeg.toFixed(DECIMALS))),
  );
  const [across, up] = [azimuthsDeg, elevationsDeg].map((angles) => [...new Set(angles)].sort((a, b) => a - b));
  requireAngles(across, up);
  const table = arrange(
    manifold,
    range(points).map((point) => [up.indexOf(elevationsDeg[point]), across.indexOf(azimuthsDeg[point])]),
    across,
    up,
  );

  const widestGapDeg = Math.max(0, ...gapsOf(across));
  const [first, last] = [across[0], across[across.length - 1]];
  const view: Region = {
    azimuthDeg: [first, first + 360 - last <= widestGapDeg + 10 ** -DECIMALS ? first + 360 : last],
    elevationDeg: [up[0], up[up.length - 1]],
    inverseRange: [0, 0],
  };
  const [azimuthNodes, elevationNodes] = [
    isFullTurn(view.azimuthDeg) ? nodesAllRound(across) : nodesOf(across),
    nodesOf(up),
  ];
  const medianGapDeg = (angles: readonly number[]): number =>
    gapsOf(angles)
      .sort((a, b) => a - b)
      .at((angles.length - 1) >> 1) ?? Infinity;
  const beamwidthDeg = Math.min(MAX_BEAMWIDTH_DEG, POINTS_PER_BEAM * Math.min(medianGapDeg(across), medianGapDeg(up)));
  // A scan comes back to each azimuth at every elevation.
  const cuts = range(up.length).map(() => new RecentValues<number, ComplexVector>(4096));
  const respond = (place: Place): ComplexVector => {
    const azimuthDeg = azimuthNear(view.azimuthDeg, place.azimuthDeg);
    return interpolate(elevationNodes, place.elevationDeg, (row) =>
      cuts[row].get(azimuthDeg, () => interpolate(azimuthNodes, azimuthDeg, (column) => table[row][column])),
    );
  };
  return {
    elements,
    responses: (places) => (places.length > 0 ? stack(places.map(respond)) : complexArray([0, elements])),
    resolution: { azimuthDeg: beamwidthDeg, elevationDeg: beamwidthDeg, inverseRange: 1 },
    view,
    limits: view,
  };
}

function requireAngles(across: readonly number[], up: readonly number[]): void {
  if (across.length * up.length < 2) throw badInput('manifold', 'has one direction only.', 'Measure a grid of them.');
  if (across[across.length - 1] - across[0] > 360) {
    throw badInput('manifoldAzimuthsDeg', 'spans more than one turn.', 'Give degrees, within 360 of each other.');
  }
  if (up.some((angleDeg) => Math.abs(angleDeg) > 90)) {
    throw badInput('manifoldElevationsDeg', 'goes beyond ±90.', 'Give degrees from the horizon.');
  }
}

/** The columns at unit norm, by elevation and azimuth. */
function arrange(
  manifold: ComplexMatrix,
  cells: readonly number[][],
  across: readonly number[],
  up: readonly number[],
): ComplexVector[][] {
  const refuse = (problem: string): Error =>
    badInput('manifold', `is not a full grid: ${problem}.`, 'It needs each azimuth once at each elevation.');
  if (across.length * up.length !== cells.length) {
    throw refuse(`it has ${cells.length} points at ${across.length} azimuths and ${up.length} elevations`);
  }
  const table = up.map(() => new Array<ComplexVector>(across.length));
  slices(transpose(manifold)).forEach((response, point) => {
    const [row, column] = cells[point];
    const where = `(${across[column]}°, ${up[row]}°)`;
    if (column in table[row]) throw refuse(`it has ${where} twice`);
    if (energy(response) === 0)
      throw badInput('manifold', `is all zero at ${where}.`, 'Leave out that azimuth or elevation.');
    table[row][column] = rescale(response, 1 / Math.sqrt(energy(response)));
  });
  return table;
}

function gapsOf(angles: readonly number[]): number[] {
  return angles.slice(1).map((angleDeg, index) => angleDeg - angles[index]);
}

function nodesOf(angles: readonly number[]): Nodes {
  return angles.map((angleDeg, index) => ({ angleDeg, index }));
}

/** Continued by a turn to either side. */
function nodesAllRound(angles: readonly number[]): Nodes {
  const turn = nodesOf(angles).filter(({ angleDeg }) => angleDeg < angles[0] + 360);
  return [-360, 0, 360].flatMap((shiftDeg) =>
    turn.map(({ angleDeg, index }) => ({ angleDeg: angleDeg + shiftDeg, index })),
  );
}

/**
 * Blends the parabolas through the three nodes on either side, which gives a curve without corners. Each measurement
 * has a common phase of its own, so each is first turned to that of its neighbour.
 */
function interpolate(nodes: Nodes, angleDeg: number, responseOf: (index: number) => ComplexVector): ComplexVector {
  if (nodes.length === 1) return responseOf(nodes[0].index);
  const above = nodes.findIndex((node, index) => index > 0 && (node.angleDeg > angleDeg || index === nodes.length - 1));
  const first = Math.max(above - 2, 0);
  const near = nodes.slice(first, above + 2);
  const angles = near.map((node) => node.angleDeg);
  const share = (angleDeg - angles[1]) / (angles[2] - angles[1]);
  const [left, right] = [
    [...lagrange(angles.slice(0, 3), angleDeg), 0],
    [0, ...lagrange(angles.slice(1), angleDeg)],
  ];
  const weights = near.length < 4 ? left : left.map((weight, node) => weight + share * (right[node] - weight));

  let previous = responseOf(near[0].index);
  const sum = complexArray(previous.shape);
  near.forEach(({ index }, node) => {
    previous = inPhaseWith(previous, responseOf(index));
    addScaled(sum, previous, weights[node]);
  });
  return rescale(sum, 1 / Math.sqrt(energy(sum)));
}

function lagrange(nodes: readonly number[], x: number): number[] {
  return nodes.map((own) =>
    nodes.reduce((weight, other) => (other === own ? weight : (weight * (x - other)) / (own - other)), 1),
  );
}
