import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { Outbox } from '../../controller/campaigns/workers/outbox.js';
import { unpack } from '../../db/packing.js';

it('a worker that measures faster than the log takes is held back, within a run', async () => {
  const reports = [];
  const outbox = new Outbox((report) => reports.push(report));
  const run = { point: 0, trial: 0 };
  let written = 0;
  const writing = (async () => {
    for (; written < 100; written++) {
      await outbox.write({
        type: 'capture',
        run,
        capture: { seq: written, state: {}, shape: [], data: new Uint8Array(1 << 20) },
      });
    }
  })();

  const arrived = [];
  while (arrived.length < 100) {
    await nextTurn();
    expect(written - arrived.length).toBeLessThanOrEqual(4);
    const { batch } = reports.shift();
    arrived.push(...unpack(batch).entries.flatMap(({ seqs }) => seqs));
    outbox.taken(batch.bytes);
  }
  await writing;
  expect(arrived).toEqual([...Array(100).keys()]);
});
