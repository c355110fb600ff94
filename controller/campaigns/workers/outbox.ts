import type { Warn } from '../../../core/errors.js';
import type { Batch } from '../../../db/messages.js';
import { Packer } from '../../../db/packing.js';
import type { LogRecord, RunId, RunSink } from '../../../db/records.js';
import type { Notice, Report } from './messages.js';

/** With more than this on its way to the log, `write` waits. */
const MAX_UNTAKEN_BYTES = 4 << 20;

/** A worker's end of the way to the log, for records and warnings alike, so that they keep their order. */
export class Outbox implements RunSink {
  /** The run that warnings now belong to. */
  private run?: RunId;
  private readonly warned = new Set<string>();
  private readonly packer = new Packer((batch) => this.postBatch(batch));
  private done = 0;
  private open = false;
  private untakenBytes = 0;
  private readonly waiters: (() => void)[] = [];

  constructor(private readonly post: (report: Report) => void) {}

  async write(record: LogRecord): Promise<void> {
    if (record.type !== 'event') this.open = record.type !== 'run-end';
    if (record.type === 'run-end' && record.end.status === 'done') this.done++;
    this.packer.add(record);
    while (this.untakenBytes > MAX_UNTAKEN_BYTES) await new Promise<void>((resolve) => this.waiters.push(resolve));
  }

  /** Every run at a sweep point may raise the same warning, and the log takes only the first. */
  readonly warn: Warn = (key, message) => {
    if (this.warned.has(key)) return;
    this.warned.add(key);
    this.notify({ kind: 'warn', key, message, run: this.run });
  };

  readonly fault: Warn = (key, message) => this.notify({ kind: 'fault', key, message, run: this.run });

  begin(run: RunId): void {
    if (run.point !== this.run?.point) this.warned.clear();
    this.run = run;
  }

  taken(bytes: number): void {
    this.untakenBytes -= bytes;
    for (const resolve of this.waiters.splice(0)) resolve();
  }

  flush(): void {
    this.packer.flush();
  }

  private notify(notice: Notice): void {
    this.flush();
    this.post({ type: 'notice', notice });
  }

  private postBatch(batch: Batch): void {
    this.untakenBytes += batch.bytes;
    this.post({ type: 'output', batch, done: this.done, open: this.open });
    this.done = 0;
  }
}
