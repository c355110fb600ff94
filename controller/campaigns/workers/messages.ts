/** What passes between a campaign and its worker threads. */
import { BeamrigError, codeOf, InputError, messageOf, type ErrorDetails } from '../../../core/errors.js';
import type { Batch } from '../../../db/messages.js';
import type { RunId } from '../../../db/records.js';
import type { Plugin } from '../../rig/parts.js';
import type { Recipe } from '../planning/sources.js';
import { Interrupted } from '../../../core/checkpoint.js';
import type { MeasuredRun } from '../running/execute-run.js';

export interface WorkerData {
  readonly recipe: Recipe;
  readonly plugins: readonly Plugin[];
  readonly scripts: readonly Plugin[];
  /** A worker that only scores has none, and so never opens a link. */
  readonly hasTwin: boolean;
  /** Shared, for when the thread dies: which of its order's runs it is in. */
  readonly position: Int32Array;
}

/** A call of `Events.warn` or `Events.fault`. Only the campaign knows whether it is the first of its kind. */
export interface Notice {
  readonly kind: 'warn' | 'fault';
  readonly key: string;
  readonly message: string;
  readonly run?: RunId;
}

export type Order =
  /** Asks for as many of these as fit in a short while, and for one at least. */
  | { readonly type: 'execute'; readonly runs: readonly RunId[] }
  | { readonly type: 'score'; readonly measured: MeasuredRun }
  /** The log has taken this much of the output. */
  | { readonly type: 'taken'; readonly bytes: number }
  | { readonly type: 'stop' };

export type Report =
  /** `done` runs end well in the batch, and it leaves the log with a run `open` or not. */
  | { readonly type: 'output'; readonly batch: Batch; readonly done: number; readonly open: boolean }
  | { readonly type: 'notice'; readonly notice: Notice }
  /** The worker has started, or has done the first `done` runs of an order. An error is that of the run after them. */
  | { readonly type: 'idle'; readonly done: number; readonly error?: SentError };

/** Cloning an error would lose its class and its code. */
export type SentError =
  | { readonly kind: 'interrupted' }
  | { readonly kind: 'refusal' | 'failure'; readonly details: ErrorDetails; readonly stack?: string }
  | { readonly kind: 'other'; readonly message: string; readonly code?: string; readonly stack?: string };

export function sendable(error: unknown): SentError {
  if (error instanceof Interrupted) return { kind: 'interrupted' };
  const stack = error instanceof Error ? error.stack : undefined;
  if (!(error instanceof BeamrigError)) return { kind: 'other', message: messageOf(error), code: codeOf(error), stack };
  const { code, problem, cure } = error;
  return { kind: error instanceof InputError ? 'refusal' : 'failure', details: { code, problem, cure }, stack };
}

export function revived(sent: SentError): Error {
  if (sent.kind === 'interrupted') return new Interrupted();
  const { stack } = sent;
  if (sent.kind === 'other') return Object.assign(new Error(sent.message), { stack }, sent.code && { code: sent.code });
  return Object.assign(new (sent.kind === 'refusal' ? InputError : BeamrigError)(sent.details), { stack });
}
