import type { Warn } from '../../core/errors.js';
import type { Entry } from '../../db/messages.js';
import { entryOf } from '../../db/packing.js';
import type { LogRecord, RunId, RunSink } from '../../db/records.js';
import type { Notice, Report } from './messages.js';

/** With more than this on its way to the log, `write` waits. */
const MOST_UNTAKEN_BYTES = 4 << 20;
const POST_AFTER_BYTES = 1 << 20;

/** A worker's end of the way to the log, for records and warnings alike, so that they keep their order. */
export class Outbox implements RunSink {
  /** The run that warnings now belong to. */
  private run?: RunId;
  private readonly warned = new Set<string>();
  private items: (Entry | Notice)[] = [];
  private unpostedBytes = 0;
  private untakenBytes = 0;
  private readonly waiters: (() => void)[] = [];

  constructor(private readonly post: (report: Report) => void) {}

  async write(record: LogRecord): Promise<void> {
    const entry = entryOf(record);
    this.add(entry);
    this.unpostedBytes += entry.bytes;
    this.untakenBytes += entry.bytes;
    // Should this thread die, the campaign must know in which run.
    if (record.type === 'run-start' || this.unpostedBytes >= POST_AFTER_BYTES) this.flush();
    while (this.untakenBytes > MOST_UNTAKEN_BYTES) await new Promise<void>((resolve) => this.waiters.push(resolve));
  }

  /** Every capture of a run may raise the same warning. One is enough to pass on. */
  readonly warn: Warn = (key, message) => {
    if (this.warned.has(key)) return;
    this.warned.add(key);
    this.add({ kind: 'warn', key, message, run: this.run });
  };

  readonly fault: Warn = (key, message) => this.add({ kind: 'fault', key, message, run: this.run });

  begin(run: RunId): void {
    this.run = run;
    this.warned.clear();
  }

  taken(bytes: number): void {
    this.untakenBytes -= bytes;
    for (const resolve of this.waiters.splice(0)) resolve();
  }

  flush(): void {
    if (this.items.length > 0) this.post({ type: 'output', items: this.items, bytes: this.unpostedBytes });
    this.items = [];
    this.unpostedBytes = 0;
  }

  private add(item: Entry | Notice): void {
    if (this.items.push(item) === 1) setImmediate(() => this.flush());
  }
}
