import { basename, extname } from 'node:path';
import { BeamrigError, InputError, type Warn, type Warning } from '../../../core/errors.js';
import { fromJsonText, toJsonText, type JsonObject } from '../../../core/json.js';
import { version } from '../../../core/package.js';
import { validate } from '../../../core/validation.js';
import { Amendment } from '../../../db/amendment.js';
import { DEFAULT_LOG } from '../../../db/connection.js';
import { ifLogError } from '../../../db/errors.js';
import { Log, type CampaignReference, type CampaignSummary } from '../../../db/log.js';
import { Snapshot } from '../../../db/snapshot.js';
import { IMPORT } from '../importing/imported.js';
import { scoresEstimators, type Fields } from '../../metrics/metric.js';
import type { PlannedMetric } from '../../campaigns/planning/plan.js';
import { labelSchema } from '../../procedures/estimator-entry.js';
import { makeCheckpoint } from '../../../core/checkpoint.js';
import { estimateRecord, scoreOne, unmetNeed } from '../../campaigns/running/scoring.js';
import { estimatorRounds, programRounds, type Round } from './estimators.js';
import type { ArrayFormat } from './inputs.js';
import { splitCommand } from '../../../core/command-line.js';
import { Replay } from './replay.js';

const METRICS_OF_IMPORTS = ['angleErrorDeg', 'anglesFound'];
const MAX_RUNS_LISTED = 12;

export interface ReestimateOptions {
  /** The log; by default `beamrig.db`. */
  readonly db?: string;
  /** Names in the catalog, or labels in the campaign, whose settings are then the start. */
  readonly estimators?: readonly string[];
  /** In place of `estimators`: a program and its arguments, the estimator whose inputs it takes, and its files' format. */
  readonly command?: string;
  readonly inputs?: string;
  readonly format?: ArrayFormat;
  readonly settings?: Fields;
  readonly label?: string;
  /** To score besides the campaign's own. */
  readonly metrics?: readonly string[];
  readonly plugins?: readonly string[];
  readonly signal?: AbortSignal;
  /** Called once for each kind of warning. */
  readonly onWarning?: (warning: Warning) => void;
}

export interface Reestimated extends CampaignSummary {
  readonly labels: readonly string[];
  /** The new results, where the campaign has only a few runs. */
  readonly estimates?: readonly { run: number; params: JsonObject; estimator: string; result: Fields }[];
}

const refusal = (problem: string, cure: string): InputError => new InputError({ code: 'BAD_REQUEST', problem, cure });

/** Estimates again from a campaign's logged captures, and adds the results under new labels: all of them, or none. */
export async function reestimate(campaign: CampaignReference, options: ReestimateOptions): Promise<Reestimated> {
  const {
    db = DEFAULT_LOG,
    estimators = [],
    command,
    inputs,
    format = 'npz',
    settings = {},
    plugins,
    signal,
  } = options;
  checkRequest(options);
  const warnings = new Map<string, Warning>();
  const warn: Warn = (key, message) => {
    if (warnings.has(key)) return;
    const warning = { code: key.split(':')[0], message };
    warnings.set(key, warning);
    options.onWarning?.(warning);
  };

  const snapshot = new Snapshot(db, campaign);
  let amendment: Amendment | undefined;
  try {
    const replay = await Replay.open(snapshot, { plugins, warn });
    const asked = (options.metrics ?? []).map((name) => replay.parts.metrics.spelling(name));
    const metrics = await metricsFor(replay, asked, warn);
    amendment = new Amendment(db, snapshot.campaign.id);
    const words = command === undefined ? undefined : splitCommand(command);
    const labels = chooseLabels(words ? [nameOfProgram(words)] : estimators, amendment.labels(), options.label);
    const rounds = words
      ? programRounds(replay, { label: labels[0], words, inputs, settings, format }, signal)
      : estimatorRounds(
          replay,
          estimators.map((name, i) => ({ name, label: labels[i], settings })),
          warn,
        );
    const estimates = await stageRounds(rounds, amendment, { replay, metrics, asked, warn, signal });
    for (const warning of snapshot.warnings) options.onWarning?.(warning);

    const how = { labels, estimators, command, inputs, settings, beamrig: version, plugins: replay.parts.plugins };
    amendment.commit({
      labels,
      metrics: metrics.map(({ metric, ...description }) => description),
      events: [
        ...Array.from(warnings.values(), (warning) => ({ level: 'warning' as const, ...warning })),
        { level: 'info', code: 'REESTIMATED', message: toJsonText(how) },
      ],
    });
    return { ...Log.read({ db }, (log) => log.summary(snapshot.campaign.id)), labels, estimates };
  } catch (cause) {
    if (!signal?.aborted) throw ifLogError(cause, db, 'read');
    throw new BeamrigError({ code: 'INTERRUPTED', problem: 'Estimating was stopped.', cure: 'Nothing was saved.' });
  } finally {
    snapshot.close();
    amendment?.close();
  }
}

