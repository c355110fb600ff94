/** What GNU Radio's ZeroMQ message blocks carry here: a PMT pair of a number and a vector of complex samples. */
import { bytesOf } from '../../core/samples.js';
import { BadReply } from '../dialogue/wire.js';

/** PMT's tags for a pair and a 32-bit integer. All numbers are big-endian. */
const BEFORE_ID = Buffer.of(0x07, 0x03);
/** Its tags for a uniform vector, and for one of complex floats. */
const BEFORE_COUNT = Buffer.of(0x0a, 0x0a);
/** One byte of padding, after its count. */
const BEFORE_SAMPLES = Buffer.of(1, 0);
const [ID_AT, COUNT_AT, SAMPLES_AT] = [2, 8, 14];

export const SAMPLE_BYTES = 8;
/** How fast a flowgraph packs and unpacks messages, at its slowest. */
export const MIN_SAMPLES_PER_MS = 200;

export interface Pdu {
  readonly id: number;
  /** I and Q, interleaved. */
  readonly values: Float32Array;
}

export function encodePdu({ id, values }: Pdu): Buffer {
  return Buffer.concat([headOf(id, values.length / 2), Buffer.from(bytesOf(values)).swap32()]);
}

/** @throws BadReply for any other message */
export function decodePdu(bytes: Buffer): Pdu {
  const samples = (bytes.length - SAMPLES_AT) / SAMPLE_BYTES;
  const id = Number.isInteger(samples) && samples >= 0 ? bytes.readInt32BE(ID_AT) : undefined;
  if (id === undefined || !headOf(id, samples).equals(bytes.subarray(0, SAMPLES_AT))) {
    throw new BadReply('its message is not a pair of a number and complex samples');
  }
  const values = new Float32Array(2 * samples);
  const body = Buffer.from(values.buffer);
  bytes.copy(body, 0, SAMPLES_AT);
  body.swap32();
  return { id, values };
}

function headOf(id: number, samples: number): Buffer {
  const number = Buffer.alloc(4);
  const head = Buffer.concat([BEFORE_ID, number, BEFORE_COUNT, number, BEFORE_SAMPLES]);
  head.writeInt32BE(id, ID_AT);
  head.writeUInt32BE(samples, COUNT_AT);
  return head;
}
