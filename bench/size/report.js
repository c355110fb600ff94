// Loaded ahead of a program, it prints what that took as the last line on standard error.
import { isMainThread } from 'node:worker_threads';
import { cpuMs, peakMegabytes } from '../support.js';

const report = () => console.error(`\n${JSON.stringify({ cpuS: cpuMs() / 1000, megabytes: peakMegabytes() })}`);
if (isMainThread) process.on('exit', report);
