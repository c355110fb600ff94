import { setTimeout as sleep } from 'node:timers/promises';
import { BeamrigError, messageOf } from '../../core/errors.js';
import type { Channel, Link, Listener, Route } from './link.js';

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 1000;

/** The pause before a try at reconnecting, counted from 0. */
export function backOffMs(retry: number): number {
  return Math.min(FIRST_PAUSE_MS * 2 ** retry, LONGEST_PAUSE_MS);
}

export interface LinkOwner extends Listener {
  readonly restored: (downMs: number) => void;
  /** For how long after a loss to keep trying. */
  readonly reconnectMs: number;
}

/** Connects once, and fails at once: a link that never worked is more likely misnamed than late. */
export async function openLink(route: Route, owner: LinkOwner): Promise<Link> {
  const link = new ReconnectingLink(route, owner);
  await link.dial();
  return link;
}

class ReconnectingLink implements Link {
  fault: string | undefined;
  private channel?: Channel;
  private lostAtMs = 0;
  private released = Promise.resolve();
  private restoring?: Promise<boolean>;
  private readonly closing = new AbortController();

  constructor(
    private readonly route: Route,
    private readonly owner: LinkOwner,
  ) {}

  get description(): string {
    return this.route.description;
  }

  async dial(): Promise<void> {
    let loss: string | undefined;
    let channel: Channel | undefined = undefined;
    channel = await this.route.dial({
      receive: (bytes) => loss === undefined && !this.closing.signal.aborted && this.owner.receive(bytes),
      lost: (reason) => {
        loss ??= reason;
        if (channel && channel === this.channel) this.lose(reason);
      },
    });
    this.channel = channel;
    this.fault = undefined;
    if (loss !== undefined) this.lose(loss);
  }

  send(bytes: Uint8Array): void {
    this.channel?.send(bytes);
  }

  async restore(): Promise<boolean> {
    if (this.channel) return true;
    return (this.restoring ??= this.reconnect().finally(() => (this.restoring = undefined)));
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.restoring;
    this.release('the link was closed');
    await this.released;
  }

  private async reconnect(): Promise<boolean> {
    const { signal } = this.closing;
    const { lostAtMs } = this;
    await this.released;
    for (let retry = 0; ; retry++) {
      await sleep(backOffMs(retry), undefined, { signal }).catch(() => undefined);
      if (signal.aborted) return false;
      try {
        await this.dial();
        break;
      } catch (error) {
        this.fault = (error instanceof BeamrigError ? error.problem : messageOf(error)).replace(/\.$/, '');
        if (performance.now() - lostAtMs >= this.owner.reconnectMs) return false;
      }
    }
    if (this.channel) this.owner.restored(performance.now() - lostAtMs);
    return true;
  }

  private lose(reason: string): void {
    this.lostAtMs = performance.now();
    this.release(reason);
    this.owner.lost(reason);
  }

  private release(reason: string): void {
    const { channel } = this;
    this.channel = undefined;
    this.fault = reason;
    if (channel) this.released = channel.close();
  }
}
