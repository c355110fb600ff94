/** iiod 0.24's text protocol, served from a tree of simulated devices. */
import type { Endpoint, Line, Receive } from '../../../drivers/links/link.js';
import { BufferQueue, LoopedBuffer } from './buffers.js';
import {
  ERRNO,
  idOf,
  KernelError,
  whole,
  type Attribute,
  type Attributes,
  type Context,
  type Device,
} from './model.js';
import { contextXml } from './xml.js';

const VERSION = '0.24.v0.24  \n';
const DEFAULT_BUFFERS = 4;
const DEFAULT_TIMEOUT_MS = 1000;
const MAX_BUFFERS = 64;
/** Of a line, or of an attribute's value. */
const MAX_REQUEST_BYTES = 4096;
const MAX_READ_BYTES = 1 << 28;

/** What one client sets for all. */
interface ServerSettings {
  readonly bufferCounts: Map<Device, number>;
  /** The devices that have a cyclic buffer, which no second client may open. */
  readonly looping: Set<Device>;
  /** The longest wait for a buffer, or 0 for no limit. */
  timeoutMs: number;
}

export function iiodEndpoint(context: Context): Endpoint {
  const settings: ServerSettings = { bufferCounts: new Map(), looping: new Set(), timeoutMs: DEFAULT_TIMEOUT_MS };
  return (send, line) => {
    const session = new Session(context, settings, send, line);
    line.closed.addEventListener('abort', () => session.end());
    return (bytes) => session.receive(bytes);
  };
}

type Reply = (string | Uint8Array)[];

/** One connection. Its open buffers end with it. */
class Session {
  private unread = '';
  /** A WRITE or WRITEBUF whose bytes have yet to come. */
  private writing?: { readonly length: number; take(text: string): Reply };
  private readonly loops = new Map<Device, LoopedBuffer>();
  private readonly queues = new Map<Device, BufferQueue>();

  constructor(
    private readonly context: Context,
    private readonly settings: ServerSettings,
    private readonly send: Receive,
    private readonly line: Line,
  ) {}

  receive(bytes: Uint8Array): void {
    this.unread += Buffer.from(bytes).toString('latin1');
    for (;;) {
      const { writing, unread } = this;
      const length = writing?.length ?? unread.indexOf('\n') + 1;
      if (length === 0 || length > unread.length) break;
      const text = unread.slice(0, length);
      this.unread = unread.slice(length);
      this.writing = undefined;
      this.answer(() => (writing ? writing.take(text) : this.execute(text.match(/\S+/g) ?? [])));
    }
    if (!this.writing && this.unread.length > MAX_REQUEST_BYTES) this.line.hangUp();
  }

  end(): void {
    for (const device of this.loops.keys()) this.close(device);
  }

  private answer(act: () => Reply): void {
    let reply: Reply;
    try {
      reply = act();
    } catch (error) {
      if (!(error instanceof KernelError)) throw error;
      reply = [`-${ERRNO[error.kind]}\n`];
    }
    if (reply.length > 0) this.send(Buffer.concat(reply.map((part) => Buffer.from(part))));
  }

  private execute(words: string[]): Reply {
    if (words.length === 0) return [];
    const [verb, rest] = [words[0].toUpperCase(), words.slice(1)];
    if (verb === 'READ') return this.read(rest);
    if (verb === 'WRITE') return this.expectValue(rest);
    switch (`${verb}/${rest.length}`) {
      case 'VERSION/0':
        return [VERSION];
      case 'PRINT/0':
        return counted(contextXml(this.context));
      case 'EXIT/0':
        this.line.hangUp();
        return [];
      case 'TIMEOUT/1':
        this.settings.timeoutMs = whole(rest[0], 0, Infinity);
        return ['0\n'];
      case 'GETTRIG/1':
        this.device(rest[0]);
        throw new KernelError('ENOENT');
      case 'SET/3':
        if (rest[1].toUpperCase() !== 'BUFFERS_COUNT') break;
        this.settings.bufferCounts.set(this.device(rest[0]), whole(rest[2], 1, MAX_BUFFERS));
        return ['0\n'];
      case 'OPEN/3':
        return this.open(this.device(rest[0]), whole(rest[1], 1, Infinity), rest[2]);
      case 'OPEN/4':
        if (rest[3].toUpperCase() !== 'CYCLIC') break;
        return this.openLoop(this.device(rest[0]), whole(rest[1], 1, Infinity), rest[2]);
      case 'READBUF/2':
        return this.readBuffer(this.device(rest[0]), whole(rest[1], 0, MAX_READ_BYTES));
      case 'WRITEBUF/2':
        return this.expectFrames(this.device(rest[0]), rest[1]);
      case 'CLOSE/1':
        return this.close(this.device(rest[0]));
    }
    throw new KernelError('EINVAL');
  }

