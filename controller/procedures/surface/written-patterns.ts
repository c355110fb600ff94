/** The ways in which an experiment writes a surface's pattern. */
import { z } from 'zod';
import { range, type NamedArrays } from '../../../core/arrays.js';
import type { KeyPath } from '../../../core/errors.js';
import { angleSetting } from '../../../core/antennas/geometry.js';
import { badSetting } from '../../../core/validation.js';
import { uniformPattern, type Pattern, type SurfaceSpec } from '../../../drivers/roles/surface.js';
import { designSetting } from '../design-frequency.js';
import { beamMaker, type Illuminated } from './beams.js';

const angleDeg = angleSetting.default(0);
const code = z.int().min(0);

export const beamSchema = z.strictObject({ azimuthDeg: angleDeg, elevationDeg: angleDeg, designHz: designSetting });

export const patternSchema = z
  .strictObject({
    all: z.union([code, z.literal('absorbing')]).optional(),
    hex: z
      .string()
      .regex(/^(0x)?[0-9a-f]+$/i, 'Write hexadecimal digits, in quotes.')
      .optional(),
    codes: z.array(z.array(code)).optional(),
    beam: beamSchema.extend({ rangeM: z.number().positive().optional() }).optional(),
  })
  .refine((written) => Object.keys(written).length === 1, 'Give one of all, hex, codes and beam.');

export function resolvePattern(written: z.output<typeof patternSchema>, lit: Illuminated, path: KeyPath): Pattern {
  const { spec } = lit;
  const { all = 0, hex, codes, beam } = written;
  if (beam) return beamMaker({ ...lit, carrierHz: beam.designHz ?? lit.carrierHz })(beam);
  if (hex !== undefined) return fromHex(hex, spec, [...path, 'hex']);
  const pattern = codes
    ? fromRows(codes, spec, [...path, 'codes'])
    : uniformPattern(spec, all === 'absorbing' ? spec.states.length : all);
  const count = spec.states.length + Number(spec.absorbing);
  if (pattern.every((each) => each < count)) return pattern;
  const problem = all === 'absorbing' ? 'absorbs, which this surface cannot.' : 'holds a code that this surface lacks.';
  throw badSetting(path, problem, `Its codes are 0 to ${count - 1}.`);
}

/** The rows of codes, the top one first, in a table that has a line for each element. */
export function rowsOfTable({ data: table }: NamedArrays, path: KeyPath): number[][] {
  const cure = 'Write it with: beamrig plot CAMPAIGN --kind state --out FILE.csv';
  if (table?.kind !== 'real' || !(table.shape[1] >= 3)) {
    throw badSetting(path, 'names a file that is no table of Column, Row and State.', cure);
  }
  const lines = range(table.shape[0]).map((line) => table.data.subarray(line * table.shape[1]));
  const cells = new Map(lines.map(([column, row, state]) => [`${row} ${column}`, state]));
  const [columns, rows] = [0, 1].map((at) => new Set(lines.map((line) => line[at])).size);
  return range(rows).map((fromTop) =>
    range(columns).map((column) => {
      const row = rows - 1 - fromTop;
      const found = code.safeParse(cells.get(`${row} ${column}`));
      if (found.success) return found.data;
      throw badSetting(path, `names a file with no code for row ${row} and column ${column}.`, cure);
    }),
  );
}

/** Rows are written as they look from the front, the top one first; elements count from the bottom. */
function fromRows(rows: readonly (readonly number[])[], { geometry }: SurfaceSpec, path: KeyPath): Pattern {
  if (rows.length === geometry.rows && rows.every(({ length }) => length === geometry.columns))
    return rows.reduceRight<number[]>((codes, row) => codes.concat(row), []);
  throw badSetting(path, 'does not fit the surface.', `Give ${geometry.rows} rows of ${geometry.columns} codes.`);
}

function fromHex(hex: string, spec: SurfaceSpec, path: KeyPath): Pattern {
  const { rows, columns } = spec.geometry;
  const digits = hex.replace(/^0x/i, '');
  const needed = Math.ceil((rows * columns * spec.bits) / 4);
  if (digits.length !== needed) {
    throw badSetting(
      path,
      `has ${digits.length} digits.`,
      `${rows * columns} elements of ${spec.bits} bits take ${needed}.`,
    );
  }
  const bits = BigInt(`0x${digits}`)
    .toString(2)
    .padStart(4 * needed, '0');
  const codeAt = (place: number): number => parseInt(bits.slice(place * spec.bits, (place + 1) * spec.bits), 2);
  return fromRows(
    range(rows).map((row) => range(columns).map((column) => codeAt(row * columns + column))),
    spec,
    path,
  );
}
