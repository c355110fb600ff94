/** A measured response that an experiment names, for its estimators to use in place of the geometry. */
import { z } from 'zod';
import { realArray, type ComplexMatrix, type NamedArrays } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import { badSetting } from '../../../core/validation.js';
import { manifoldInputs, measuredModel, type Manifold } from '../../../estimators/angles/arrays/manifold.js';
import { checkInputs } from '../../../estimators/inputs.js';
import type { Preparation } from '../procedure.js';

/** Over this share of the carrier, a source at 45° seems to move by a quarter of a degree. */
const MAX_CARRIER_SHIFT = 0.005;

export const manifoldSetting = z
  .string()
  .optional()
  .describe("A file of the array's measured response, relative to the experiment, which replaces its geometry");

/** As plain data, since a setup is logged. */
export interface StoredManifold {
  readonly responses: ComplexMatrix;
  readonly azimuthsDeg: readonly number[];
  readonly elevationsDeg: readonly number[];
}

export async function readManifold(
  { settings: { manifold: file }, readArrays, carrierHz }: Preparation<{ manifold?: string }>,
  elements: number,
): Promise<StoredManifold | undefined> {
  if (file === undefined) return undefined;
  const path = ['settings', 'manifold'];
  const arrays = await readArrays(file, path);
  let inputs: Manifold;
  try {
    inputs = checkInputs(manifoldInputs, arrays);
    measuredModel(inputs);
  } catch (error) {
    throw error instanceof InputError ? new InputError({ ...error, path }) : error;
  }
  const { manifold, manifoldAzimuthsDeg, manifoldElevationsDeg } = inputs;
  if (manifold?.shape[0] !== elements || !manifoldAzimuthsDeg) {
    const found = manifold ? `a manifold of ${manifold.shape[0]} elements` : 'no array "manifold"';
    throw badSetting(path, `names ${file}, which has ${found}.`, `It must be [${elements}, points] for this array.`);
  }
  const measuredHz = arrays.carrierHz?.data[0] ?? carrierHz;
  if (Math.abs(measuredHz / carrierHz - 1) > MAX_CARRIER_SHIFT) {
    throw badSetting(path, `names ${file}, which was measured at ${measuredHz} Hz.`, `Measure it at ${carrierHz} Hz.`);
  }
  const azimuthsDeg = [...manifoldAzimuthsDeg.data];
  return {
    responses: manifold,
    azimuthsDeg,
    elevationsDeg: [...(manifoldElevationsDeg?.data ?? azimuthsDeg.map(() => 0))],
  };
}

export function inputsOfManifold({ responses, azimuthsDeg, elevationsDeg }: StoredManifold): NamedArrays {
  const [manifoldAzimuthsDeg, manifoldElevationsDeg] = [azimuthsDeg, elevationsDeg].map((angles) =>
    realArray([angles.length], Float64Array.from(angles)),
  );
  return { manifold: responses, manifoldAzimuthsDeg, manifoldElevationsDeg };
}
