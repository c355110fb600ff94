import { z } from 'zod';
import { range } from '../../core/arrays.js';
import type { KeyPath } from '../../core/errors.js';
import { elementCount, type Geometry } from '../../core/antennas/geometry.js';
import { badSetting } from '../../core/validation.js';

/** A device's antenna elements, and the ports that they are cabled to. */
export interface Antennas {
  readonly geometry: Geometry;
  /** The element on each port. Without it, port m has element m. */
  readonly wiring?: readonly number[];
}

export const SINGLE_ANTENNA: Geometry = { kind: 'free', positionsM: [[0, 0, 0]] };

export const wiringSchema = z
  .array(z.int().min(0))
  .describe('The element on each port, if the cables are not in order');

export function elementsByPort({ geometry, wiring }: Antennas): readonly number[] {
  return wiring ?? range(elementCount(geometry));
}

/** The wiring of a surface whose codes are sent as it reads from the front. Its elements count from the bottom. */
export function topRowFirst({ rows, columns }: { readonly rows: number; readonly columns: number }): number[] {
  return range(rows * columns).map((port) => (rows - 1 - Math.floor(port / columns)) * columns + (port % columns));
}

/** Refuses a wiring that does not name every element exactly once. */
export function checkWiring({ geometry, wiring }: Antennas, path: KeyPath): void {
  if (!wiring) return;
  const elements = elementCount(geometry);
  const cure = `List the element on each port: every number from 0 to ${elements - 1}, once.`;
  const seen = new Set<number>();
  for (const element of wiring) {
    if (element >= elements) throw badSetting(path, `names element ${element}, which the array lacks.`, cure);
    if (seen.has(element)) throw badSetting(path, `repeats element ${element}.`, cure);
    seen.add(element);
  }
  const gap = range(elements).find((element) => !seen.has(element));
  if (gap !== undefined) throw badSetting(path, `leaves out element ${gap}.`, cure);
}