  private read(words: string[]): Reply {
    const attribute = this.attribute(words);
    if (!attribute.read) throw new KernelError('EACCES');
    return counted(`${attribute.read()}\0`);
  }

  private expectValue(words: string[]): Reply {
    const length = whole(words.at(-1) ?? '', 1, MAX_REQUEST_BYTES);
    // Where a write to an unknown device names no channel, iiod leaves its value unread.
    if (!/^(IN|OUT)PUT$/i.test(words.at(1) ?? '')) this.device(words[0]);
    this.writing = { length, take: (value) => this.write(words.slice(0, -1), value) };
    return [];
  }

  private write(words: string[], value: string): Reply {
    const attribute = this.attribute(words);
    if (!attribute.write) throw new KernelError('EACCES');
    attribute.write(value.split('\0')[0].trim());
    return [`${value.length}\n`];
  }

  private open(device: Device, samples: number, mask: string): Reply {
    if (device.loop) throw new KernelError('EOPNOTSUPP'); // the twin plays nothing only once
    const count = this.settings.bufferCounts.get(device) ?? DEFAULT_BUFFERS;
    this.queues.set(device, new BufferQueue(device, samples, parseMask(mask), count));
    return ['0\n'];
  }

  private openLoop(device: Device, samples: number, mask: string): Reply {
    const { looping } = this.settings;
    if (looping.has(device)) throw new KernelError('EBUSY');
    this.loops.set(device, new LoopedBuffer(device, samples, parseMask(mask)));
    looping.add(device);
    return ['0\n'];
  }

  private expectFrames(device: Device, byteCount: string): Reply {
    const loop = this.loops.get(device);
    if (!loop) throw new KernelError('EBADF');
    const length = whole(byteCount, 1, loop.byteLength);
    this.writing = { length, take: (text) => (loop.write(Buffer.from(text, 'latin1')), [`${length}\n`]) };
    return ['0\n'];
  }

  private close(device: Device): Reply {
    this.loops.get(device)?.close();
    if (this.loops.delete(device)) this.settings.looping.delete(device);
    else if (!this.queues.delete(device)) throw new KernelError('ENXIO');
    return ['0\n'];
  }

  /** Each chunk uses up a whole buffer, whether or not all of it was asked for. */
  private readBuffer(device: Device, byteCount: number): Reply {
    const queue = this.queues.get(device);
    if (byteCount === 0 && (queue || this.loops.has(device))) return ['0\n'];
    if (!queue) throw new KernelError('EBADF');
    const { timeoutMs } = this.settings;
    if (timeoutMs > 0 && queue.fillMs > timeoutMs) throw new KernelError('ETIMEDOUT');
    const reply: Reply = [];
    for (let due = byteCount; due > 0;) {
      const chunk = queue.next().subarray(0, due);
      const mask = due === byteCount ? `${queue.mask.toString(16).padStart(8, '0')}\n` : '';
      reply.push(`${chunk.length}\n${mask}`, chunk);
      due -= chunk.length;
    }
    return reply;
  }

  private device(word: string): Device {
    const { context } = this;
    const device = context.devices.find((each) => [idOf(context, each), each.name, each.label].includes(word));
    if (!device) throw new KernelError('ENODEV');
    return device;
  }

  /** @param words a device, perhaps a part of it, and an attribute */
  private attribute(words: string[]): Attribute {
    if (words.length < 2) throw new KernelError('EINVAL');
    const attributes = attributesOf(this.device(words[0]), words.slice(1, -1)) ?? {};
    const name = words[words.length - 1];
    if (!Object.hasOwn(attributes, name)) throw new KernelError('ENOENT');
    return attributes[name];
  }
}

function attributesOf(device: Device, part: readonly string[]): Attributes | undefined {
  const kind = part.at(0)?.toLowerCase();
  if (kind === undefined) return device.attributes;
  if (part.length === 1 && kind === 'debug') return device.debugAttributes;
  if (part.length === 1 && kind === 'buffer') return undefined;
  if (part.length !== 2 || !['input', 'output'].includes(kind)) throw new KernelError('EINVAL');
  const channel = device.channels.find(({ id, name, type }) => type === kind && [id, name].includes(part[1]));
  if (!channel) throw new KernelError('ENXIO');
  return channel.attributes;
}

function parseMask(word: string): number {
  if (!/^[\da-f]{8}$/i.test(word)) throw new KernelError('EINVAL');
  return parseInt(word, 16);
}

function counted(text: string): Reply {
  return [`${Buffer.byteLength(text)}\n${text}\n`];
}
