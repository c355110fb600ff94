/** What a campaign tells its log, in order. All of it is plain data, so it can cross from a worker. */
import type { JsonObject } from '../core/json.js';
import type { RawSamples } from '../core/samples.js';
import type { Statistic } from '../core/statistics.js';
import type { Domain } from './intervals.js';

export type CampaignSource = 'twin' | 'hardware' | 'mixed' | 'imported';
export type CampaignStatus = 'running' | 'done' | 'interrupted' | 'failed';
export type RunStatus = 'running' | 'done' | 'interrupted' | 'failed';

export interface SweepPoint {
  /** The swept values by dotted key, in the order of the experiment's sweep. */
  readonly params: JsonObject;
  /** All that turning this point's captures into arrays needs: geometry, code tables, resolved settings. */
  readonly setup: JsonObject;
}

export interface MetricDescription {
  readonly name: string;
  /** For an axis, with the unit: `NMSE`, `Angle error (°)`. */
  readonly title: string;
  /** The summary has a row for each. Plots show the first. */
  readonly statistics: readonly Statistic[];
  readonly axis: 'linear' | 'log';
  /** The values that it can take, which bound its confidence interval. */
  readonly domain?: Domain;
}

/** What another process may ask of a running campaign. */
export type CampaignRequest = 'pause' | 'continue' | 'stop';

export interface Annotations {
  readonly tags?: readonly string[];
  readonly notes?: readonly string[];
}

/** One of the parts into which an experiment's runs are split. */
export interface Shard {
  /** Counts from 0. */
  readonly index: number;
  readonly count: number;
}

export interface CampaignStart extends Annotations {
  readonly name: string;
  readonly source: CampaignSource;
  /** Resolved, and without secrets, as is `rig`. */
  readonly experiment: JsonObject;
  readonly rig: JsonObject;
  /** By name: what each device said it is, and the state in which it was found. */
  readonly devices: JsonObject;
  /** The versions of beamrig and Node, and each plugin's path and hash. */
  readonly software: JsonObject;
  readonly points: readonly SweepPoint[];
  readonly trials: number;
  /** In all, where some points have fewer than `trials`. */
  readonly runs?: number;
  readonly shard?: Shard;
  /** In the order in which tables show them. The first is the one that a plot shows by default. */
  readonly metrics: readonly MetricDescription[];
  /** Those that it uses. */
  readonly calibrations?: readonly CalibrationRecord[];
  /** The files that it was planned from. A campaign without them cannot be resumed. */
  readonly recipe?: JsonObject;
}

export interface RunId {
  readonly point: number;
  readonly trial: number;
}

export interface CaptureRecord extends RawSamples {
  /** Counts from 0 in each run. */
  readonly seq: number;
  readonly device: string;
  readonly tag: string;
  /** Of the first sample, on the receiving device's clock. */
  readonly timeS: number;
  /** What every device had acknowledged, by device and then by role. Most captures repeat an earlier one's. */
  readonly state: JsonObject;
  /** Of `data`, in hex. */
  readonly sha256: string;
}

/** An estimator gave either a result (JSON text, from `toJsonText`) or an error. Under `keep: metrics` results are left out. */
export interface EstimateRecord {
  readonly estimator: string;
  readonly result?: string;
  readonly error?: string;
}

/** Starts the name of a metric that a run logs against time. Its nth value belongs to the nth of `series.timeS`. */
export const SERIES = 'series.';

/** In SQL, for the rows that are a run's scores. */
export const NOT_SERIES = `name NOT GLOB '${SERIES}*'`;

/** A metric has either a finite value and weight, or the reason why it has none. */
export interface MetricRecord {
  /** An estimator's label, `theory:NAME`, or `measured` for a metric that needs no estimator. */
  readonly estimator: string;
  readonly name: string;
  readonly value?: number;
  readonly weight?: number;
  readonly error?: string;
}

/** An experiment's reference state, as measured after a run. */
export interface ReferenceRecord {
  /** How many of the campaign's runs come before that one. */
  readonly ordinal: number;
  /** The largest change of any channel's phase. */
  readonly driftDeg: number;
  readonly exceeded: boolean;
  readonly phasesDeg: readonly number[];
  readonly baselineDeg: readonly number[];
}

export interface RunEnd {
  readonly status: Exclude<RunStatus, 'running'>;
  readonly error?: string;
  /** How many captures were made, whether or not they were kept. Unknown, like the digest, if its thread died. */
  readonly captures?: number;
  /** The SHA-256, in hex, of the captures' hex hashes joined in order of `seq`. */
  readonly digest?: string;
  /** JSON text of the named values that the run was scored against, such as `anglesDeg` and `channel`. */
  readonly truth?: string;
  readonly estimates: readonly EstimateRecord[];
  readonly metrics: readonly MetricRecord[];
  readonly reference?: ReferenceRecord;
}

export interface LogEvent {
  readonly level: 'info' | 'warning' | 'error';
  readonly code: string;
  readonly message: string;
}

export type LogRecord =
  /** A new attempt. An earlier one at the same run stays in the log, out of the views. */
  | { readonly type: 'run-start'; readonly run: RunId }
  | { readonly type: 'capture'; readonly run: RunId; readonly capture: CaptureRecord }
  /** Of a run that goes on. Those of `run-end` follow it. */
  | { readonly type: 'metric'; readonly run: RunId; readonly metric: MetricRecord }
  | { readonly type: 'run-end'; readonly run: RunId; readonly end: RunEnd }
  | { readonly type: 'event'; readonly run?: RunId; readonly event: LogEvent };

/** Where a run sends its records. */
export interface RunSink {
  /** Returns at once, unless so much is waiting for the disk that the measuring has to slow down. */
  write(record: LogRecord): Promise<void>;
  /** Sends on what it holds, where it would otherwise wait a moment for more. */
  flush?(): void;
}

/** Reported after each commit, once the data is on disk. */
export interface Progress {
  readonly campaign: number;
  readonly runsSaved: number;
  readonly runsTotal: number;
}

export interface CalibrationRecord {
  readonly device: string;
  readonly path: string;
  readonly model?: string;
  readonly serial?: string;
  readonly bootId?: string;
  readonly carrierHz: number;
  readonly measuredAt: string;
  /** All of it. */
  readonly json: string;
}

/** For a metric of which only the name is known. */
export function plainMetric(name: string): MetricDescription {
  return { name, title: name, statistics: ['mean'], axis: 'linear' };
}
