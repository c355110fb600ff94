import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';

/** Left to itself, V8 lets each thread's heap grow to several times what it holds. Arrays of samples lie outside it. */
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 6, maxOldGenerationSizeMb: 1000 };

/** @param module one of the package's `imports`, such as `#log-thread` */
export function startThread(module: string, workerData: unknown): Worker {
  const path = createRequire(import.meta.url).resolve(module);
  // The process's own flags, such as --input-type, need not suit a thread.
  const execArgv = process.sourceMapsEnabled ? ['--enable-source-maps'] : [];
  return new Worker(path, { workerData, execArgv, resourceLimits: HEAP_LIMITS });
}
