// An Open Source RIS whose standard input and output are the far end of a pseudo-terminal. That has no baud rate, so
// each reply is held back until the command and the reply would have crossed the line.
// Usage: node paced-board.js SECONDS_A_BYTE, with the near end's path in PORT
import { openSync, readSync, writeSync } from 'node:fs';

/** A sleep overshoots, so the last of a wait is spun. */
const SPIN_MS = 0.3;

const byteMs = 1000 * Number(process.argv[2]);
const neverSet = new Int32Array(new SharedArrayBuffer(4));
let pattern = '0'.repeat(64);

function answer(line) {
  if (line.startsWith('!0x')) {
    pattern = line.slice(3);
    return '#OK\n';
  }
  return { '?Pattern': `#0X${pattern}\n`, '?Vext': '#09.14 V\n', '?SerialNo': '#SerNo:   1\n' }[line] ?? '';
}

function waitUntil(timeMs) {
  Atomics.wait(neverSet, 0, 0, timeMs - SPIN_MS - performance.now());
  while (performance.now() < timeMs);
}

openSync(process.env.PORT, 'r'); // the far end cannot be read while nobody has the near one open
console.error('ready');
const bytes = Buffer.alloc(256);
for (let unread = ''; ;) {
  const lines = (unread + bytes.toString('latin1', 0, readSync(0, bytes))).split('\n');
  let freeAtMs = performance.now();
  unread = lines.pop();
  for (const line of lines) {
    const reply = answer(line);
    waitUntil((freeAtMs += (line.length + 1 + reply.length) * byteMs));
    writeSync(1, reply);
  }
}
