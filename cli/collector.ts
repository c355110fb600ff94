import { setFlagsFromString } from 'node:v8';

/**
 * Has each thread free its own dead arrays. V8 leaves that to another thread, which then competes with this one for the
 * allocator's lock. It reads the flag anew at each collection, so setting it late is safe. It holds for the whole
 * process, so the library leaves it to its caller.
 */
export function freeArraysOnTheirOwnThread(): void {
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
}
