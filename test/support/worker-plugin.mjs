// Parts for tests of workers: a procedure that tells a file which thread it is on, and misbehaves on request.
import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, threadId } from 'node:worker_threads';

if (!isMainThread && existsSync('no-threads')) throw new Error('it needs the main thread');

function burn(ms) {
  for (const before = process.cpuUsage(); process.cpuUsage(before).user < 1000 * ms;);
}

export default ({ z, BeamrigError, defineEstimator, defineProcedure }) => ({
  procedures: {
    errand: defineProcedure({
      settings: z.strictObject({
        task: z
          .enum(['nothing', 'work', 'wait', 'fail', 'fail second', 'hang', 'exit', 'stray error'])
          .default('nothing'),
      }),
      defaults: { estimators: [], metrics: [] },
      prepare: ({ settings, roles }) => ({ ...settings, receiver: roles.one('receiver') }),
      provides: () => ({ nothing: [] }),
      async measure(run, { task, receiver }) {
        appendFileSync('threads', `${threadId}\n`);
        await run.sequence('first', [[]], { receiver, samples: 4 });
        if (existsSync('mended')) return;
        if (task === 'work') burn(100);
        if (task === 'wait') await sleep(200);
        while (task === 'fail second' && !existsSync('hanging')) await sleep(10);
        if (task.startsWith('fail')) throw new BeamrigError({ code: 'MINE', problem: 'It failed.', cure: 'Mend it.' });
        if (task === 'exit') process.exit(3);
        if (task === 'stray error') void Promise.reject(new Error('nobody waits for this'));
        if (task === 'hang') {
          appendFileSync('hanging', '');
          console.error('hanging');
        }
        if (task === 'hang' || task === 'stray error') await sleep(3_600_000, undefined, { ref: false });
      },
      assemble: () => ({}),
    }),
  },

  estimators: {
    whereabouts: defineEstimator({
      inputs: { beamOutputs: { axes: ['beams', 'samples'], summary: 'Unused' } },
      settings: z.strictObject({ waitsFor: z.string().optional(), exits: z.boolean().default(false) }),
      estimate(_, { waitsFor, exits }) {
        if (exits) process.exit(3);
        while (waitsFor && !existsSync(waitsFor)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
        return { thread: threadId };
      },
    }),
  },
});
