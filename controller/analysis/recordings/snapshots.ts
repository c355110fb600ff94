import {
  complexArray,
  formatShape,
  permuteAxes,
  range,
  reshape,
  sizeOf,
  toComplex,
  type ComplexMatrix,
} from '../../../core/arrays.js';
import type { Warn } from '../../../core/errors.js';
import { joinColumns, transpose } from '../../../core/linalg/matrix.js';
import { badSetting } from '../../../core/validation.js';
import { badInput } from '../../../estimators/inputs.js';
import type { ArrangingSettings } from './reading-settings.js';
import type { Variable } from './variables.js';

const isVector = ({ array: { shape } }: Variable): boolean => shape.filter((length) => length > 1).length <= 1;

/** The variables as one matrix of [elements, snapshots]. */
export function joinVariables(
  variables: readonly Variable[],
  { join, elementAxis }: ArrangingSettings,
  warn: Warn,
): ComplexMatrix {
  if (join === 'elements') return joinElements(variables, elementAxis, warn);
  const joined = joinSnapshots(variables, elementAxis ?? 0);
  const length = sizeOf(variables[0].array.shape);
  if (join === undefined && variables.length > 1 && length > variables.length && variables.every(isVector)) {
    const problem = `Joined ${variables.length} arrays of ${length} values along the snapshots, as ${formatShape(joined.shape)}.`;
    warn('JOIN_ASSUMED', `${problem} If each is one antenna, set join=elements, and otherwise join=snapshots.`);
  }
  return joined;
}

/** One below another. Each is one element, unless it is a matrix with its elements along `elementAxis`. */
function joinElements(variables: readonly Variable[], elementAxis: number | undefined, warn: Warn): ComplexMatrix {
  const parts = variables.map((variable) => {
    if (elementAxis !== undefined && !isVector(variable)) return toSnapshots(variable, elementAxis);
    return toSnapshots(
      { ...variable, array: reshape(toComplex(variable.array), [1, sizeOf(variable.array.shape)]) },
      0,
    );
  });
  const odd = parts.findIndex(({ shape }) => shape[1] !== parts[0].shape[1]);
  if (odd >= 0) {
    const [first, other] = [0, odd].map((i) => `"${variables[i].name}" has ${parts[i].shape[1]}`);
    const problem = `is "elements", but the arrays differ in their snapshots: ${first} and ${other}.`;
    throw badSetting(['join'], problem, "Set variable to a glob that matches only the antennas' arrays.");
  }
  const matrix = elementAxis === undefined ? variables.find((variable) => !isVector(variable)) : undefined;
  if (matrix) {
    const taken = `"${matrix.name}", ${formatShape(matrix.array.shape)}, is taken for one antenna.`;
    warn('JOIN_ASSUMED', `${taken} If it holds several, set elementAxis.`);
  }
  return transpose(joinColumns(parts.map((part) => transpose(part))));
}

/** Side by side. All axes but `elementAxis` become snapshots. */
function joinSnapshots(variables: readonly Variable[], elementAxis: number): ComplexMatrix {
  const parts = variables.map((variable) => toSnapshots(variable, elementAxis));
  const odd = parts.findIndex(({ shape }) => shape[0] !== parts[0].shape[0]);
  if (odd >= 0) {
    const [first, other] = [0, odd].map((i) => `"${variables[i].name}" has ${parts[i].shape[0]}`);
    const problem = `matches arrays that differ in their elements along axis ${elementAxis}: ${first} and ${other}.`;
    throw badSetting(['variable'], problem, 'Narrow the glob, or check elementAxis.');
  }
  return parts.length === 1 ? parts[0] : joinColumns(parts);
}

function toSnapshots({ name, array }: Variable, elementAxis: number): ComplexMatrix {
  const { shape } = array;
  const found = `has the shape ${formatShape(shape)}.`;
  if (sizeOf(shape) === 0) throw badInput(name, found, 'It needs some elements and some snapshots.');
  if (elementAxis >= shape.length) {
    const cure = shape.length > 0 ? `Its axes count from 0 to ${shape.length - 1}.` : 'Choose an array with variable.';
    throw badSetting(['elementAxis'], `is ${elementAxis}, but "${name}" ${found}`, cure);
  }
  const others = range(shape.length).filter((axis) => axis !== elementAxis);
  const elementsFirst = elementAxis === 0 ? array : permuteAxes(array, [elementAxis, ...others]);
  return reshape(toComplex(elementsFirst), [shape[elementAxis], sizeOf(shape) / shape[elementAxis]]);
}

/** Refuses the input `name` if none of its snapshots is kept, and warns if some are not. @returns how many are not */
export function reportDropped(name: string, count: number, kept: number, warn: Warn): number {
  if (kept === 0) {
    const cure = 'Remove any element that recorded nothing finite, and check elementAxis.';
    throw badInput(name, `has a NaN in each of its ${count} snapshots.`, cure);
  }
  if (kept < count) warn('SNAPSHOTS_DROPPED', `Dropped ${count - kept} of ${count} snapshots because they hold a NaN.`);
  return count - kept;
}

/** The snapshots that have no NaN in any element. */
export function completeSnapshots(snapshots: ComplexMatrix): ComplexMatrix {
  const { shape, data } = snapshots;
  const [elements, count] = shape;
  if (!data.includes(NaN)) return snapshots;

  const incomplete = new Uint8Array(count);
  for (let i = 0; i < data.length; i++) if (Number.isNaN(data[i])) incomplete[(i >> 1) % count] = 1;
  const kept = range(count).filter((snapshot) => !incomplete[snapshot]);
  const result = complexArray([elements, kept.length]);
  for (let element = 0, to = 0; element < elements; element++) {
    for (const snapshot of kept) {
      const from = 2 * (element * count + snapshot);
      result.data[to++] = data[from];
      result.data[to++] = data[from + 1];
    }
  }
  return result;
}
