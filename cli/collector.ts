import { setFlagsFromString } from 'node:v8';

/**
 * Has each thread free its own dead arrays. V8 leaves that to another thread, which then competes with this one for the
 * allocator's lock. It reads the flag anew at each collection, so setting it late is safe. It holds for the whole
 * process, so the library leaves it to its caller.
 */
export function freeArraysOnTheirOwnThread(): void {
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
}

/** Collects once the heap has grown by a quarter. By default it may grow fourfold, and reading a table leaves much garbage. */
export function keepHeapTight(): void {
  setFlagsFromString('--heap-growing-percent=25');
}
