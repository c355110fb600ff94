import { setTimeout as sleep } from 'node:timers/promises';
import { backOffMs } from '../../drivers/links/reconnecting.js';

/** Something that has been started and must be stopped. */
export interface Service {
  close(): Promise<void>;
}

/** Starts a service, and gives it a way to say that it has ended by itself. */
export type Start = (ended: (reason: string) => void) => Promise<Service>;

/** Keeps a service running until it is closed: one that ends or is interrupted is started again. */
export class Supervisor implements Service {
  private running?: Service;
  private restarting?: Promise<void>;
  private readonly closing = new AbortController();

  constructor(
    private readonly start: Start,
    private readonly onEnded?: (reason: string) => void,
  ) {}

  /** A failure of the first start is the caller's to hear of. */
  async open(): Promise<void> {
    let ending: string | undefined;
    let service: Service | undefined = undefined;
    service = await this.start((reason) => {
      ending ??= reason;
      if (service && service === this.running) this.recover(reason);
    });
    this.running = service;
    if (ending !== undefined) this.recover(ending);
  }

  interrupt(durationMs: number): void {
    const { running } = this;
    if (!running || this.closing.signal.aborted) return;
    this.running = undefined;
    this.restarting = this.restart(running, durationMs);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.restarting;
    const { running } = this;
    this.running = undefined;
    await running?.close();
  }

  private recover(reason: string): void {
    this.onEnded?.(reason);
    this.interrupt(0);
  }

  private async restart(old: Service, downMs: number): Promise<void> {
    const { signal } = this.closing;
    await old.close();
    for (let retry = 0; ; retry++) {
      await sleep(retry === 0 ? downMs + backOffMs(0) : backOffMs(retry), undefined, { signal }).catch(() => undefined);
      if (signal.aborted) return;
      try {
        return await this.open();
      } catch {
        // What it needs, such as its broker, is not back yet.
      }
    }
  }
}
