/**
 * Shared memory in which samples reach the log's thread uncopied, and which is used again once they are saved.
 * Transferring a buffer would do that too, but V8 then slows every loop over a typed array in the sending thread.
 */

const BLOCK_BYTES = 1 << 20;
/**
 * With so many blocks lent, a small batch goes as a copy, so that a locked log does not hold a whole block for each.
 * Until then it is lent too, since each thread on its way would keep tens of megabytes of copies between collections.
 */
const FREELY_LENT_BLOCKS = 16;
const WORTH_LENDING_BYTES = BLOCK_BYTES / 4;
/** Room after a capture that outgrows its block, so that the batch's records do not make it move again. */
const SPARE_BYTES = BLOCK_BYTES / 16;

/** It follows the samples, and is 1 while they are lent. */
const flagOf = (block: SharedArrayBuffer): Int32Array => new Int32Array(block, BLOCK_BYTES, 1);
const isLent = (block: SharedArrayBuffer): boolean => Atomics.load(flagOf(block), 0) === 1;

export class SampleBlocks {
  /** How many have been added since the last `take`. */
  bytes = 0;
  private readonly blocks: SharedArrayBuffer[] = [];
  private room: Uint8Array = this.freeBlock();

  /** Copies them, since a driver may use its buffer again. */
  add(data: Uint8Array): void {
    const { room, bytes } = this;
    if (bytes + data.length > room.length) {
      this.room = new Uint8Array(bytes + data.length + SPARE_BYTES);
      this.room.set(room.subarray(0, bytes));
    }
    this.room.set(data, bytes);
    this.bytes += data.length;
  }

  /** All that was added. The receiver must `giveBack` what it gets. */
  take(): ArrayBufferLike {
    const { room, bytes } = this;
    const { buffer } = room;
    this.bytes = 0;
    if (bytes < WORTH_LENDING_BYTES && this.blocks.filter(isLent).length >= FREELY_LENT_BLOCKS)
      return room.slice(0, bytes).buffer;
    if (buffer instanceof SharedArrayBuffer) Atomics.store(flagOf(buffer), 0, 1);
    this.room = this.freeBlock();
    return buffer;
  }

  private freeBlock(): Uint8Array {
    let block = this.blocks.find((each) => !isLent(each));
    if (!block) this.blocks.push((block = new SharedArrayBuffer(BLOCK_BYTES + Int32Array.BYTES_PER_ELEMENT)));
    return new Uint8Array(block, 0, BLOCK_BYTES);
  }
}

export function giveBack(samples: ArrayBufferLike): void {
  if (samples instanceof SharedArrayBuffer) Atomics.store(flagOf(samples), 0, 0);
}
