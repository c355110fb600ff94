import { randomBytes } from 'node:crypto';
import { fromJsonText, toJsonText } from '../../core/json.js';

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

const unsigned = (bytes: number): Field<number> => ({
  bytes,
  write: (buffer, value, at) => buffer.writeUIntLE(value, at, bytes),
  read: (buffer, at) => buffer.readUIntLE(at, bytes),
});

export const u8 = unsigned(1);
export const u32 = unsigned(4);

/** For ids that must not repeat those of another connection or another start. */
export const randomU32 = (): number => randomBytes(4).readUInt32LE();

export const u64: Field<number> = {
  bytes: 8,
  write: (buffer, value, at) => buffer.writeBigUInt64LE(BigInt(value), at),
  read: (buffer, at) => Number(buffer.readBigUInt64LE(at)),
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

/** Little-endian fields in the order given, with no padding, and then any further bytes as `rest`. */
export function structWithRest<Value extends object>(fields: Fields<Value>): Codec<Value & { rest: Uint8Array }> {
  const layout = Object.entries(fields) as [keyof Value, Field<unknown>][];
  const size = layout.reduce((sum, [, { bytes }]) => sum + bytes, 0);
  return {
    encode(value) {
      const buffer = Buffer.allocUnsafe(size + value.rest.length);
      let at = 0;
      for (const [name, field] of layout) {
        field.write(buffer, value[name], at);
        at += field.bytes;
      }
      buffer.set(value.rest, size);
      return buffer;
    },
    decode(bytes) {
      if (bytes.length < size) throw new RangeError(`the payload has ${bytes.length} bytes where ${size} are needed`);
      const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      const value: Partial<Record<keyof Value, unknown>> = {};
      let at = 0;
      for (const [name, field] of layout) {
        value[name] = field.read(buffer, at);
        at += field.bytes;
      }
      return { ...(value as Value), rest: bytes.subarray(size) };
    },
  };
}

/** Fields alone. Further bytes are passed over, so that a later release can add fields at the end. */
export function struct<Value extends object>(fields: Fields<Value>): Codec<Value> {
  const codec = structWithRest(fields);
  return {
    encode: (value) => codec.encode({ ...value, rest: new Uint8Array() }),
    decode(bytes) {
      const { rest, ...value } = codec.decode(bytes);
      return value as Value;
    },
  };
}

export const nothing: Codec<void> = { encode: () => new Uint8Array(), decode: () => undefined };

export function json<Value>(): Codec<Value> {
  return {
    encode: (value) => Buffer.from(toJsonText(value)),
    decode: (bytes) => fromJsonText(new TextDecoder().decode(bytes)) as Value,
  };
}
