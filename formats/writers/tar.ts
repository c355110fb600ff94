import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import tar from 'tar-stream';

export interface TarMember {
  readonly path: string;
  readonly size: number;
  readonly chunks: Iterable<Uint8Array>;
}

/** A tar archive, made piece by piece as it is asked for. */
export async function* writeTar(members: Iterable<TarMember>): AsyncGenerator<Uint8Array> {
  const pack = tar.pack();
  const fill = async (): Promise<void> => {
    for (const { path: name, size, chunks } of members) {
      await pipeline(Readable.from(chunks, { objectMode: false }), pack.entry({ name, size }));
    }
    pack.finalize();
  };
  const filled = fill().catch((error: Error) => pack.destroy(error));
  try {
    yield* pack as AsyncIterable<Uint8Array>;
  } finally {
    // The members' source may be closed only once nothing reads it.
    await filled;
  }
}
