/** Closes the open rigs before a signal or an uncaught error ends the process, and then lets it end as it would have. */
import { Interrupted, STOP_SIGNALS } from '../../core/checkpoint.js';

interface Closable {
  readonly closed: Promise<unknown>;
  close(error: unknown): Promise<unknown>;
}

/** With whether a signal is to close it. */
const guarded = new Map<Closable, boolean>();
let isEnding = false;

export function closeOnExit(rig: Closable, { onSignals }: { onSignals: boolean }): void {
  guarded.set(rig, onSignals);
  listen();
  void Promise.allSettled([rig.closed]).then(() => {
    guarded.delete(rig);
    if (!isEnding) listen();
  });
}

function listen(): void {
  process.off('uncaughtException', onError);
  if (guarded.size > 0) process.on('uncaughtException', onError);
  for (const signal of STOP_SIGNALS) {
    process.off(signal, onSignal);
    if ([...guarded.values()].includes(true)) process.on(signal, onSignal);
  }
}

function onSignal(signal: NodeJS.Signals): void {
  const isOurs = process.listenerCount(signal) === 1;
  // Windows cannot send every signal that it can receive.
  closeAll(
    new Interrupted(),
    () => isOurs && process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : signal),
  );
}

function onError(error: unknown): void {
  const isOurs = process.listenerCount('uncaughtException') === 1;
  closeAll(error, () => {
    if (isOurs) throw error;
  });
}

/** A program's next call fails once its rig is closing. That error is only an echo of the first cause. */
function closeAll(cause: unknown, thenEnd: () => unknown): void {
  if (isEnding) return;
  isEnding = true;
  void Promise.allSettled([...guarded.keys()].map((rig) => rig.close(cause))).then(() =>
    setImmediate(() => {
      isEnding = false;
      listen();
      thenEnd();
    }),
  );
}
