/** A client of iiod, the server of Analog Devices' libiio, in the text protocol that all its versions speak. */
import { BeamrigError } from '../../core/errors.js';
import { listNames } from '../../core/names.js';
import type { Contact } from '../contact.js';
import { Dialogue, type Request } from '../dialogue/dialogue.js';
import { quote } from '../dialogue/wire.js';
import { parseContext, type IioContext, type IioDevice } from './context.js';
import { readChunks, readCount, readText, Refusal, writeFrames } from './replies.js';

const ENXIO = 6;
const EBADF = 9;
const EBUSY = 16;
const ERRNO_MEANINGS: Readonly<Record<number, string | undefined>> = {
  2: 'no such attribute',
  5: 'input/output error',
  [ENXIO]: 'no such channel',
  12: 'out of memory',
  13: 'permission denied',
  [EBUSY]: 'busy',
  19: 'no such device',
  22: 'invalid argument',
  95: 'not supported',
  110: 'timed out',
};
const LONGEST_CONTEXT_BYTES = 1 << 20;
/** How long the server waits for a buffer, beyond the time that it takes to fill. */
const BUFFER_GRACE_MS = 1000;
/** A small part of what a Pluto's USB carries. */
const MIN_BYTES_PER_MS = 1000;

/** Where an attribute is, as a request words it: `iio:device4`, or `iio:device4 INPUT voltage0`. */
export type Place = string;

export const input = ({ id }: IioDevice, channel: string): Place => `${id} INPUT ${channel}`;
export const output = ({ id }: IioDevice, channel: string): Place => `${id} OUTPUT ${channel}`;
export const debug = ({ id }: IioDevice): Place => `${id} DEBUG`;

export interface BufferLayout {
  readonly device: IioDevice;
  readonly samples: number;
  /** How many of the device's first channels it holds. I and Q are one each. */
  readonly streams: number;
}

export interface BufferShape extends BufferLayout {
  readonly frameBytes: number;
  /** How long it takes to fill. */
  readonly fillMs: number;
}

export class IioClient {
  private constructor(readonly dialogue: Dialogue) {}

  static async open(contact: Contact): Promise<IioClient> {
    const dialogue = await Dialogue.open(contact, {
      reconnects: true,
      probe(wire) {
        wire.send('VERSION\r\n');
        return wire.skipTo(/^\d+\.\d+\..*\n/m);
      },
    });
    return new IioClient(dialogue);
  }

  context(): Promise<IioContext> {
    return this.demand({
      name: 'PRINT',
      replyBytes: LONGEST_CONTEXT_BYTES,
      async talk(wire) {
        wire.send('PRINT\r\n');
        const xml = await readText(wire);
        return xml instanceof Refusal ? xml : parseContext(xml);
      },
    });
  }

  /** By label, which older servers give only as an attribute, and then by name. A rig without it is refused. */
  async find({ devices }: IioContext, name: string, label?: string): Promise<IioDevice> {
    for (const device of label ? devices : []) {
      const asAttribute = device.label === undefined && device.attributes.includes('label');
      if ((asAttribute ? await this.read(device.id, 'label') : device.label) === label) return device;
    }
    const named = devices.find((device) => device.name === name);
    if (named) return named;
    const names = devices.flatMap((device) => device.name ?? []);
    throw this.dialogue.mismatch(`it has no ${name}${names.length > 0 ? `, only ${listNames(names)}` : ''}`);
  }

  async read(place: Place, attribute: string): Promise<string> {
    const name = `READ ${place} ${attribute}`;
    return (await this.demand({ name, talk: (wire) => (wire.send(`${name}\r\n`), readText(wire)) })).trim();
  }

  /** Leaves out a unit, as in `71.000000 dB`. */
  async readNumber(place: Place, attribute: string): Promise<number> {
    const text = await this.read(place, attribute);
    const value = text === '' ? NaN : Number(text.split(' ')[0]);
    if (Number.isFinite(value)) return value;
    throw this.dialogue.doubt(`gave ${quote(text)} as ${attribute} of ${place}`);
  }

  async write(place: Place, attribute: string, value: string | number): Promise<void> {
    const payload = `${value}\0`;
    const bytes = `WRITE ${place} ${attribute} ${payload.length}\r\n${payload}`;
    const name = `WRITE ${place} ${attribute} = ${value}`;
    await this.demand({ name, talk: (wire) => (wire.send(bytes), readCount(wire)) });
  }

