/** Requests and replies for protocols that have no ids, in which only its place says what a reply answers. */
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { BeamrigError, InputError } from '../../core/errors.js';
import type { Contact } from '../contact.js';
import type { Link } from '../links/link.js';
import { BadReply, MESSAGE_END, quote, Wire } from './wire.js';

const FIRST_PROBE_MS = 250;
const REMEMBERED_BYTES = 256;
/** For so many times `timeoutMs` after a try was given up, its command may still act and its reply may still come. */
const LATE_TIMEOUTS = 2;

export interface Protocol {
  /**
   * Asks something harmless, and skips all that comes before its answer. A device answers in order, so no late reply
   * can follow. Without a probe, the dialogue waits for silence instead.
   *
   * @param count of the probes so far, to make this one's answer unlike theirs
   */
  probe?(wire: Wire, count: number): Promise<unknown>;
  /** The last words that the device prints when it has started. */
  readonly banner?: RegExp;
  /** For a device that restarts whenever its port is opened, and cannot be probed. */
  readonly awaitsBanner?: boolean;
  /** For a server that keeps nothing of a connection: after a failure, a new one is made before the probe. */
  readonly reconnects?: boolean;
  /** Where replies have no end but that of their MQTT message: puts `MESSAGE_END` after each. */
  readonly wholeMessages?: boolean;
  /** The least pause between two requests. */
  readonly gapMs?: number;
}

export interface Request<Reply> {
  readonly name: string;
  /** How long the command itself takes. */
  readonly busyMs?: number;
  /** The time limit starts anew with each piece of a reply that is up to this long. */
  readonly replyBytes?: number;
  /** For a command that must not be executed twice. If its reply is lost, the run fails with DEVICE_DOUBT. */
  readonly once?: boolean;
  /** Sends, and reads the whole reply. It throws `BadReply` for one that makes no sense. */
  talk(wire: Wire, retry: number): Promise<Reply>;
}

/** A try ended before its reply did. */
class Silence extends Error {}

type Failure = BadReply | Silence;

export class Dialogue {
  private link!: Link;
  private current?: { readonly wire: Wire; heard(bytes: number): void };
  private queue: Promise<unknown> = Promise.resolve();
  /** `fresh` is a connection on which nothing has been asked, and `adrift` one on which a reply may still be due. */
  private step: 'fresh' | 'in step' | 'adrift' = 'fresh';
  private probes = 0;
  private banners = 0;
  /** Undefined until the first request, since a banner before that interrupts nothing. */
  private bannersKnown?: number;
  private lastWords = '';
  private lastHeardMs = -Infinity;
  private lastAskedMs = -Infinity;
  private lateUntilMs = -Infinity;
  /** The last request with its reply, and what has come since. */
  private answered?: { readonly request: Request<unknown>; readonly reply: unknown; surplus: string };
  private closed = false;

  private constructor(
    private readonly contact: Contact,
    private readonly protocol: Protocol,
  ) {}

  static async open(contact: Contact, protocol: Protocol): Promise<Dialogue> {
    const dialogue = new Dialogue(contact, protocol);
    await dialogue.dial();
    return dialogue;
  }

  /** The device and its link, to start a message with. */
  get subject(): string {
    return `"${this.contact.name}" on ${this.link.description}`;
  }

  /** Requests take turns. After a banner, the next one throws `DEVICE_RESET` in place of being sent. */
  ask<Reply>(request: Request<Reply>): Promise<Reply> {
    const reply = this.queue.then(() => this.askWithRetries(request));
    this.queue = reply.catch(() => undefined);
    return reply;
  }

  /** Makes the runner measure the run again. `problem` continues a sentence about the device. */
  doubt(problem: string): BeamrigError {
    const cure = 'Check its power and its link, and that nothing else sets it during a campaign.';
    return new BeamrigError({ code: 'DEVICE_DOUBT', problem: `${this.subject} ${problem}.`, cure });
  }

