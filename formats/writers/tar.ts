/** A tar archive, made piece by piece as it is asked for. */
import tar, { type Header } from 'tar-stream';
import { TAR_BLOCK_BYTES } from '../tar.js';

export interface TarMember {
  readonly path: string;
  readonly size: number;
  readonly chunks: Iterable<Uint8Array>;
}

export function* writeTar(members: Iterable<TarMember>): Generator<Uint8Array> {
  for (const { path, size, chunks } of members) {
    yield* headerOf(path, size);
    yield* chunks;
    yield Buffer.alloc((TAR_BLOCK_BYTES - (size % TAR_BLOCK_BYTES)) % TAR_BLOCK_BYTES);
  }
  yield Buffer.alloc(2 * TAR_BLOCK_BYTES);
}

/**
 * The library's `entry` waits for the event loop, which a synchronous export cannot do. So this calls the encoder behind
 * it, which is private: a test reads the result with the system's tar.
 */
function headerOf(name: string, size: number): Uint8Array[] {
  const blocks: Uint8Array[] = [];
  const pack = tar.pack() as tar.Pack & { _encode(header: Partial<Header>): void };
  pack.push = (block) => blocks.push(block as Uint8Array) > 0;
  pack._encode({ name, size, type: 'file', mode: 0o644, uid: 0, gid: 0, mtime: new Date() });
  return blocks;
}
