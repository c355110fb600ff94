/** The way to the WebAssembly kernels: copy arrays into their memory, call them, and copy the answer out. */
import type * as Kernels from '#kernels';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { BeamrigError } from './errors.js';

/** A place in the kernels' memory, in bytes. It holds until its `withScratch` returns. */
export type Address = number;

// Node has these, but only the browser's library of types declares them.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: typeof Kernels };
};
interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): void;
}

const PAGE_BYTES = 1 << 16;
const CACHE_LINE_BYTES = 64;
/** WebAssembly's memory never shrinks, so one that was used past this is dropped after its work. */
const MAX_KEPT_BYTES = 1 << 26;

let compiled: object | undefined;
let current: Scratch | undefined;

/** Lends the kernels and their memory. Copying costs about a cycle a number, so it pays where each is used often. */
export function withScratch<Result>(work: (scratch: Scratch, kernels: typeof Kernels) => Result): Result {
  const scratch = (current ??= new Scratch());
  const { top } = scratch;
  try {
    return work(scratch, scratch.kernels);
  } finally {
    scratch.top = top;
    if (scratch.touched > MAX_KEPT_BYTES) current = undefined;
  }
}

export class Scratch {
  readonly kernels = instantiate();
  /** The first address that is not in use. */
  top: Address = this.kernels.firstFreeAddress();
  /** The highest that `top` has been. */
  touched = 0;
  private readonly memory = this.kernels.memory as Memory;
  private numbers = new Float64Array(this.memory.buffer);
  private words = new Int32Array(this.memory.buffer);

  /** Room for so many real numbers, holding whatever it held. */
  reserve(count: number): Address {
    const address = CACHE_LINE_BYTES * Math.ceil(this.top / CACHE_LINE_BYTES);
    this.top = address + 8 * count;
    this.touched = Math.max(this.touched, this.top);
    if (this.top > this.numbers.byteLength) this.grow();
    return address;
  }

  zeros(count: number): Address {
    const address = this.reserve(count);
    this.numbers.fill(0, address / 8, address / 8 + count);
    return address;
  }

  /** A copy of the values, padded with zeros to `count`. */
  put(values: Float64Array, count = values.length): Address {
    const address = this.reserve(count);
    this.write(address, values, count);
    return address;
  }

  write(address: Address, values: Float64Array, count = values.length): void {
    this.numbers.set(values, address / 8);
    if (count > values.length) this.numbers.fill(0, address / 8 + values.length, address / 8 + count);
  }

  /** From one place to another, padded with zeros to `padded`. */
  copy(to: Address, from: Address, count: number, padded = count): void {
    if (to !== from) this.numbers.copyWithin(to / 8, from / 8, from / 8 + count);
    if (padded > count) this.numbers.fill(0, to / 8 + count, to / 8 + padded);
  }

  putWords(words: Int32Array): Address {
    const address = this.reserve(Math.ceil(words.length / 2));
    this.words.set(words, address / 4);
    return address;
  }

  take(address: Address, count: number): Float64Array {
    return new Float64Array(this.view(address, count)); // `slice` would first fill it with zeros
  }

  numberAt(address: Address): number {
    return this.numbers[address / 8];
  }

  setNumber(address: Address, value: number): void {
    this.numbers[address / 8] = value;
  }

  /** The numbers where they lie. The view is void once anything more is reserved. */
  view(address: Address, count: number): Float64Array {
    return this.numbers.subarray(address / 8, address / 8 + count);
  }

  readWords(address: Address, target: Int32Array): void {
    for (let i = 0; i < target.length; i++) target[i] = this.words[address / 4 + i];
  }

  private grow(): void {
    const { memory } = this;
    try {
      memory.grow(Math.ceil((this.top - memory.buffer.byteLength) / PAGE_BYTES));
    } catch (cause) {
      const problem = `One calculation needs ${(this.top / 2 ** 30).toFixed(1)} GiB at once; it may have 4 at most, if they are free.`;
      throw new BeamrigError({ code: 'TOO_LARGE', problem, cure: 'Use fewer samples or elements.', cause });
    }
    this.numbers = new Float64Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
  }
}

function instantiate(): typeof Kernels {
  compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#kernels')));
  try {
    return new WebAssembly.Instance(compiled).exports;
  } catch (cause) {
    throw new BeamrigError({
      code: 'NO_ADDRESS_SPACE',
      problem: 'WebAssembly could not reserve its 10 GB of addresses, as happens under "ulimit -v".',
      cure: 'Lift that limit, or set NODE_OPTIONS=--disable-wasm-trap-handler.',
      cause,
    });
  }
}
