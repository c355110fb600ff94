/** An estimator's inputs as a file, for programs in other languages. */
import { toJsonText } from '../../../core/json.js';
import type { Snapshot } from '../../../db/snapshot.js';
import { writeMat } from '../../../formats/writers/mat.js';
import { writeNpz } from '../../../formats/writers/npz.js';
import { arrayOutput, claimName, inBlocks, jsonOutput, type Output } from '../../../formats/writers/output.js';
import type { Fields } from '../../metrics/metric.js';
import type { Dataset } from '../../procedures/procedure.js';
import type { EstimatorInput } from './input-sources.js';
import { Replay, type EstimatorRequest, type ReplayedRun, type ReplayOptions } from './replay.js';

export type ArrayFormat = 'npz' | 'mat';

/** A run as an outside estimator gets it. */
export interface Question {
  readonly run: ReplayedRun;
  readonly dataset: Dataset;
  readonly settings: Fields;
}

/** @param extra settings that only the outside estimator knows */
export function* questionsOf(
  replay: Replay,
  inputsByPoint: readonly EstimatorInput[],
  extra: Fields = {},
): Generator<Question> {
  for (const run of replay.runs()) {
    const { entry, datasetOf } = inputsByPoint[run.point];
    const dataset = datasetOf(run);
    yield { run, dataset, settings: { ...dataset.settings, ...entry?.settings, ...extra } };
  }
}

/** `runs` lists the ids. Each has `run7_settings` as JSON, and its inputs, such as `run7_snapshots`. */
export function writeQuestions(questions: Iterable<Question>, format: ArrayFormat): Iterable<Uint8Array> {
  return inBlocks((format === 'mat' ? writeMat : writeNpz)(arraysOf(questions)));
}

function* arraysOf(questions: Iterable<Question>): Generator<Output> {
  const places: Record<'runs' | 'points' | 'trials', number[]> = { runs: [], points: [], trials: [] };
  for (const { run, dataset, settings } of questions) {
    if (dataset.failure) continue;
    places.runs.push(run.id);
    places.points.push(run.point);
    places.trials.push(run.trial);
    const taken = new Set(['settings']);
    yield jsonOutput(`run${run.id}_settings`, toJsonText(settings));
    for (const [name, array] of Object.entries(dataset.inputs)) {
      if (array) yield arrayOutput(`run${run.id}_${claimName(name, taken)}`, array);
    }
  }
  for (const [name, values] of Object.entries(places)) {
    yield { name, type: 'int32', itemShape: [values.length], items: () => [Int32Array.from(values)] };
  }
}

/** The file that `export --inputs` writes. */
export async function inputChunks(
  snapshot: Snapshot,
  request: EstimatorRequest,
  format: ArrayFormat,
  options: ReplayOptions,
): Promise<Iterable<Uint8Array>> {
  const replay = await Replay.open(snapshot, options);
  return writeQuestions(questionsOf(replay, await replay.inputsByPoint(request)), format);
}
