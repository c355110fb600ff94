import { EventEmitter, once } from 'node:events';
import { Interrupted } from '../../core/checkpoint.js';
import { codeOf } from '../../core/errors.js';
import type { CampaignRequest } from '../../db/records.js';
import type { Events } from './events.js';

/** What is asked of a campaign from outside: by its caller's signal, and by another process through the log. */
export class RemoteControl extends EventEmitter<{ request: [CampaignRequest] }> {
  /** Aborts on a request to stop, and with the caller's own signal. */
  readonly signal: AbortSignal;
  /** The error with which the caller aborted its signal, if it gave one. */
  cause?: string;
  private readonly stop = new AbortController();
  private request: CampaignRequest = 'continue';

  constructor(
    private readonly events: Events,
    signal?: AbortSignal,
  ) {
    super();
    this.signal = AbortSignal.any(signal ? [signal, this.stop.signal] : [this.stop.signal]);
    this.signal.addEventListener('abort', () => this.noteCause(this.signal.reason));
  }

  readonly receive = (request: CampaignRequest): void => {
    this.request = request;
    this.emit('request', request);
    if (request !== 'stop') return;
    this.events.announce('STOP_REQUESTED', 'Stopping, as asked from the dashboard.');
    this.stop.abort();
  };

  get paused(): boolean {
    return this.request === 'pause';
  }

  /** Throws if the pause ends with a stop. */
  async endOfPause(): Promise<void> {
    while (this.paused && !this.signal.aborted) {
      await once(this, 'request', { signal: this.signal }).catch(() => undefined);
    }
    if (this.signal.aborted) throw new Interrupted();
  }

  private noteCause(reason: unknown): void {
    if (!(reason instanceof Error) || reason.name === 'AbortError') return;
    this.cause = reason.message;
    this.events.record({ level: 'error', code: codeOf(reason) ?? 'UNEXPECTED', message: reason.message });
  }
}
