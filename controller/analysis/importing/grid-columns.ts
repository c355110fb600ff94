/** From an array over a grid of settings to one column for each quantity. */
import { formatShape, range, sizeOf, valueAt, type NumericArray, type Shape } from '../../../core/arrays.js';
import { suggestName } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import type { Column, Sweep } from './columns.js';

type Arrays = Readonly<Record<string, NumericArray>>;

/** The index along each axis of the value at a row-major position. */
function indicesOf(position: number, shape: Shape): number[] {
  return shape.map((length, axis) => Math.floor(position / sizeOf(shape.slice(axis + 1))) % length);
}

/**
 * @param axes for each leading axis, the array of its values, or any other name to number them from 0. Further axes
 * give a column each, counted from 1 as ports are: `s` of [frequencies, 2, 2] gives s11, s12, s21 and s22.
 */
export function gridSweep(arrays: Arrays, variable: string | undefined, axes: readonly string[]): Sweep {
  const others = Object.keys(arrays).filter((name) => !axes.includes(name));
  const name = variable ?? (others.length === 1 ? others[0] : undefined);
  if (name === undefined || !others.includes(name)) {
    throw badSetting(['variable'], 'must name the array that was measured.', suggestName(name ?? '', others));
  }
  const array = arrays[name];
  const shape = withoutIdleAxes(array.shape, Object.hasOwn(arrays, axes[0]) ? arrays[axes[0]] : undefined);
  const [grid, rest] = [shape.slice(0, axes.length), shape.slice(axes.length)];
  const rows = range(sizeOf(grid));

  const set = axes.map((axis, index): Column => {
    const values = Object.hasOwn(arrays, axis) ? arrays[axis].data : range(grid[index] ?? 0);
    if (values.length !== grid[index]) {
      const problem = `is "${axis}", which does not fit axis ${index} of "${name}", ${formatShape(shape)}.`;
      throw badSetting(['axes', index], problem, 'Name arrays of those lengths, in that order.');
    }
    const stride = sizeOf(grid.slice(index + 1));
    return { name: axis, kind: 'number', cells: rows.map((row) => values[Math.floor(row / stride) % values.length]) };
  });
  const measured = range(sizeOf(rest)).map((position): Column => {
    const counted = indicesOf(position, rest).map((index) => index + 1);
    const title = name + counted.join(rest.some((length) => length > 9) ? '_' : '');
    const indices = rows.map((row) => row * sizeOf(rest) + position);
    if (array.kind === 'real') return { name: title, kind: 'number', cells: indices.map((i) => array.data[i]) };
    return { name: title, kind: 'complex', cells: indices.map((i) => valueAt(array, i)) };
  });
  const placeOf = (row: number): string => `${name}${formatShape(indicesOf(row, grid))}`;
  return { columns: [...set, ...measured], placeOf, setColumns: axes.length };
}

/** MATLAB users often keep a first axis of length 1. */
function withoutIdleAxes(shape: Shape, firstAxis?: NumericArray): Shape {
  return shape.length > 1 && shape[0] === 1 && firstAxis?.data.length !== 1 ? shape.slice(1) : shape;
}
