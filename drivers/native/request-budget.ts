import type { Contact } from '../contact.js';

/** At 115,200 baud a request this long takes a fifth of the default time limit. */
export const SAFE_REQUEST_BYTES = 4096;
const MAX_REQUEST_BYTES = 1 << 18;
/** A line that has carried so many times a request's bytes unharmed is most unlikely to damage every copy of it. */
const PROOF_FACTOR = 4;
/** Of the time limit and the watchdog's. After a quarter, a request may be taken for lost and sent again. */
const TIME_SHARE = 1 / 8;

/**
 * How long a sweep's request may be. It must arrive whole and be carried out within the time limit, and nothing tells
 * of a slow gateway or a slow device. So it starts short, and grows as earlier sweeps show what fits.
 */
export class RequestBudget {
  private readonly allowedMs: number;
  private carriedBytes = 0;
  /** By the length of the captures, since a device takes longer over longer ones. */
  private readonly bytesPerMs = new Map<number, number>();

  constructor({ timeoutMs, watchdogMs }: Pick<Contact, 'timeoutMs' | 'watchdogMs'>) {
    this.allowedMs = TIME_SHARE * Math.min(timeoutMs, watchdogMs);
  }

  bytesFor(samples: number): number {
    const inTime = (this.bytesPerMs.get(samples) ?? 0) * this.allowedMs;
    return Math.max(SAFE_REQUEST_BYTES, Math.min(MAX_REQUEST_BYTES, inTime, this.carriedBytes / PROOF_FACTOR));
  }

  noteCarried(bytes: number): void {
    this.carriedBytes += bytes;
  }

  /** Of a whole sweep, since the time of a short last piece is mostly the link's delay. */
  noteSpeed(samples: number, bytes: number, elapsedMs: number): void {
    this.bytesPerMs.set(samples, bytes / elapsedMs);
  }

  noteLoss(): void {
    this.carriedBytes = 0;
  }
}
