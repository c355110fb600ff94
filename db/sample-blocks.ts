/**
 * Shared memory in which samples reach the log's thread uncopied, and which is used again once they are saved.
 * Transferring a buffer would do that too, but V8 then slows every loop over a typed array in the sending thread.
 */

/** Blocks are this or a power of two times it. A campaign keeps all of its own, since V8 is in no hurry to free shared memory. */
const BLOCK_BYTES = 1 << 20;
/**
 * With so many blocks lent, a small batch goes as a copy, so that a locked log does not hold a whole block for each.
 * Until then it is lent too, since each thread on its way would keep tens of megabytes of copies between collections.
 */
const FREELY_LENT_BLOCKS = 16;
const WORTH_LENDING_BYTES = BLOCK_BYTES / 4;
/** Every block has this much more, so that the batch's records seldom make a capture move again. */
const SPARE_BYTES = BLOCK_BYTES / 16;
const FLAG_BYTES = Int32Array.BYTES_PER_ELEMENT;

/** It ends the block, and is 1 while that is in use. */
const flagOf = (block: SharedArrayBuffer): Int32Array => new Int32Array(block, block.byteLength - FLAG_BYTES, 1);
const roomIn = (block: ArrayBufferLike): Uint8Array => new Uint8Array(block, 0, block.byteLength - FLAG_BYTES);
const isInUse = (block: SharedArrayBuffer): boolean => Atomics.load(flagOf(block), 0) === 1;

/** This thread's. A campaign uses those of the last again, if V8 has not freed them yet. */
let made: WeakRef<SharedArrayBuffer>[] = [];

function freeBlock(size: number): SharedArrayBuffer {
  made = made.filter((each) => each.deref());
  let block = made.map((each) => each.deref()).find((each) => each?.byteLength === size && !isInUse(each));
  if (!block) made.push(new WeakRef((block = new SharedArrayBuffer(size))));
  return block;
}

export class SampleBlocks {
  /** How many have been added since the last `take`. */
  bytes = 0;
  private readonly blocks = new Set<SharedArrayBuffer>();
  private readonly reserved = new WeakSet<Uint8Array>();
  private room = this.claim(BLOCK_BYTES);

  /** Memory for samples that are yet to be made. If they are many, `add` takes them over in place of copying them. */
  reserve(bytes: number): Uint8Array {
    if (bytes <= BLOCK_BYTES) return new Uint8Array(bytes);
    const data = this.claim(bytes).subarray(0, bytes);
    this.reserved.add(data);
    return data;
  }

  /** Copies them, since a driver may use its buffer again. */
  add(data: Uint8Array): void {
    const isReserved = this.reserved.delete(data);
    const end = this.bytes + data.length;
    if (isReserved && this.bytes === 0) {
      this.moveTo(roomIn(data.buffer));
    } else {
      if (end > this.room.length) this.moveTo(this.claim(end));
      this.room.set(data, this.bytes);
      if (isReserved) giveBack(data.buffer);
    }
    this.bytes = end;
  }

  /** All that was added. The receiver must `giveBack` what it gets. */
  take(): ArrayBufferLike {
    const { room, bytes } = this;
    this.bytes = 0;
    if (bytes < WORTH_LENDING_BYTES && [...this.blocks].filter(isInUse).length > FREELY_LENT_BLOCKS)
      return room.slice(0, bytes).buffer;
    this.room = this.claim(BLOCK_BYTES);
    return room.buffer;
  }

  private moveTo(room: Uint8Array): void {
    room.set(this.room.subarray(0, this.bytes));
    giveBack(this.room.buffer);
    this.room = room;
  }

  private claim(bytes: number): Uint8Array {
    const size = BLOCK_BYTES * 2 ** Math.ceil(Math.log2(bytes / BLOCK_BYTES)) + SPARE_BYTES + FLAG_BYTES;
    const block = freeBlock(size);
    this.blocks.add(block);
    Atomics.store(flagOf(block), 0, 1);
    return roomIn(block);
  }
}

export function giveBack(samples: ArrayBufferLike): void {
  if (samples instanceof SharedArrayBuffer) Atomics.store(flagOf(samples), 0, 0);
}
