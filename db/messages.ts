/** What passes between a `CampaignWriter` and its thread. */
import type { ErrorDetails } from '../core/errors.js';
import type {
  CampaignRequest,
  CampaignStart,
  CampaignStatus,
  CaptureRecord,
  LogRecord,
  Progress,
  RunId,
} from './records.js';

/** A capture whose state is JSON text already. */
export type PackedCapture = Omit<CaptureRecord, 'state'> & { readonly state: string };

export type PackedRecord =
  | Exclude<LogRecord, { type: 'capture' }>
  | { readonly type: 'capture'; readonly run: RunId; readonly capture: PackedCapture };

export interface Entry {
  readonly record: PackedRecord;
  /** When it was written, in milliseconds since 1970. */
  readonly atMs: number;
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
  readonly campaign: CampaignStart | number;
}

export type Request = Entry[] | Ending;

export type Reply =
  | { readonly type: 'started'; readonly campaign: number }
  | { readonly type: 'saved'; readonly bytes: number; readonly progress: Progress }
  | { readonly type: 'locked' }
  | { readonly type: 'asked'; readonly request: CampaignRequest }
  | { readonly type: 'failed'; readonly refused: boolean; readonly error: ErrorDetails };
