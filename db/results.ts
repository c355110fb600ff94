/** What a log answers with. All of it is plain data, which the commands print and the dashboard's page receives. */
import type { JsonObject } from '../core/json.js';
import type { Statistic } from '../core/statistics.js';
import type { Interval } from './intervals.js';
import type { CampaignSource, CampaignStatus, CaptureRecord, MetricDescription, RunId, RunStatus } from './records.js';

export const SOURCES = ['twin', 'hardware', 'mixed', 'imported'] as const satisfies readonly CampaignSource[];
export const STATUSES = ['running', 'done', 'interrupted', 'failed'] as const satisfies readonly CampaignStatus[];

export interface CampaignFacts {
  readonly id: number;
  readonly name: string;
  readonly status: CampaignStatus;
  readonly source: CampaignSource;
  /** ISO 8601 in UTC, as is `endedAt`. */
  readonly startedAt: string;
  readonly endedAt: string | null;
  readonly error: string | null;
  /** A shard has its index and the number of shards. A campaign merged from shards has only their number. */
  readonly shard: number | null;
  readonly shards: number | null;
  /** Those that are done. */
  readonly runs: number;
  readonly runsTotal: number;
  /** Made by the runs that are done, whether or not they were kept. */
  readonly captures: number;
}

export interface Note {
  readonly id: number;
  readonly writtenAt: string;
  readonly text: string;
}

export interface CampaignListing extends CampaignFacts {
  readonly tags: readonly string[];
  /** Oldest first. */
  readonly notes: readonly Note[];
}

export interface Campaign extends CampaignFacts {
  readonly trials: number;
  /** The swept values of each point. */
  readonly points: readonly JsonObject[];
  readonly metrics: readonly MetricDescription[];
  readonly experiment: JsonObject;
  readonly rig: JsonObject;
  readonly devices: JsonObject;
  readonly software: JsonObject;
}

export interface Run extends RunId {
  readonly id: number;
  readonly campaign: number;
  readonly params: JsonObject;
  readonly status: RunStatus;
  readonly error: string | null;
  readonly truth: JsonObject;
  /** Of the estimators that gave one, where results were kept. */
  readonly results: readonly { readonly estimator: string; readonly result: JsonObject }[];
}

export interface Capture extends CaptureRecord {
  readonly id: number;
  readonly campaign: number;
  readonly run: number;
}

export interface SummaryRow extends Interval {
  readonly point: number;
  readonly params: JsonObject;
  readonly estimator: string;
  readonly metric: string;
  readonly statistic: Statistic;
  /** The runs that gave a value, and those that did not. */
  readonly n: number;
  readonly failed: number;
}

export interface Failure {
  /** Null where the run itself failed. */
  readonly estimator: string | null;
  readonly reason: string;
  readonly runs: number;
}

/** The warnings of one code, with the first one's message. */
export interface WarningCount {
  readonly code: string;
  readonly message: string;
  readonly count: number;
}

export interface CampaignSummary extends Omit<CampaignListing, 'id'> {
  readonly campaign: number;
  readonly capturesSha256: string;
  readonly metrics: readonly MetricDescription[];
  readonly summary: readonly SummaryRow[];
  /** The commonest reasons. */
  readonly failures: readonly Failure[];
  readonly warnings: readonly WarningCount[];
  /** The log that holds the campaign, if the one that it began in was deleted or moved while it ran. */
  readonly rescuedTo?: string;
}
