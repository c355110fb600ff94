import { messageOf } from '../core/errors.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const;

/** A wrapper such as npm passes Ctrl-C on, so one press can arrive twice. */
const ECHO_MS = 1000;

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
      if (signal === 'SIGINT' && performance.now() - firstMs > ECHO_MS) process.exit(1);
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