  /** Refuses a device that is not what the rig describes. */
  mismatch(difference: string): InputError {
    return new InputError({
      code: 'DEVICE_MISMATCH',
      problem: `${this.subject} is not what the rig describes: ${difference}.`,
      cure: `Correct ${this.contact.path.join('.')} in the rig, or check that its link leads to the right device.`,
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    this.current?.wire.fail(new Silence());
    await this.link.close();
  }

  private async askWithRetries<Reply>(request: Request<Reply>): Promise<Reply> {
    const { attempts, timeoutMs, report } = this.contact;
    const limitMs = timeoutMs + (request.busyMs ?? 0);
    await this.getInStep(request);
    for (let retry = 0; ; retry++) {
      const outcome = await this.attempt((wire) => request.talk(wire, retry), limitMs, request.replyBytes);
      if ('reply' in outcome) {
        this.answered = { request, ...outcome };
        return outcome.reply;
      }
      const { failure } = outcome;
      this.requireNoRestart();
      if (retry + 1 === attempts && !request.once) throw this.failed(request, failure);
      await this.getInStep(request);
      const what = `failed "${request.name}" (${failure instanceof BadReply ? failure.message : 'no answer'})`;
      if (request.once) throw this.doubt(what);
      report('RETRY', `${this.subject} ${what}, so it is sent again.`);
    }
  }

  private async getInStep(request: Request<unknown>): Promise<void> {
    if (this.step === 'adrift') await this.requireOneAnswer();
    this.answered = undefined;
    if (this.step === 'adrift' && this.protocol.reconnects && this.link.fault === undefined) {
      await this.reconnect();
    }
    await this.requireLink(request);
    if (this.step !== 'in step') await this.synchronize(request);
    this.requireNoRestart();
  }

  /** If another answer has followed the one that was taken, that one may have been an earlier request's. */
  private async requireOneAnswer(): Promise<void> {
    if (!this.answered?.surplus) return;
    const { request, reply, surplus } = this.answered;
    this.answered = undefined;
    const second = await request.talk(Wire.replaying(surplus, new Silence()), 0).catch(() => reply);
    if (!isDeepStrictEqual(second, reply)) throw this.doubt(`gave two different answers to "${request.name}"`);
  }

  /** Probes at doubling intervals, as a device that is still starting hears nothing. Its banner ends the wait. */
  private async synchronize(request: Request<unknown>): Promise<void> {
    const { protocol } = this;
    const { attempts, timeoutMs } = this.contact;
    const deadlineMs = performance.now() + attempts * timeoutMs;
    let waitMs = Math.min(FIRST_PROBE_MS, timeoutMs);
    const starting = this.bannersKnown === undefined;
    // Without a probe, only silence shows that no reply is due. A device that has just started owes none.
    let quietMs = protocol.probe || this.step === 'fresh' ? 0 : this.banners === this.bannersKnown ? timeoutMs : waitMs;
    for (let tries = 1; ; tries++) {
      const { banners } = this;
      const outcome = await this.attempt((wire) => this.probe(wire), waitMs);
      if ('reply' in outcome) break;
      const restarted = this.banners > banners;
      if (tries >= attempts && performance.now() >= deadlineMs) throw this.failed(request, outcome.failure);
      await this.requireLink(request);
      waitMs = Math.min(restarted ? FIRST_PROBE_MS : 2 * waitMs, timeoutMs);
      quietMs = waitMs; // what ends the next probe may be the answer to this one
    }
    // Only probes have been sent to a device that is starting, and they change nothing.
    if (!starting) quietMs = Math.max(quietMs, this.lateUntilMs - performance.now());
    if (quietMs > 0) await this.silence(quietMs);
    this.step = 'in step';
  }

  private async probe(wire: Wire): Promise<void> {
    const { protocol } = this;
    if (protocol.banner && protocol.awaitsBanner && this.banners === 0) await wire.skipTo(protocol.banner);
    await protocol.probe?.(wire, this.probes++);
  }

  /** Waits until nothing has come for so long. A device that never stops talking is left to fail its request. */
  private async silence(quietMs: number): Promise<void> {
    for (let tries = 0; tries < this.contact.attempts; tries++) {
      const { lastHeardMs } = this;
      await sleep(quietMs);
      if (this.lastHeardMs === lastHeardMs) return;
    }
  }

  private async attempt<Reply>(
    talk: (wire: Wire) => Promise<Reply>,
    limitMs: number,
    replyBytes = 0,
  ): Promise<{ reply: Reply; surplus: string } | { failure: Failure }> {
    const pauseMs = this.lastAskedMs + (this.protocol.gapMs ?? 0) - performance.now();
    if (pauseMs > 0) await sleep(Math.ceil(pauseMs) + 1);

    const wire = new Wire((bytes) => this.link.send(bytes));
    const { timeoutMs } = this.contact;
    const dueMs = performance.now() + timeoutMs; // a probe is given up sooner, but may be as late as any request
    const expectLate = (): number =>
      (this.lateUntilMs = Math.max(dueMs, performance.now()) + LATE_TIMEOUTS * timeoutMs);
    const limit = setTimeout(() => (expectLate(), wire.fail(new Silence())), limitMs);
    let dueBytes = replyBytes;
    this.current = { wire, heard: (bytes) => (dueBytes -= bytes) > 0 && limit.refresh() };
    try {
      const reply = await talk(wire);
      if (wire.hasUnread) this.step = 'adrift';
      return { reply, surplus: wire.rest };
    } catch (failure) {
      this.step = 'adrift';
      // What made no sense may have been a late reply, and then this try's own is still due.
      if (performance.now() < this.lateUntilMs) expectLate();
      if (failure instanceof BadReply || failure instanceof Silence) return { failure };
      throw failure;
    } finally {
      clearTimeout(limit);
      this.current = undefined;
      this.lastAskedMs = performance.now();
    }
  }

  /** Where no second connection can be made, as on a serial port, the first one has to do. */
  private async reconnect(): Promise<void> {
    const { link } = this;
    await this.dial().then(
      () => link.close(),
      () => undefined,
    );
  }

  private async dial(): Promise<void> {
    const lost = (): void => {
      this.step = 'fresh';
      this.current?.wire.fail(new Silence());
    };
    this.link = await this.contact.openLink((bytes) => this.receive(bytes), lost);
    this.step = 'fresh';
  }

  private receive(bytes: Uint8Array): void {
    const { banner, wholeMessages } = this.protocol;
    const text = Buffer.from(bytes).toString('latin1') + (wholeMessages ? MESSAGE_END : '');
    const words = this.lastWords + text;
    this.lastHeardMs = performance.now();
    if (banner?.test(words)) {
      this.banners++;
      this.lastWords = '';
      this.step = 'adrift';
      return this.current?.wire.fail(new Silence());
    }
    this.lastWords = words.slice(-REMEMBERED_BYTES);
    if (!this.current && this.step === 'in step') this.step = 'adrift';
    if (this.answered && this.answered.surplus.length < (this.answered.request.replyBytes ?? REMEMBERED_BYTES)) {
      this.answered.surplus += text;
    }
    this.current?.wire.push(text);
    this.current?.heard(bytes.length);
  }

  private requireNoRestart(): void {
    const { banners, bannersKnown = banners } = this;
    this.bannersKnown = banners;
    if (banners === bannersKnown) return;
    const problem = `${this.subject} has restarted, and lost its state.`;
    throw new BeamrigError({ code: 'DEVICE_RESET', problem, cure: 'Check its power supply and its cable.' });
  }

  private async requireLink({ name }: Request<unknown>): Promise<void> {
    if (!this.closed && (this.link.fault === undefined || (await this.link.restore()))) return;
    const { reconnectMs, path } = this.contact;
    throw new BeamrigError({
      code: 'DEVICE_NO_REPLY',
      problem: `${this.subject} was not asked "${name}": its link stayed down for ${reconnectMs} ms. ${this.link.fault}.`,
      cure: `Check its power and its link. To wait longer, raise ${path.join('.')}.reconnectMs in the rig.`,
    });
  }

  private failed({ name }: Request<unknown>, failure: Failure): BeamrigError {
    const { attempts, timeoutMs, path } = this.contact;
    if (failure instanceof BadReply) {
      return new BeamrigError({
        code: 'DEVICE_BAD_REPLY',
        problem: `${this.subject} failed "${name}" in ${attempts} tries: ${failure.message}.`,
        cure: `Check that ${path.join('.')} in the rig fits the device, and that its link is sound.`,
      });
    }
    const stranger = this.bannersKnown === undefined && this.lastWords !== '';
    return new BeamrigError({
      code: 'DEVICE_NO_REPLY',
      problem: `${this.subject} did not answer "${name}" in ${attempts} tries of ${timeoutMs} ms.`,
      cure: stranger
        ? `It said ${quote(this.lastWords)}: check the baud rate, and that this is the right device.`
        : `Check its power and its link. If it is only slow, raise ${path.join('.')}.timeoutMs in the rig.`,
    });
  }
}
