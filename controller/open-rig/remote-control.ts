import { EventEmitter, once } from 'node:events';
import type { CampaignRequest } from '../../db/records.js';
import type { Bench } from './devices.js';
import { Interrupted } from '../../core/checkpoint.js';
import type { Events } from './events.js';

/** Obeys what another process, such as the dashboard, asks of a campaign through its log. */
export class RemoteControl {
  /** Aborts on a request to stop, and with the caller's own signal. */
  readonly signal: AbortSignal;
  private readonly stop = new AbortController();
  private readonly changes = new EventEmitter();
  private request: CampaignRequest = 'continue';

  constructor(
    private readonly events: Events,
    signal?: AbortSignal,
  ) {
    this.signal = AbortSignal.any(signal ? [signal, this.stop.signal] : [this.stop.signal]);
  }

  readonly receive = (request: CampaignRequest): void => {
    this.request = request;
    this.changes.emit('change');
    if (request !== 'stop') return;
    this.events.announce('STOP_REQUESTED', 'Stopping, as asked from the dashboard.');
    this.stop.abort();
  };

  get paused(): boolean {
    return this.request === 'pause';
  }

  /** For between runs: a pause inside one would break the coherence of its captures. The bench waits in a safe state. */
  async holdWhilePaused(bench: Bench): Promise<void> {
    if (!this.paused) return;
    await bench.makeSafe(this.events.fault);
    this.events.announce('PAUSED', 'Paused from the dashboard, with the transmitters off.');
    while (this.paused && !this.signal.aborted) {
      await once(this.changes, 'change', { signal: this.signal }).catch(() => undefined);
    }
    if (this.signal.aborted) throw new Interrupted();
    this.events.announce('CONTINUED', 'Going on after the pause.');
  }
}
