import { setImmediate as nextTurn } from 'node:timers/promises';

const LONGEST_TURN_MS = 20;

/** Unwinds a campaign that was asked to stop. */
export class Interrupted extends Error {}

/**
 * A place to stop, between steps. A twin in memory never waits for anything, so this also lets the event loop turn
 * now and then: without that, neither Ctrl-C nor the log's progress would get through.
 */
export function makeCheckpoint(signal: AbortSignal | undefined): () => Promise<void> {
  let lastTurnMs = performance.now();
  return async () => {
    if (performance.now() - lastTurnMs > LONGEST_TURN_MS) {
      await nextTurn();
      lastTurnMs = performance.now();
    }
    if (signal?.aborted) throw new Interrupted('The campaign was interrupted.');
  };
}
