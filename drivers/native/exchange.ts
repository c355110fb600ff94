import { BeamrigError } from '../../core/errors.js';
import type { Contact } from '../contact.js';
import type { Link } from '../links/link.js';
import { FrameDecoder } from './framing.js';
import { decodeMessage, encodeMessage, Kind, type Message } from './message.js';
import { ReplyParts, type Reply } from './reply-parts.js';
import { RequestBudget } from './request-budget.js';

/** Added to twice a command's usual time, before its request counts as lost on a link that loses frames. */
const RESEND_MARGIN_MS = 25;
const MIN_COPIES_A_TRY = 4;

type Notice = Pick<Message, 'command' | 'session' | 'id' | 'payload'>;

export interface Request extends Notice {
  readonly name: string;
  /** How long the command itself takes. */
  readonly busyMs?: number;
  /** For a request that costs nothing to repeat: how often to send it until it is answered. */
  readonly pollMs?: number;
}

/** Requests of one sort take about as long: they have the same command, and their lengths are within a factor of two. */
const sortOf = ({ command, payload }: Request): number => 64 * command + Math.clz32(payload.length);

/** One try of a request. */
interface Attempt {
  readonly request: Request;
  readonly parts: ReplyParts;
  readonly startMs: number;
  readonly deadlineMs: number;
  clockCorrected: boolean;
  reply: Reply | undefined;
  /** Only where the reply was not there as soon as the request was sent, as a twin's in memory is. */
  waiting: { readonly limit: NodeJS.Timeout; end(): void } | undefined;
}

/** One request at a time over a link that may break, and may lose, repeat, delay or damage frames. */
export class Exchange {
  readonly sweepBudget: RequestBudget;
  private readonly decoder = new FrameDecoder();
  private link!: Link;
  private present?: Attempt;
  /** The device's clock less ours. A reply's travel makes it a little low, so deadlines err on the early side. */
  private clockOffsetMs = 0;
  private answered = true;
  private losesFrames = false;
  /** By `sortOf`: how long recent replies took, besides their `busyMs`. */
  private readonly usualMs = new Map<number, number>();

  private constructor(private readonly contact: Contact) {
    this.sweepBudget = new RequestBudget(contact);
  }

  static async open(contact: Contact): Promise<Exchange> {
    const exchange = new Exchange(contact);
    exchange.link = await contact.openLink(
      (bytes) => exchange.receive(bytes),
      () => exchange.endAttempt(),
    );
    return exchange;
  }

  /** The device and its link, to start a message with. */
  get subject(): string {
    return `"${this.contact.name}" on ${this.link.description}`;
  }

  /** Sends the request under the same id until the whole reply is in. A try that brings new parts is not counted. */
  async ask(request: Request): Promise<Reply> {
    const strayBefore = this.decoder.strayBytes;
    const parts = new ReplyParts();
    this.answered = false;
    for (let tries = 0, failures = 0; failures < this.contact.attempts; tries++) {
      if (this.link.fault !== undefined && !(await this.link.restore())) throw this.unreachable(request);
      if (tries > 0) this.reportRetry(request);
      const partsBefore = parts.count;
      const attempt = this.begin(request, parts);
      const reply = attempt.reply ?? (await this.outcomeOf(attempt));
      if (reply) {
        this.answered = true;
        return reply;
      }
      if (parts.count === partsBefore) failures++;
      this.losesFrames ||= this.link.fault === undefined && request.pollMs === undefined;
    }
    throw this.noReply(request, this.decoder.strayBytes - strayBefore);
  }

  /** Sends a request whose reply nobody waits for. A broken link starts to reconnect instead. */
  tell(notice: Notice): void {
    if (this.link.fault === undefined) this.send(notice, performance.now() + this.contact.timeoutMs);
    else void this.link.restore();
  }

  /** @param farewell gets one try, and none if the device has stopped answering */
  async close(farewell?: Request): Promise<void> {
    if (farewell && this.answered && this.link.fault === undefined) {
      await this.outcomeOf(this.begin(farewell, new ReplyParts()));
    }
    await this.link.close();
    this.endAttempt();
  }

  private begin(request: Request, parts: ReplyParts): Attempt {
    const startMs = performance.now();
    const deadlineMs = startMs + this.contact.timeoutMs;
    const attempt = {
      request,
      parts,
      startMs,
      deadlineMs,
      clockCorrected: false,
      reply: undefined,
      waiting: undefined,
    };
    this.present = attempt;
    this.send(request, deadlineMs);
    return attempt;
  }

