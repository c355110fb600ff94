import { randomBytes } from 'node:crypto';
import { complexArray } from '../../core/arrays.js';
import { readJson, writeJson, type ComplexForm } from '../../core/json.js';

/** A payload's layout. `decode` throws on bytes that do not fit it. */
export interface Codec<Value> {
  encode(value: Value): Uint8Array;
  decode(bytes: Uint8Array): Value;
}

interface Field<Value> {
  readonly bytes: number;
  write(buffer: Buffer, value: Value, at: number): void;
  read(buffer: Buffer, at: number): Value;
}

export const u8: Field<number> = {
  bytes: 1,
  write: (buffer, value, at) => buffer.writeUInt8(value, at),
  read: (buffer, at) => buffer.readUInt8(at),
};

export const u32: Field<number> = {
  bytes: 4,
  write: (buffer, value, at) => buffer.writeUInt32LE(value, at),
  read: (buffer, at) => buffer.readUInt32LE(at),
};

/** For ids that must not repeat those of another connection or another start. */
export const randomU32 = (): number => randomBytes(4).readUInt32LE();

export const u64: Field<number> = {
  bytes: 8,
  write: (buffer, value, at) =>
    buffer.writeUInt32LE(Math.floor(value / 2 ** 32), buffer.writeUInt32LE(value % 2 ** 32, at)),
  read: (buffer, at) => buffer.readUInt32LE(at) + 2 ** 32 * buffer.readUInt32LE(at + 4),
};

export const f64: Field<number> = {
  bytes: 8,
  write: (buffer, value, at) => buffer.writeDoubleLE(value, at),
  read: (buffer, at) => buffer.readDoubleLE(at),
};

export const flag: Field<boolean> = {
  bytes: 1,
  write: (buffer, value, at) => buffer.writeUInt8(Number(value), at),
  read: (buffer, at) => buffer.readUInt8(at) !== 0,
};

type Fields<Value> = { readonly [Name in keyof Value]: Field<Value[Name]> };

const NO_BYTES = Buffer.alloc(0);
const utf8 = new TextDecoder();

/** Little-endian fields in the order given, with no padding. */
class Layout<Value extends object> {
  readonly bytes: number = 0;
  private readonly slots: { name: keyof Value; field: Field<unknown>; at: number }[] = [];

  constructor(fields: Fields<Value>) {
    for (const [name, field] of Object.entries(fields) as [keyof Value, Field<unknown>][]) {
      this.slots.push({ name, field, at: this.bytes });
      this.bytes += field.bytes;
    }
  }

  write(value: Value, spareBytes = 0): Buffer {
    const buffer = Buffer.allocUnsafe(this.bytes + spareBytes);
    for (const { name, field, at } of this.slots) field.write(buffer, value[name], at);
    return buffer;
  }

  read(bytes: Uint8Array): Value {
    const { length } = bytes;
    if (length < this.bytes) throw new RangeError(`the payload has ${length} bytes where ${this.bytes} are needed`);
    const buffer = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, length);
    const value: Partial<Record<keyof Value, unknown>> = {};
    for (const { name, field, at } of this.slots) value[name] = field.read(buffer, at);
    return value as Value;
  }
}

/** Fields, and then any further bytes as `rest`. */
export function structWithRest<Value extends object>(fields: Fields<Value>): Codec<Value & { rest: Uint8Array }> {
  const layout = new Layout(fields);
  return {
    encode(value) {
      const buffer = layout.write(value, value.rest.length);
      buffer.set(value.rest, layout.bytes);
      return buffer;
    },
    decode(bytes) {
      const value = layout.read(bytes) as Value & { rest: Uint8Array };
      value.rest = bytes.subarray(layout.bytes);
      return value;
    },
  };
}

/** Fields alone. Further bytes are passed over, so that a later release can add fields at the end. */
export function struct<Value extends object>(fields: Fields<Value>): Codec<Value> {
  const layout = new Layout(fields);
  return { encode: (value) => layout.write(value), decode: (bytes) => layout.read(bytes) };
}

export const rawBytes: Codec<Uint8Array> = { encode: (bytes) => bytes, decode: (bytes) => bytes };

export const nothing: Codec<void> = { encode: () => NO_BYTES, decode: () => undefined };

/** Printing a channel's numbers in decimal, and reading them again, would take longer than drawing the channel. */
const AS_BASE64: ComplexForm = {
  write: ({ shape, data }) => ({
    shape,
    base64: Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString('base64'),
  }),
  read({ shape, base64 }) {
    if (!Array.isArray(shape) || typeof base64 !== 'string') return undefined;
    const data = new Float64Array(Buffer.byteLength(base64, 'base64') / Float64Array.BYTES_PER_ELEMENT);
    Buffer.from(data.buffer).write(base64, 'base64');
    return complexArray(shape as number[], data);
  },
};

export function json<Value>(): Codec<Value> {
  return {
    encode: (value) => Buffer.from(writeJson(value, AS_BASE64)),
    decode: (bytes) => readJson(utf8.decode(bytes), AS_BASE64) as Value,
  };
}
