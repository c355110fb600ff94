/** Serves a rig to one client on this computer, as docs/client-protocol.md describes. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { Interrupted } from '../../../core/checkpoint.js';
import { BeamrigError, codeOf, InputError, messageOf, type Warning } from '../../../core/errors.js';
import { answer, describeServedRig, type ServedRig } from './calls.js';
import { badMessage, encodeReply, RequestReader, type Request } from './messages.js';

const PROTOCOL = 1;
const LOOPBACK = '127.0.0.1';
/** How long a connection may be silent before it has given the secret, or stay once it has been told to go. */
const PATIENCE_MS = 5000;

/** How a client's work ended. */
export interface Ending {
  /** Whether it had opened the rig. */
  readonly opened: boolean;
  /** Absent if it closed the rig in good order. `Interrupted` if it hung up or was stopped. */
  readonly cause?: unknown;
}

export class RigServer {
  readonly secret = randomBytes(16).toString('hex');
  /** Resolves once the rig is closed and nothing listens. */
  readonly ended: Promise<Ending>;
  private settleEnded!: (ending: Promise<Ending>) => void;
  private isEnding = false;
  private readonly listener = createServer({ noDelay: true }, (socket) => this.accept(socket));
  private readonly sockets = new Set<Socket>();
  /** The latest connection to give the secret. The client lives as long as this one does. */
  private client?: Socket;
  private rig?: Promise<ServedRig>;
  /** Until the client's latest request has been answered. */
  private pending?: Promise<void>;
  private cancelling = new AbortController();
  private readonly warnings: Warning[] = [];

  /** @param open given the arguments of the client's `open` */
  static async listen(open: (args: Request['args']) => Promise<ServedRig>): Promise<RigServer> {
    const server = new RigServer(open);
    await once(server.listener.listen(0, LOOPBACK), 'listening');
    return server;
  }

  private constructor(private readonly open: (args: Request['args']) => Promise<ServedRig>) {
    this.ended = new Promise((resolve) => (this.settleEnded = resolve));
  }

  get address(): string {
    return `${LOOPBACK}:${(this.listener.address() as AddressInfo).port}`;
  }

  get hasClient(): boolean {
    return this.client !== undefined;
  }

  /** It goes with the next reply. */
  readonly warn = (warning: Warning): void => void this.warnings.push(warning);

  /** Closes the rig, and tells the client why. */
  end(cause: unknown): Promise<Ending> {
    return this.finish(cause, () => ({ error: errorFields(cause) }));
  }

  private accept(socket: Socket): void {
    const reader = new RequestReader();
    const isClient = (): boolean => socket === this.client;
    this.sockets.add(socket.setTimeout(PATIENCE_MS, () => socket.destroy()));
    socket.on('error', () => undefined); // `close` follows
    socket.on('close', () => {
      this.sockets.delete(socket);
      if (isClient()) void this.end(new Interrupted());
    });
    socket.on('data', (chunk: Buffer) => {
      if (this.isEnding || socket.writableEnded) return;
      try {
        for (const request of reader.read(chunk, isClient)) {
          if (isClient()) this.serve(socket, request);
          else this.admit(socket, request);
        }
      } catch (error) {
        if (isClient()) void this.end(error);
        else socket.end(encodeReply({ error: errorFields(error) }));
      }
    });
  }

  private admit(socket: Socket, { call, args: { secret, protocol = PROTOCOL, ...args } }: Request): void {
    const [given, wanted] = [Buffer.from(typeof secret === 'string' ? secret : ''), Buffer.from(this.secret)];
    if (given.length !== wanted.length || !timingSafeEqual(given, wanted)) {
      const cure = 'Give the one that "beamrig host" printed, or that is in BEAMRIG_SECRET.';
      throw new InputError({ code: 'WRONG_SECRET', problem: 'The secret is missing or wrong.', cure });
    }
    if (protocol !== PROTOCOL) {
      const problem = `The client speaks protocol ${JSON.stringify(protocol)}, and this beamrig ${PROTOCOL}.`;
      throw new InputError({ code: 'OTHER_PROTOCOL', problem, cure: 'Install both from the same release.' });
    }
    if (call !== (this.rig ? 'interrupt' : 'open'))
      throw badMessage(this.rig ? 'the rig is open already, and has one client.' : 'the first call must be "open".');
    const former = this.client;
    this.client = socket.setTimeout(0);
    former?.destroy();
    if (this.rig) return this.reply(socket, this.cancel());
    this.rig = this.open(args);
    this.rig.catch((error: unknown) => this.end(error));
    this.reply(socket, this.rig.then(describeServedRig));
  }

  /** Resolves once the call in progress has ended. */
  private async cancel(): Promise<object> {
    this.cancelling.abort();
    this.cancelling = new AbortController();
    await this.pending;
    return {};
  }

  private serve(socket: Socket, request: Request): void {
    if (this.pending || !this.rig) throw badMessage('a request came before the reply to the last one.');
    const { signal } = this.cancelling;
    if (request.call === 'close') void this.finish(causeOfClosing(request), (result) => ({ result }));
    else
      this.reply(
        socket,
        this.rig.then((rig) => answer(rig, request, signal)),
      );
  }

  private reply(socket: Socket, work: Promise<object>): void {
    const send = (reply: object): void => {
      if (this.pending === pending) this.pending = undefined;
      if (socket === this.client && !this.isEnding) socket.write(this.withWarnings(reply));
    };
    const pending: Promise<void> = work.then(
      (result) => send({ result }),
      (error: unknown) => send({ error: errorFields(error) }),
    );
    this.pending = pending;
  }

  private withWarnings(reply: object): Buffer | string {
    return encodeReply(this.warnings.length > 0 ? { ...reply, warnings: this.warnings.splice(0) } : reply);
  }

  private finish(cause: unknown, lastReply: (result?: object) => object): Promise<Ending> {
    if (this.isEnding) return this.ended;
    this.isEnding = true;
    this.cancelling.abort();
    this.listener.close();
    const closing = async (): Promise<Ending> => {
      const rig = await this.rig?.catch(() => undefined);
      try {
        this.dismiss(lastReply(await rig?.close(cause)));
        return { opened: Boolean(rig), cause };
      } catch (error) {
        this.dismiss({ error: errorFields(error) });
        return { opened: true, cause: error };
      }
    };
    this.settleEnded(closing());
    return this.ended;
  }

  private dismiss(reply: object): void {
    for (const socket of this.sockets) {
      if (socket === this.client) socket.setTimeout(PATIENCE_MS).end(this.withWarnings(reply));
      else socket.destroy();
    }
  }
}

function causeOfClosing({ args: { error, interrupted } }: Request): unknown {
  if (interrupted) return new Interrupted();
  if (error === undefined || error === null) return undefined;
  const problem = `The program failed with ${typeof error === 'string' ? error : JSON.stringify(error)}.`;
  return new BeamrigError({ code: 'PROGRAM_FAILED', problem, cure: 'See what it printed.' });
}

function errorFields(error: unknown): Pick<BeamrigError, 'code' | 'problem' | 'cure'> {
  if (error instanceof BeamrigError) return { code: error.code, problem: error.problem, cure: error.cure };
  if (error instanceof Interrupted)
    return { code: 'INTERRUPTED', problem: error.message, cure: 'The rig has been closed. Open it again to go on.' };
  return { code: codeOf(error) ?? 'UNEXPECTED', problem: messageOf(error), cure: "See the campaign's events." };
}
