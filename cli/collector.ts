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

/**
 * Collects only once the heap has grown fourfold. V8 counts an estimator's short-lived arrays as growth of a small heap,
 * and would make a full collection several times a second, and compile functions again after each.
 */
export function keepHeapRoomy(): void {
  setFlagsFromString('--heap-growing-percent=300');
}
