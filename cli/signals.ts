import { messageOf } from '../core/errors.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const;

/** One press can arrive twice, by way of npm, and an impatient second must not come before the bench is made safe. */
const TIME_TO_STOP_MS = 3000;

/**
 * Aborts at the first request to stop, and at an error that nothing caught, such as one from a plugin's timer.
 * A later Ctrl-C ends the process at once.
 */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  let firstMs: number | undefined;
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      firstMs ??= performance.now();
      if (signal === 'SIGINT' && performance.now() - firstMs > TIME_TO_STOP_MS) endAtOnce();
      controller.abort();
    });
  }
  // A terminal that has gone is no reason to leave the bench as it is.
  process.stderr.on('error', () => undefined);
  process.on('uncaughtException', (error) => {
    console.error(`error: Stopping, because of an error that nothing caught: ${messageOf(error)}`);
    process.exitCode = 1;
    controller.abort();
  });
  return controller.signal;
}

/** By the signal itself, because `process.exit` crashes a thread that is waiting inside SQLite. */
function endAtOnce(): void {
  console.error('error: Ended without cleaning up. Check that no device was left on or moving.');
  process.removeAllListeners('SIGINT').kill(process.pid, 'SIGINT');
}
