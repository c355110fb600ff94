/** The estimates that are to be added to a campaign: those of beamrig's estimators, or of a user's program. */
import type { Warn } from '../../../core/errors.js';
import type { Fields } from '../../metrics/metric.js';
import { arrangingSettings } from '../recordings/reading-settings.js';
import { estimate } from '../../procedures/estimating.js';
import type { LabelledEstimate } from '../../campaigns/running/scoring.js';
import { answersByRun, estimateOf } from './answers.js';
import type { EstimatorInput } from './input-sources.js';
import { questionsOf, type ArrayFormat, type Question } from './inputs.js';
import { askProgram } from './program.js';
import type { EstimatorRequest, Replay, ReplayedRun } from './replay.js';

/** A program may take seconds to start, so it gets many runs at a time. */
const MAX_BATCH_RUNS = 1000;
const MAX_BATCH_BYTES = 128 << 20;

export interface Round {
  readonly run: ReplayedRun;
  readonly labelledEstimates: readonly LabelledEstimate[];
}

export async function* estimatorRounds(
  replay: Replay,
  requests: readonly (EstimatorRequest & { readonly label: string })[],
  warn: Warn,
): AsyncGenerator<Round> {
  const estimators: { label: string; inputsByPoint: EstimatorInput[] }[] = [];
  for (const request of requests)
    estimators.push({ label: request.label, inputsByPoint: await replay.inputsByPoint(request) });
  for (const run of replay.runs()) {
    const context = { catalog: replay.parts.estimators, warn, truth: run.truth.simulated ? run.truth.values : {} };
    const labelledEstimates: LabelledEstimate[] = [];
    for (const { label, inputsByPoint } of estimators) {
      const { entry, datasetOf } = inputsByPoint[run.point];
      if (!entry) continue;
      const dataset = datasetOf(run);
      const reference = { ...run.truth.values, ...dataset.references };
      labelledEstimates.push({ label, estimate: await estimate({ ...entry, label }, dataset, context), reference });
    }
    yield { run, labelledEstimates };
  }
}

export interface Program {
  readonly label: string;
  readonly words: readonly string[];
  /** The estimator whose inputs it takes. */
  readonly inputs?: string;
  readonly settings: Fields;
  readonly format: ArrayFormat;
}

export async function* programRounds(replay: Replay, program: Program, signal?: AbortSignal): AsyncGenerator<Round> {
  const { label, words, inputs, format } = program;
  const entries = Object.entries(program.settings);
  const arranges = ([key]: [string, unknown]): boolean =>
    inputs !== undefined && (key === 'data' || key in arrangingSettings.shape);
  const inputsByPoint = await replay.inputsByPoint({
    name: inputs,
    settings: Object.fromEntries(entries.filter(arranges)),
  });
  const own = Object.fromEntries(entries.filter((entry) => !arranges(entry)));
  for (const batch of inBatches(questionsOf(replay, inputsByPoint, own))) {
    const answers = answersByRun((await askProgram(words, batch, format, signal)).arrays);
    for (const { run, dataset } of batch) {
      const reference = { ...run.truth.values, ...dataset.references };
      const answer = dataset.failure ? { error: dataset.failure.message } : estimateOf(answers.get(run.id), reference);
      yield { run, labelledEstimates: [{ label, estimate: answer, reference }] };
    }
  }
}

function* inBatches(questions: Iterable<Question>): Generator<Question[]> {
  let batch: Question[] = [];
  let bytes = 0;
  for (const question of questions) {
    batch.push(question);
    for (const array of Object.values(question.dataset.inputs)) bytes += array?.data.byteLength ?? 0;
    if (batch.length < MAX_BATCH_RUNS && bytes < MAX_BATCH_BYTES) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
