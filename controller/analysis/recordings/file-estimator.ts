/** The two ways from a file to an estimator: all at once, or block by block. */
import type { z } from 'zod';
import type { ComplexMatrix, NamedArrays } from '../../../core/arrays.js';
import { conjugate } from '../../../core/elementwise.js';
import { InputError, type Warn, type Warning } from '../../../core/errors.js';
import { findNotFinite } from '../../../core/magnitude.js';
import { CHECK_ELEMENT_AXIS, requireElementCount } from '../../../estimators/angles/snapshots.js';
import { blockFormOf } from '../../../estimators/block-form.js';
import { runEstimator, type Estimator, type Outcome } from '../../../estimators/estimator.js';
import { badInput } from '../../../estimators/inputs.js';
import { readArrays, type ArrayFile } from '../../../formats/read.js';
import { StreamedRecording } from '../../../formats/streamed-recording.js';
import { withTablesAsSamples } from '../../../formats/table/samples.js';
import { arrangeInputs } from './arrange.js';
import type { readingSettings } from './reading-settings.js';
import { completeSnapshots, joinVariables, reportDropped } from './snapshots.js';
import { chooseVariables } from './variables.js';

type Reading = z.output<typeof readingSettings>;

/** Runs the estimator on the file, with further inputs. The warnings include the file's. */
export type FileEstimator = (others: NamedArrays, settings: object) => Outcome & { readonly droppedSnapshots: number };

export async function onWholeFile(estimator: Estimator, path: string, reading: Reading): Promise<FileEstimator> {
  const file = withTablesAsSamples(await readArrays(path, reading), path, reading);
  requireArrays(file, path);
  const warnings = [...file.warnings];
  const { inputs, droppedSnapshots } = arrangeInputs(estimator.inputs, file.arrays, reading, warnInto(warnings));
  return (others, settings) => {
    const outcome = runEstimator(estimator, { ...inputs, ...others }, settings);
    return { result: outcome.result, warnings: [...warnings, ...outcome.warnings], droppedSnapshots };
  };
}

/** Undefined unless the recording is long, and both its format and the estimator can work in blocks. */
export async function inBlocks(
  estimator: Estimator,
  path: string,
  reading: Reading,
): Promise<FileEstimator | undefined> {
  const estimateBlocks = blockFormOf(estimator);
  if (!estimateBlocks || reading.join === 'elements') return undefined;
  const recording = await StreamedRecording.open(path, reading);
  if (!recording) return undefined;
  const [main] = Object.keys(estimator.inputs);
  if ((reading.elementAxis ?? 0) === recording.timeAxis) {
    requireElementCount(main, recording.samples, CHECK_ELEMENT_AXIS);
    return undefined;
  }
  await recording.verify();

  return (others, settings) => {
    const warnings: Warning[] = [];
    const warn = warnInto(warnings);
    let droppedSnapshots = 0;
    function* blocks(from: StreamedRecording): Generator<ComplexMatrix> {
      let kept = 0;
      for (const array of from.blocks()) {
        const chosen = chooseVariables([{ name: from.name, array }], estimator.inputs, reading);
        const block = finiteSnapshots(main, joinVariables(chosen, reading, warn));
        kept += block.shape[1];
        if (block.shape[1] > 0) yield reading.conjugate ? conjugate(block) : block;
      }
      droppedSnapshots = reportDropped(main, from.samples, kept, warn);
    }
    const [first] = blocks(recording);
    const streaming: Estimator = { ...estimator, estimate: (...given) => estimateBlocks(blocks(recording), ...given) };
    const { result, warnings: own } = runEstimator(streaming, { [main]: first, ...others }, settings);
    return { result, warnings: [...recording.warnings, ...warnings, ...own], droppedSnapshots };
  };
}

function finiteSnapshots(name: string, snapshots: ComplexMatrix): ComplexMatrix {
  if (findNotFinite(snapshots.data) < 0) return snapshots;
  const complete = completeSnapshots(snapshots);
  const at = findNotFinite(complete.data);
  if (at < 0) return complete;
  throw badInput(name, `holds a value that is not finite: ${complete.data[at]}.`, 'Remove or repair it.');
}

function warnInto(warnings: Warning[]): Warn {
  return (code, message) => warnings.push({ code, message });
}

export function requireArrays({ arrays, warnings }: ArrayFile, path: string): void {
  if (Object.keys(arrays).length > 0) return;
  throw new InputError({
    code: 'NOT_NUMERIC',
    problem: [`${path} holds no numeric array.`, ...warnings.map(({ message }) => message)].join(' '),
    cure: 'Save the samples as a plain array of numbers.',
  });
}
