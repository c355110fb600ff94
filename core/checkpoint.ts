import { once } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { BeamrigError, messageOf } from './errors.js';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const;

const LONGEST_TURN_MS = 20;
const LONGEST_SLEEP_MS = 50;
const GRACE_MS = 1000;

/** Unwinds a campaign that was asked to stop. */
export class Interrupted extends Error {
  override readonly message = 'The campaign was interrupted.';
}

/** Why work is stopped when something throws where nothing waits for it, such as in a plugin's timer. */
export class UncaughtError extends Error {
  readonly code = 'UNCAUGHT_ERROR';

  constructor(cause: unknown) {
    super(`Stopped by an error that nothing caught: ${messageOf(cause)}`, { cause });
  }
}

/** Ends one call that its caller no longer wants. Unlike `Interrupted`, it leaves the work free to go on. */
export function requireWanted(signal: AbortSignal | undefined): void {
  if (!signal?.aborted) return;
  const cure = 'Ask for it again when you are ready.';
  throw new BeamrigError({ code: 'CANCELLED', problem: 'The call was cut short.', cure });
}

let lastTurnMs = 0;

/**
 * A twin in memory never waits for anything, so the event loop has to be given a turn now and then: without that,
 * neither Ctrl-C nor the log's progress would get through. Gives something to wait for when one is due.
 */
export function turnIfDue(): Promise<void> | undefined {
  if (performance.now() - lastTurnMs <= LONGEST_TURN_MS) return undefined;
  return nextTurn().then(() => void (lastTurnMs = performance.now()));
}

/** A place to stop, between steps. */
export function makeCheckpoint(signal: AbortSignal | undefined): () => Promise<void> {
  return async () => {
    const turn = turnIfDue();
    if (turn) await turn;
    if (signal?.aborted) throw new Interrupted();
  };
}

/** Sleeps for at least so long, with a place to stop every few hundredths of a second. */
export async function sleepUnlessStopped(seconds: number, checkpoint?: () => Promise<void>): Promise<void> {
  const endMs = performance.now() + 1000 * seconds;
  // A timer may fire up to a millisecond early.
  for (let leftMs = 1000 * seconds; leftMs > 0; leftMs = endMs - performance.now()) {
    await sleep(Math.min(Math.ceil(leftMs), LONGEST_SLEEP_MS));
    await checkpoint?.();
  }
}

/** Rejects a moment after the signal, for a step that is too slow to wait for: a long move, or a silent device. */
export async function timeoutAfterAbort(signal: AbortSignal, graceMs = GRACE_MS): Promise<never> {
  if (!signal.aborted) await once(signal, 'abort');
  await sleep(graceMs, undefined, { ref: false });
  throw new Interrupted();
}
