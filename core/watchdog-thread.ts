/** A thread beside a user's query, whose own thread may never come back from SQLite. */
import { workerData } from 'node:worker_threads';
import { isRunning } from './processes.js';

const MOST_BYTES = 1 << 30;
const EVERY_MS = 100;

setInterval(() => {
  const orphaned = !isRunning(workerData as number);
  if (orphaned || process.memoryUsage.rss() > MOST_BYTES) process.kill(process.pid, 'SIGKILL');
}, EVERY_MS);
