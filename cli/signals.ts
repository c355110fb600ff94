import { STOP_SIGNALS, UncaughtError } from '../core/checkpoint.js';

/** One press can arrive twice, by way of npm, and a second press must not end the process before the rig is made safe. */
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
  // A terminal that has gone is no reason to leave the rig unsafe.
  process.stderr.on('error', () => undefined);
  process.on('uncaughtException', (error) => {
    const reason = new UncaughtError(error);
    console.error(`error: ${reason.message}`);
    process.exitCode = 1;
    controller.abort(reason);
  });
  return controller.signal;
}

/** By the signal itself, because `process.exit` crashes a thread that is waiting inside SQLite. */
function endAtOnce(): void {
  console.error('error: Ended without cleaning up. Check that no device was left on or moving.');
  process.removeAllListeners('SIGINT').kill(process.pid, 'SIGINT');
}
