import { crc32 } from 'node:zlib';

/** What is decoded from them, and cached by it, is some thirty times as large. */
const MAX_REMEMBERED_BYTES = 1 << 18;
const ENTRY_OVERHEAD_BYTES = 64;

interface Known<Value> {
  readonly bytes: Uint8Array;
  readonly value: Value;
}

const areEqual = (a: Uint8Array, b: Uint8Array): boolean => a.at(-1) === b.at(-1) && Buffer.compare(a, b) === 0;

/**
 * Makes a decoder give the very same object for the same bytes. Sweeps come back to the same states in every run, so
 * whatever follows from a state (its weights, its text in the log) can then be kept by its identity.
 */
export function interning<Value>(decode: (bytes: Uint8Array) => Value): (bytes: Uint8Array) => Value {
  const known = new Map<number, Known<Value>>();
  let last: Known<Value> | undefined;
  let rememberedBytes = 0;
  return (bytes) => {
    // An acknowledgement, or a reading back, repeats what came before it.
    if (last && areEqual(last.bytes, bytes)) return last.value;
    const key = crc32(bytes) | 0;
    last = known.get(key);
    if (last && areEqual(last.bytes, bytes)) return last.value;
    const value = decode(bytes);
    if (rememberedBytes > MAX_REMEMBERED_BYTES) {
      known.clear();
      rememberedBytes = 0;
    }
    known.set(key, (last = { bytes: new Uint8Array(bytes), value }));
    rememberedBytes += bytes.length + ENTRY_OVERHEAD_BYTES;
    return value;
  };
}
