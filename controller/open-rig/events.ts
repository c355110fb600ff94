import type { Warn, Warning } from '../../core/errors.js';
import type { LogEvent, LogRecord, RunId, RunSink } from '../../db/records.js';
import type { Unsafe } from './devices.js';

/** Passes a campaign's events to its log, and keeps a warning that every run raises from burying the others. */
export class Events {
  /** The run that events now belong to. */
  run?: RunId;
  /** Whether a device could not be made safe at the last try. */
  unsafe = false;
  private readonly logged = new Set<string>();
  private readonly shown = new Set<string>();
  /** Devices are reached and checked before the campaign is in the log. */
  private readonly early: LogRecord[] = [];
  private sink?: RunSink;

  constructor(private readonly onWarning?: (warning: Warning) => void) {}

  logTo(sink: RunSink): void {
    this.sink = sink;
    for (const record of this.early.splice(0)) this.write(record);
  }

  /**
   * Logs the first warning of each kind at every sweep point, and shows the first in the campaign.
   * A code may end in `:SUBJECT`, which keeps two estimators' or devices' warnings of one kind apart.
   */
  readonly warn: Warn = (key, message) => {
    if (isNew(this.logged, `${this.run?.point} ${key}`)) this.fault(key, message);
  };

  /** As `warn`, but every one is logged. */
  readonly fault: Warn = (key, message) => {
    const { run } = this;
    const [code] = key.split(':');
    this.record({ level: 'warning', code, message });
    if (!isNew(this.shown, key)) return;
    const where = run ? ` (first at point ${run.point}, trial ${run.trial})` : '';
    this.onWarning?.({ code, message: message + where });
  };

  /** For what is told of a run from another thread. */
  during(run: RunId | undefined, tell: () => void): void {
    const present = this.run;
    this.run = run;
    try {
      tell();
    } finally {
      this.run = present;
    }
  }

  /** After an attempt to make the devices safe. Only one that they all acknowledge clears an earlier failure. */
  reportSafety(failures: readonly Unsafe[]): void {
    for (const { device, activity, reason } of failures) {
      this.fault(`NOT_SAFE:${device} ${activity}`, `"${device}" may still be ${activity}: ${reason}`);
    }
    if (this.unsafe && failures.length === 0) this.announce('SAFE', 'Every device has now been made safe.');
    this.unsafe = failures.length > 0;
  }

  /** Logs and shows a turn in the campaign's course that is no fault. */
  announce(code: string, message: string): void {
    this.record({ level: 'info', code, message });
    this.onWarning?.({ code, message });
  }

  record(event: LogEvent): void {
    this.write({ type: 'event', run: this.run, event });
  }

  private write(record: LogRecord): void {
    // A log that has failed says so again at the next write that is waited for.
    if (this.sink) this.sink.write(record).catch(() => undefined);
    else this.early.push(record);
  }
}

function isNew(seen: Set<string>, key: string): boolean {
  return !seen.has(key) && Boolean(seen.add(key));
}