  private async outcomeOf(attempt: Attempt): Promise<Reply | undefined> {
    if (this.present !== attempt) return attempt.reply;
    const { request, parts, deadlineMs } = attempt;
    const limit = setTimeout(() => this.endAttempt(attempt), this.contact.timeoutMs + (request.busyMs ?? 0));
    const stopResending = this.resendEarly(request, parts, deadlineMs);
    await new Promise<void>((end) => (attempt.waiting = { limit, end }));
    clearTimeout(limit);
    stopResending();
    return attempt.reply;
  }

  private hear(message: Message, attempt: Attempt): void {
    const { request, parts } = attempt;
    if (message.session !== request.session || message.id !== request.id || message.command !== request.command) return;
    const nowMs = performance.now();
    this.clockOffsetMs = message.clockMs - nowMs;
    if (message.kind === Kind.stale) {
      // It may answer an earlier try, so this one goes on.
      if (attempt.clockCorrected) return;
      attempt.clockCorrected = true;
      return this.send(request, attempt.deadlineMs);
    }
    const partsBefore = parts.count;
    attempt.reply = parts.add(message);
    if (attempt.reply) {
      this.noteTime(sortOf(request), nowMs - attempt.startMs - (request.busyMs ?? 0));
      this.endAttempt();
    } else if (parts.count > partsBefore) {
      attempt.waiting?.limit.refresh(); // a long reply on a slow line is not a silent one
    }
  }

  private endAttempt(attempt = this.present): void {
    attempt?.waiting?.end();
    if (attempt === this.present) this.present = undefined;
  }

  /**
   * Repeats a request within one try, at doubling intervals, so that a lost frame need not cost a whole time limit.
   * A link that has lost nothing is spared this: a needless copy of a long reply would clog a slow line.
   *
   * @returns a way to stop
   */
  private resendEarly(request: Request, parts: ReplyParts, deadlineMs: number): () => void {
    const { pollMs, busyMs = 0 } = request;
    const longestMs = pollMs ?? this.contact.timeoutMs / MIN_COPIES_A_TRY;
    let timer: NodeJS.Timeout | undefined;
    const resendAfter = (waitMs: number, extraMs = 0): void => {
      const partsBefore = parts.count;
      const resend = (): void => {
        const arriving = parts.count > partsBefore;
        resendAfter(arriving ? waitMs : Math.min(2 * waitMs, longestMs));
        if (arriving) return;
        if (pollMs === undefined) this.reportRetry(request);
        this.send(request, deadlineMs);
      };
      timer = setTimeout(resend, waitMs + extraMs);
    };
    const expectedMs = 2 * (this.usualMs.get(sortOf(request)) ?? Infinity) + RESEND_MARGIN_MS;
    if (pollMs !== undefined) resendAfter(pollMs);
    else if (this.losesFrames) resendAfter(Math.min(expectedMs, longestMs), busyMs);
    return () => clearTimeout(timer);
  }

  private noteTime(sort: number, elapsedMs: number): void {
    this.usualMs.set(sort, Math.max(elapsedMs, (this.usualMs.get(sort) ?? 0) / 2));
  }

  private send({ command, session, id, payload }: Notice, deadlineMs: number): void {
    const clockMs = deadlineMs + this.clockOffsetMs;
    this.link.send(encodeMessage({ kind: Kind.request, command, session, id, clockMs, part: 0, parts: 1, payload }));
  }

  private receive(bytes: Uint8Array): void {
    for (const body of this.decoder.push(bytes)) {
      const message = decodeMessage(body);
      // A request is only our own echo.
      if (message && message.kind !== Kind.request && this.present) this.hear(message, this.present);
    }
  }

  private reportRetry({ name }: Request): void {
    this.sweepBudget.noteLoss();
    this.contact.report('RETRY', `${this.subject} has not answered "${name}", so it is sent again.`);
  }

  private unreachable({ name }: Request): BeamrigError {
    const { reconnectMs, path } = this.contact;
    return new BeamrigError({
      code: 'DEVICE_NO_REPLY',
      problem: `${this.subject} did not answer "${name}", and its link did not come back in ${reconnectMs} ms. ${this.link.fault}.`,
      cure: `Check its power and its link. To wait longer, raise ${path.join('.')}.reconnectMs in the rig.`,
    });
  }

  private noReply({ name }: Request, strayBytes: number): BeamrigError {
    const { attempts, timeoutMs, path } = this.contact;
    const { fault } = this.link;
    return new BeamrigError({
      code: 'DEVICE_NO_REPLY',
      problem: `${this.subject} did not answer "${name}" in ${attempts} tries of ${timeoutMs} ms${fault ? `: ${fault}` : ''}.`,
      cure:
        strayBytes > 0
          ? `It sent ${strayBytes} bytes that were no frames: check the baud rate, and that this is the right device.`
          : `Check its power and its link. If it is only slow, raise ${path.join('.')}.timeoutMs in the rig.`,
    });
  }
}
