import type { Warn, Warning } from '../../core/errors.js';
import type { LogEvent, RunId, RunSink } from '../../db/records.js';

/** Keeps a warning that every run raises from burying the others. */
export class Events {
  private readonly logged = new Set<string>();
  private readonly shown = new Set<string>();

  constructor(
    private readonly sink: RunSink,
    private readonly onWarning?: (warning: Warning) => void,
  ) {}

  /** A code may end in `:SUBJECT`, which keeps two estimators' or devices' warnings of one kind apart. */
  warner(run?: RunId): Warn {
    return (key, message) => {
      const [code] = key.split(':');
      if (isNew(this.logged, `${run?.point} ${key}`)) this.record({ level: 'warning', code, message }, run);
      if (!isNew(this.shown, key)) return;
      this.onWarning?.({
        code,
        message: run ? `${message} (first at point ${run.point}, trial ${run.trial})` : message,
      });
    };
  }

  record(event: LogEvent, run?: RunId): void {
    // A log that has failed says so again at the next write that is waited for.
    this.sink.write({ type: 'event', run, event }).catch(() => undefined);
  }
}

function isNew(seen: Set<string>, key: string): boolean {
  return !seen.has(key) && Boolean(seen.add(key));
}