  /** The kernel starts at once to fill so many buffers, and refills each as soon as it has been read. */
  async openBuffer({ device, samples, streams, fillMs }: BufferShape, buffers: number): Promise<void> {
    // The limit is 1 s at first, and any other client may have changed it since.
    await this.demand(command(`TIMEOUT ${Math.ceil(fillMs) + BUFFER_GRACE_MS}`));
    await this.demand(command(`SET ${device.id} BUFFERS_COUNT ${buffers}`));
    await this.demand({ ...command(`OPEN ${device.id} ${samples} ${maskOf(streams)}`), once: true });
  }

  /** One whole buffer. A second try would give other samples, so a lost reply costs the run. */
  async readBuffer({ device, samples, streams, frameBytes, fillMs }: BufferShape): Promise<Buffer> {
    const replyBytes = samples * frameBytes;
    const name = `READBUF ${device.id} ${replyBytes}`;
    const reply = await this.dialogue.ask({
      name,
      busyMs: fillMs,
      replyBytes,
      once: true,
      talk: (wire) => (wire.send(`${name}\r\n`), readChunks(wire, replyBytes, maskOf(streams))),
    });
    if (!(reply instanceof Refusal)) return reply;
    throw this.bufferRefused(name, reply);
  }

  /** The device plays the frames over and over, until the buffer or the connection is closed. */
  async loopBuffer({ device, samples, streams }: BufferLayout, frames: Uint8Array): Promise<void> {
    await this.demand({ ...command(`OPEN ${device.id} ${samples} ${maskOf(streams)} CYCLIC`), once: true });
    const name = `WRITEBUF ${device.id} ${frames.length}`;
    const reply = await this.dialogue.ask({
      name,
      busyMs: frames.length / MIN_BYTES_PER_MS,
      once: true,
      talk: (wire) => (wire.send(`${name}\r\n`), writeFrames(wire, frames)),
    });
    if (reply instanceof Refusal) throw this.bufferRefused(name, reply);
  }

  /** Whether this connection has one open. A read of no bytes shows that, and touches nothing. */
  hasBuffer({ id }: IioDevice): Promise<boolean> {
    return this.succeeds(command(`READBUF ${id} 0`), EBADF);
  }

  /** Says whether one was open. None is after a new connection. */
  closeBuffer({ id }: IioDevice): Promise<boolean> {
    return this.succeeds(command(`CLOSE ${id}`), ENXIO);
  }

  close(): Promise<void> {
    return this.dialogue.close();
  }

  private async demand<Reply>(request: Request<Reply | Refusal>): Promise<Reply> {
    const reply = await this.dialogue.ask(request);
    if (reply instanceof Refusal) throw this.refused(request.name, reply);
    return reply;
  }

  private async succeeds(request: Request<number | Refusal>, harmlessErrno: number): Promise<boolean> {
    const reply = await this.dialogue.ask(request);
    if (reply instanceof Refusal && reply.errno !== harmlessErrno) throw this.refused(request.name, reply);
    return !(reply instanceof Refusal);
  }

  private bufferRefused(request: string, refusal: Refusal): BeamrigError {
    return refusal.errno === EBADF ? this.dialogue.doubt('lost its open buffer') : this.refused(request, refusal);
  }

  private refused(request: string, { errno }: Refusal): BeamrigError {
    const problem = `${this.dialogue.subject} refused "${request}": ${ERRNO_MEANINGS[errno] ?? 'an error'} (errno ${errno}).`;
    return errno === EBUSY
      ? new BeamrigError({ code: 'DEVICE_BUSY', problem, cure: 'Close the other program that streams from it.' })
      : new BeamrigError({ code: 'DEVICE_REFUSED', problem, cure: 'See with iio_info what it has and takes.' });
  }
}

/** Eight hex digits, with bit 0 for the first channel. */
function maskOf(streams: number): string {
  return ((1 << streams) - 1).toString(16).padStart(8, '0');
}

function command(name: string): Request<number | Refusal> {
  return { name, talk: (wire) => (wire.send(`${name}\r\n`), readCount(wire)) };
}
