import { crc32 } from 'node:zlib';

/** What is decoded from them, and cached by it, is some thirty times as large. */
const MOST_REMEMBERED_BYTES = 1 << 18;
const ENTRY_OVERHEAD_BYTES = 64;

/**
 * Makes a decoder give the very same object for the same bytes. Sweeps come back to the same states in every run, so
 * whatever follows from a state (its weights, its text in the log) can then be kept by its identity.
 */
export function interning<Value>(decode: (bytes: Uint8Array) => Value): (bytes: Uint8Array) => Value {
  const known = new Map<number, { bytes: Uint8Array; value: Value }>();
  let rememberedBytes = 0;
  return (bytes) => {
    const key = crc32(bytes) | 0;
    const found = known.get(key);
    if (found && Buffer.compare(found.bytes, bytes) === 0) return found.value;
    const value = decode(bytes);
    if (rememberedBytes > MOST_REMEMBERED_BYTES) {
      known.clear();
      rememberedBytes = 0;
    }
    known.set(key, { bytes: new Uint8Array(bytes), value });
    rememberedBytes += bytes.length + ENTRY_OVERHEAD_BYTES;
    return value;
  };
}
