/** At 115,200 baud a request this long takes a third of the default time limit. */
export const SAFE_REQUEST_BYTES = 4096;
const MAX_REQUEST_BYTES = 1 << 18;
/** A line that has carried so many times a request's bytes unharmed is most unlikely to damage every copy of it. */
const PROOF_FACTOR = 4;

/**
 * How long a sweep's request may be. It must arrive whole and be carried out within the time limit, and nothing tells
 * of a slow gateway or a slow device. So it starts short, and grows as earlier ones show what fits.
 */
export class RequestBudget {
  private carriedBytes = 0;
  private bytesPerMs = 0;

  constructor(private readonly timeoutMs: number) {}

  get bytes(): number {
    const inHalfTheTime = (this.bytesPerMs * this.timeoutMs) / 2;
    return Math.max(SAFE_REQUEST_BYTES, Math.min(MAX_REQUEST_BYTES, inHalfTheTime, this.carriedBytes / PROOF_FACTOR));
  }

  noteAnswered(bytes: number, elapsedMs: number): void {
    this.carriedBytes += bytes;
    this.bytesPerMs = bytes / elapsedMs;
  }

  noteLoss(): void {
    this.carriedBytes = 0;
  }
}
