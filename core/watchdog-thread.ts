/** A thread that ends its process once the parent has gone, or memory passes a limit, however busy the main thread is. */
import { workerData } from 'node:worker_threads';
import { isRunning } from './processes.js';

const EVERY_MS = 100;
const { parent, maxBytes = Infinity } = workerData as { readonly parent: number; readonly maxBytes?: number };

setInterval(() => {
  if (!isRunning(parent) || process.memoryUsage.rss() > maxBytes) process.kill(process.pid, 'SIGKILL');
}, EVERY_MS);
