/** What passes between a `CampaignWriter` and its thread. */
import type { PackedStart } from './packed-start.js';
import type { ErrorDetails, Warning } from '../core/errors.js';
import type { CampaignRequest, CampaignStatus, LogEvent, Progress, RunEnd, RunId } from './records.js';

/** Captures that follow one another in a run and differ only in what the lists hold. */
export interface Series {
  readonly type: 'captures';
  readonly run: RunId;
  readonly device: string;
  readonly tag: string;
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly scale: number;
  readonly unit: string;
  readonly seqs: number[];
  readonly timesS: number[];
  readonly hashes: string[];
  /** Indices into the batch's states. */
  readonly states: number[];
  /** Where each one's bytes begin in the batch's samples, and then where the last one's end. */
  readonly offsets: number[];
}

export interface PackedEnd extends Omit<RunEnd, 'metrics'> {
  /** Each metric's `scoreColumns`, one after another. */
  readonly scores: readonly unknown[];
}

/** Times are in milliseconds since 1970. */
export type Entry =
  | { readonly type: 'run-start'; readonly run: RunId; readonly atMs: number }
  | Series
  | { readonly type: 'metric'; readonly run: RunId; readonly score: readonly unknown[] }
  | { readonly type: 'run-end'; readonly run: RunId; readonly atMs: number; readonly end: PackedEnd }
  | { readonly type: 'event'; readonly run?: RunId; readonly atMs: number; readonly event: LogEvent };

export interface BatchContents {
  readonly entries: readonly Entry[];
  /** As JSON text. */
  readonly states: readonly string[];
}

/** Records as bytes, which pass from a worker through the campaign's thread to the log's without being read. */
export interface Batch {
  /** Where `BatchContents` lie, serialised, after the samples in their memory. */
  readonly contents: { readonly start: number; readonly end: number };
  /** From `SampleBlocks`. */
  readonly samples: ArrayBufferLike;
  /** Roughly the memory that it holds until it is saved. */
  readonly bytes: number;
}

export interface Ending {
  readonly status: CampaignStatus;
  readonly error?: string;
}

export interface ThreadData {
  readonly path: string;
  /** A new campaign, or the id of one to go on with. */
  readonly campaign: PackedStart | number;
}

export type Request = Batch | Ending;

export type Reply =
  | { readonly type: 'started'; readonly campaign: number }
  | { readonly type: 'saved'; readonly bytes: number; readonly progress: Progress }
  | { readonly type: 'locked' }
  | { readonly type: 'rescued'; readonly path: string; readonly warning: Warning }
  | { readonly type: 'asked'; readonly request: CampaignRequest }
  | { readonly type: 'failed'; readonly refused: boolean; readonly error: ErrorDetails };
