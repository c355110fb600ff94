import type { z } from 'zod';
import { range, type NamedArrays } from '../../../core/arrays.js';
import { conjugate } from '../../../core/elementwise.js';
import { InputError, type Warn, type Warning } from '../../../core/errors.js';
import { validate } from '../../../core/validation.js';
import { estimators } from '../../../estimators/catalog.js';
import type { Estimator, Outcome } from '../../../estimators/estimator.js';
import type { InputSpecs } from '../../../estimators/inputs.js';
import type { EstimatorResults } from '../../../estimators/results.js';
import { readArrays } from '../../../formats/read.js';
import { inBlocks, onWholeFile } from './file-estimator.js';
import { readingSettings } from './reading-settings.js';

export interface FileOutcome<Result extends object = object> extends Outcome<Result> {
  /** Snapshots left out because they hold a NaN. */
  readonly droppedSnapshots: number;
  readonly timing?: { readonly medianMs: number };
}

export interface EstimateFileOptions {
  /** Runs the estimator this many times more, and reports the median time. Reading the file is left out. */
  readonly timedRepeats?: number;
  /** A rig file, whose receiving array gives the geometry and the carrier. */
  readonly rig?: string;
  /** A file with the inputs `manifold`, `manifoldAzimuthsDeg` and perhaps `manifoldElevationsDeg`. */
  readonly manifold?: string;
}

/**
 * Runs an estimator on a recording.
 *
 * @param which a built-in estimator's name, or an estimator of your own
 * @param settings the estimator's own, and the reading settings, such as `variable` and `elementAxis`
 */
export function estimateFile<Name extends keyof EstimatorResults>(
  which: Name,
  path: string,
  settings?: Readonly<Record<string, unknown>>,
  options?: EstimateFileOptions,
): Promise<FileOutcome<EstimatorResults[Name]>>;
export function estimateFile<Result extends object = object>(
  which: string | Estimator<InputSpecs, z.ZodObject, Result>,
  path: string,
  settings?: Readonly<Record<string, unknown>>,
  options?: EstimateFileOptions,
): Promise<FileOutcome<Result>>;
export async function estimateFile(
  which: string | Estimator,
  path: string,
  settings: Readonly<Record<string, unknown>> = {},
  { timedRepeats = 0, rig, manifold }: EstimateFileOptions = {},
): Promise<FileOutcome> {
  const estimator = typeof which === 'string' ? await estimators.load(which) : which;
  // Checked as one, so that a misspelt key is compared with both kinds, and before a large file is read.
  const reading = readingSettings.parse(validate(estimator.settings.safeExtend(readingSettings.shape), settings));
  const own = Object.fromEntries(
    Object.entries(settings).filter(([key]) => !Object.hasOwn(readingSettings.shape, key)),
  );

  // Timing leaves the reading out, so it needs the file in memory.
  const streamed = timedRepeats > 0 ? undefined : await inBlocks(estimator, path, reading);
  const estimate = streamed ?? (await onWholeFile(estimator, path, reading));
  const warnings: Warning[] = [];
  const warn: Warn = (code, message) => warnings.push({ code, message });
  const measured = manifold === undefined ? {} : await readManifold(manifold, estimator, reading.conjugate);
  // With the rig come all the catalogs.
  const fromRig =
    rig === undefined ? {} : await (await import('./rig-geometry.js')).settingsFromRig(rig, estimator, own, warn);

  const run = (): FileOutcome => estimate(measured, { ...own, ...fromRig });
  const outcome = run();
  return {
    ...outcome,
    warnings: [...warnings, ...outcome.warnings],
    ...(timedRepeats > 0 && { timing: { medianMs: medianMs(run, timedRepeats) } }),
  };
}

async function readManifold(path: string, { inputs }: Estimator, conjugated: boolean): Promise<NamedArrays> {
  const { manifold, manifoldAzimuthsDeg, manifoldElevationsDeg } = (await readArrays(path)).arrays as NamedArrays;
  if (!manifold || !('manifold' in inputs)) {
    const problem = manifold ? 'This estimator takes no manifold.' : `${path} has no array "manifold".`;
    throw new InputError({
      code: 'BAD_INPUT',
      problem,
      cure: 'Give music, capon, bartlett, ml-directions or issac a measured response.',
    });
  }
  return {
    manifold: conjugated && manifold.kind === 'complex' ? conjugate(manifold) : manifold,
    manifoldAzimuthsDeg,
    manifoldElevationsDeg,
  };
}

function medianMs(work: () => unknown, repeats: number): number {
  const times = range(repeats)
    .map(() => {
      const start = performance.now();
      work();
      return performance.now() - start;
    })
    .sort((a, b) => a - b);
  return (times[(repeats - 1) >> 1] + times[repeats >> 1]) / 2;
}
