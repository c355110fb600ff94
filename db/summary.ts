import type { Database } from 'better-sqlite3';
import { createHash } from 'node:crypto';
import { splitUnit } from '../core/names.js';
import { domainOf, reduceRuns, type Sample } from './intervals.js';
import { listingOf } from './listing.js';
import { plainMetric, NOT_SERIES, type MetricDescription } from './records.js';
import type { Campaign, CampaignSummary, Failure, SummaryRow, WarningCount } from './results.js';
import { NO_ESTIMATE } from './summary-tables.js';

const MAX_FAILURES_LISTED = 20;

/** One estimator's values of one metric, over the runs of one point. */
export interface Scores extends Sample {
  readonly point: number;
  readonly metric: string;
  readonly estimator: string;
  readonly values: number[];
  readonly weights: number[];
  /** Of each value. */
  readonly trials: number[];
  failed: number;
}

type ScoreRow = [metric: string, estimator: string, value: number | null, weight: number, trial: number];

function readDescriptions(db: Database, campaign: number): Map<string, MetricDescription> {
  const json = db.prepare<[number], string>('SELECT metrics FROM campaigns WHERE id = ?').pluck().get(campaign);
  const metrics = JSON.parse(json ?? '[]') as MetricDescription[];
  return new Map(metrics.map((metric) => [metric.name, metric]));
}

/** Reads one point at a time, in order of trial, so that sums do not depend on the order in which runs ended. */
export function* readScores(
  db: Database,
  campaign: number,
  points: Iterable<number>,
  only?: string,
): Generator<Scores> {
  const select = db
    .prepare<[number, number, string | undefined], ScoreRow>(
      `SELECT name, estimator, value, weight, trial FROM stored_runs r JOIN stored_metrics ON r.id = run_id
     WHERE campaign_id = ? AND point = ? AND latest = 1 AND name = coalesce(?, name) AND ${NOT_SERIES}
     ORDER BY trial, seq`,
    )
    .raw();
  const descriptions = readDescriptions(db, campaign);
  for (const point of points) {
    const groups: Scores[] = [];
    for (const [metric, estimator, value, weight, trial] of select.iterate(campaign, point, only)) {
      let group = groups.find((known) => known.metric === metric && known.estimator === estimator);
      if (!group) {
        const description = descriptions.get(metric);
        const domain = description && domainOf(description);
        const isAmount = Boolean(splitUnit(metric).unit) || description?.domain === 'nonNegative';
        groups.push(
          (group = { point, metric, estimator, domain, isAmount, values: [], weights: [], trials: [], failed: 0 }),
        );
      }
      if (value === null) {
        group.failed++;
      } else {
        group.values.push(value);
        group.weights.push(weight);
        group.trials.push(trial);
      }
    }
    yield* groups;
  }
}

function summariseScores(db: Database, campaign: Campaign): Pick<CampaignSummary, 'metrics' | 'summary'> {
  const metrics = [...campaign.metrics];
  const estimators = new Set<string>();
  const rows: SummaryRow[] = [];
  for (const scores of readScores(db, campaign.id, campaign.points.keys())) {
    const { point, metric, estimator, values, failed } = scores;
    let description: MetricDescription | undefined = metrics.find(({ name }) => name === metric);
    if (!description) metrics.push((description = plainMetric(metric)));
    estimators.add(estimator);
    for (const statistic of description.statistics) {
      const params = campaign.points[point];
      rows.push({
        point,
        params,
        estimator,
        metric,
        statistic,
        ...reduceRuns(statistic, scores),
        n: values.length,
        failed,
      });
    }
  }
  const byMetric = inOrderOf(metrics.map(({ name }) => name));
  const byEstimator = inOrderOf([...estimators]);
  rows.sort((a, b) => a.point - b.point || byMetric(a.metric, b.metric) || byEstimator(a.estimator, b.estimator));
  return { metrics, summary: rows };
}

function inOrderOf(names: readonly string[]): (a: string, b: string) => number {
  return (a, b) => names.indexOf(a) - names.indexOf(b);
}

function capturesSha256(db: Database, campaign: number): string {
  const digests = db.prepare<[number], string>(
    `SELECT digest FROM runs WHERE campaign_id = ? AND status = 'done' ORDER BY point, trial`,
  );
  const hash = createHash('sha256');
  for (const digest of digests.pluck().iterate(campaign)) hash.update(digest);
  return hash.digest('hex');
}

/** An estimator's error fails each of its metrics too, and counts once a run. */
function readFailures(db: Database, campaign: number): Failure[] {
  const select = db.prepare<{ campaign: number }, Failure>(
    `SELECT estimator, error AS reason, count(*) AS runs FROM (
       SELECT id, NULL AS estimator, error FROM runs WHERE campaign_id = :campaign AND status = 'failed' AND error NOT NULL
       UNION SELECT run_id, estimator, error FROM estimates WHERE campaign_id = :campaign AND error NOT NULL
       UNION SELECT run_id, estimator, error FROM metrics WHERE campaign_id = :campaign AND error NOT NULL
     ) GROUP BY estimator, error ORDER BY runs DESC, estimator, error LIMIT ${MAX_FAILURES_LISTED}`,
  );
  return select.all({ campaign });
}

function readWarnings(db: Database, campaign: number): WarningCount[] {
  const select = db.prepare<[number], WarningCount>(
    `SELECT code, message, count FROM events JOIN (
       SELECT min(id) AS id, count(*) AS count FROM events WHERE campaign_id = ? AND level = 'warning' GROUP BY code
     ) USING (id) ORDER BY id`,
  );
  return select.all(campaign);
}

/** Such a campaign is `done`, as its captures are good, so its status alone would mislead. */
function warnIfNoEstimate(db: Database, campaign: number, failures: readonly Failure[]): WarningCount[] {
  const commonest = failures.find(({ estimator }) => estimator !== null);
  if (!commonest) return [];
  const success = db.prepare('SELECT 1 FROM estimates WHERE campaign_id = ? AND error IS NULL LIMIT 1').get(campaign);
  const failure = db.prepare('SELECT 1 FROM estimates WHERE campaign_id = ? AND error NOT NULL LIMIT 1').get(campaign);
  if (success || !failure) return [];
  return [
    { code: NO_ESTIMATE, message: `Every estimate failed. ${commonest.estimator}: ${commonest.reason}`, count: 1 },
  ];
}

export function summarise(db: Database, campaign: Campaign): CampaignSummary {
  const { id, ...listing } = listingOf(db, campaign.id);
  const failures = readFailures(db, id);
  return {
    campaign: id,
    ...listing,
    capturesSha256: capturesSha256(db, id),
    ...summariseScores(db, campaign),
    failures,
    warnings: [...warnIfNoEstimate(db, id, failures), ...readWarnings(db, id)],
  };
}
