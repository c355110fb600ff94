/** From a run's logged captures to what one estimator is given. */
import { z } from 'zod';
import type { NumericArray } from '../../../core/arrays.js';
import { InputError, type Warn } from '../../../core/errors.js';
import { byIdentity } from '../../../core/memo.js';
import { decodeSamples } from '../../../core/samples.js';
import { validateBoth } from '../../../core/validation.js';
import { IMPORT, type ImportSetup } from '../importing/imported.js';
import type { Parts } from '../../rig/parts.js';
import { offerOf, planEstimator } from '../../campaigns/planning/estimators.js';
import type { EstimatorEntry } from '../../procedures/estimator-entry.js';
import type { Capture, Dataset, Procedure } from '../../procedures/procedure.js';
import { arrangeInputs } from '../recordings/arrange.js';
import { arrangingSettings } from '../recordings/reading-settings.js';
import { assembleRun, type Truth } from '../../campaigns/running/scoring.js';

export interface RunData {
  readonly captures: readonly Capture[];
  readonly setup: object;
  readonly truth: Truth;
}

/** One estimator at one sweep point. */
export interface EstimatorInput {
  /** Absent for a program that takes all that was assembled. */
  readonly entry?: EstimatorEntry;
  readonly datasetOf: (run: RunData) => Dataset;
}

export type InputSource = (entry: EstimatorEntry | undefined, setup: object) => Promise<EstimatorInput>;

export function procedureInputSource(procedure: Procedure, parts: Parts): InputSource {
  const datasetsOf = byIdentity((run: RunData) => assembleRun(procedure, run.captures, run.setup, run.truth));
  return async (entry, setup) => {
    if (!entry) return { datasetOf: (run) => datasetsOf(run)() };
    const planned = await planEstimator(entry, offerOf(procedure, setup), parts.estimators);
    return {
      entry: planned,
      datasetOf(run) {
        if (planned.oracles.length === 0 || run.truth.simulated) return datasetsOf(run)(planned.data);
        const problem = `"${entry.label}" needs the true ${planned.oracles.join(' and ')}, which only the twin's scene knows.`;
        throw new InputError({ code: 'NO_ORACLE', problem, cure: 'Choose another estimator for this campaign.' });
      },
    };
  };
}

/** An imported run's captures are the arrays of its file, so they are arranged as `estimate` arranges those. */
export function importedInputSource(parts: Parts, warn: Warn): InputSource {
  return async (entry, setup) => {
    const { settings: known, ...arranging } = setup as ImportSetup;
    const asRecorded = ({ captures }: RunData): Dataset & { inputs: Record<string, NumericArray> } => ({
      inputs: Object.fromEntries(captures.map((capture) => [capture.tag, decodeSamples(capture)])),
      settings: { ...captures[0].state[IMPORT]?.receiver, ...known },
    });
    if (!entry) return { datasetOf: asRecorded };

    const estimator = await parts.estimators.load(entry.use);
    const anyOfItsOwn = Object.keys(estimator.settings.shape).map((key) => [key, z.unknown().optional()] as const);
    const given = { ...arranging, ...entry.settings };
    const [reading, settings] = validateBoth(arrangingSettings, z.object(Object.fromEntries(anyOfItsOwn)), given, []);
    return {
      entry: { ...entry, settings },
      datasetOf(run) {
        const recorded = asRecorded(run);
        return { ...recorded, inputs: arrangeInputs(estimator.inputs, recorded.inputs, reading, warn).inputs };
      },
    };
  };
}
