const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A wrapper such as npm passes Ctrl-C on, so one press can arrive twice. */
const ECHO_MS = 1000;

/** Aborts at the first request to stop. A later one ends the process at once. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  let firstMs: number | undefined;
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      firstMs ??= performance.now();
      if (performance.now() - firstMs > ECHO_MS) process.exit(1);
      controller.abort();
    });
  }
  return controller.signal;
}