function checkRequest({ estimators = [], command, inputs, format, label }: ReestimateOptions): void {
  if (estimators.length > 0 === (command !== undefined)) {
    const cure = 'Name the campaign and then an estimator, as in "beamrig reestimate 1 music", or give --command.';
    throw refusal(
      `There is ${command === undefined ? 'neither an estimator nor' : 'both an estimator and'} a program to run.`,
      cure,
    );
  }
  if (command === undefined && (inputs ?? format) !== undefined) {
    throw refusal('--inputs and --format are for a program.', 'Give --command, or leave them out.');
  }
  if (label !== undefined && estimators.length > 1)
    throw refusal('One label cannot serve several estimators.', 'Run them one at a time.');
}

/** `python3 mine.py` is `mine`. */
function nameOfProgram(words: readonly string[]): string {
  const script = words.find((word, index) => index > 0 && /^[^-].*\.\w+$/.test(word)) ?? words[0];
  return basename(script, extname(script));
}

function chooseLabels(names: readonly string[], used: readonly string[], chosen?: string): string[] {
  if (chosen !== undefined) {
    if (!used.includes(chosen)) return [validate(labelSchema, chosen, ['label'])];
    throw refusal(`The campaign has results labelled "${chosen}" already, and keeps them.`, 'Choose another --label.');
  }
  const taken = new Set([...used, 'measured']);
  return names.map((name) => {
    const stem = name.replace(/[.:]/g, '-');
    let label = stem;
    for (let copy = 2; taken.has(label); copy++) label = `${stem}-${copy}`;
    taken.add(label);
    return label;
  });
}

/** Those that score a result. The others were scored once, when the campaign ran. */
async function metricsFor({ snapshot, parts }: Replay, added: readonly string[], warn: Warn): Promise<PlannedMetric[]> {
  const { metrics: logged, experiment } = snapshot.campaign;
  const own = [...logged.map(({ name }) => name), ...(experiment.procedure === IMPORT ? METRICS_OF_IMPORTS : [])];
  const names = new Set([...own.filter((name) => parts.metrics.names.includes(name)), ...added]);
  const planned = await Promise.all(
    Array.from(names, async (name) => {
      const metric = await parts.metrics.load(name);
      if (!scoresEstimators(metric) && !own.includes(name)) {
        warn(`METRIC_UNSCORED:${name}`, `${name} was not scored: it judges no estimator, so only "run" scores it.`);
      }
      const { title, axis, domain } = metric;
      return { name, title, axis, ...(domain && { domain }), statistics: [metric.statistic], metric };
    }),
  );
  return planned.filter(({ metric }) => scoresEstimators(metric));
}

interface Scoring {
  readonly replay: Replay;
  readonly metrics: readonly PlannedMetric[];
  /** The metrics that the user named, each of which is scored or explained. */
  readonly asked: readonly string[];
  readonly warn: Warn;
  readonly signal?: AbortSignal;
}

async function stageRounds(
  rounds: AsyncIterable<Round>,
  amendment: Amendment,
  { replay, metrics, asked, warn, signal }: Scoring,
): Promise<Reestimated['estimates']> {
  const { snapshot } = replay;
  const checkpoint = makeCheckpoint(signal);
  const listed: NonNullable<Reestimated['estimates']>[number][] | undefined =
    snapshot.campaign.runs <= MAX_RUNS_LISTED ? [] : undefined;
  /** By label: its first error, until it gives a result. */
  const errorIfAllFailed = new Map<string, string | undefined>();
  /** By metric and label: why it has no score, until it has one. */
  const unscored = new Map<string, string | undefined>();
  for await (const { run, labelledEstimates } of rounds) {
    await checkpoint();
    const results = resultsOf(snapshot, run.id);
    for (const { label, estimate } of labelledEstimates) {
      results[label] = estimate.result;
      if (estimate.result || !errorIfAllFailed.has(label)) errorIfAllFailed.set(label, estimate.error);
      const params = snapshot.campaign.points[run.point];
      if (estimate.result) listed?.push({ run: run.id, params, estimator: label, result: estimate.result });
    }
    const scores = metrics.flatMap((metric) =>
      labelledEstimates.flatMap((labelled) => {
        const records = scoreOne(metric, labelled, results);
        const key = `${metric.name}:${labelled.label}`;
        if (records.length > 0) unscored.set(key, undefined);
        else if (asked.includes(metric.name) && !unscored.has(key)) {
          unscored.set(
            key,
            unmetNeed(metric, labelled) ?? `${metric.name} does not apply to ${labelled.label} in any run.`,
          );
        }
        return records;
      }),
    );
    amendment.stage(
      run.id,
      labelledEstimates.map((labelled) => estimateRecord(labelled, true)),
      scores,
    );
  }
  if (errorIfAllFailed.size === 0)
    throw refusal(`Campaign ${snapshot.campaign.id} has no run that is done.`, 'Resume it first.');
  for (const [label, error] of errorIfAllFailed) {
    if (error !== undefined) throw refusal(`"${label}" failed in every run: ${error}`, 'Nothing was saved.');
  }
  for (const [key, reason] of unscored) if (reason) warn(`METRIC_UNSCORED:${key}`, reason);
  return listed;
}

/** Few metrics look at another estimator's result, so each is parsed only when one does. */
function resultsOf(snapshot: Snapshot, run: number): Record<string, Fields | undefined> {
  const lazy = snapshot
    .results(run)
    .map(({ estimator, result }) => [estimator, { get: () => fromJsonText(result), enumerable: true }] as const);
  return Object.defineProperties({}, Object.fromEntries(lazy));
}
