// Kills campaigns again and again at random moments, resumes them each time, and checks that nothing saved is lost.
// Usage: node bench/reliability/torture.js [KILLS]
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Random } from '../../dist/core/signal/random.js';
import { Log } from '../../dist/db/log.js';
import { beamrig, inScratchFolder, projectPath, startBeamrig } from '../support.js';

const KILLS = Number(process.argv[2] ?? 200);
/** Short enough that campaigns also end, so that kills fall on every stage of one. */
const RUN = ['run', projectPath('bench/reliability/sweep.yaml'), '--set', 'trials=400'];
const LONGEST_MEASURING_MS = 500;

const random = new Random(['torture']);
let startUpMs = 500;

/** A kill can come before the log exists. */
function campaignsIn(db) {
  try {
    return Log.read({ db }, (log) => log.campaigns());
  } catch (error) {
    if (error.code === 'LOG_MISSING') return [];
    throw error;
  }
}

/** One kill in five comes while the command starts, and the others while it measures. */
async function startAndKill(args, early) {
  const startMs = performance.now();
  let timer, reported;
  const killWithin = (ms) => (timer ??= setTimeout(() => child.kill('SIGKILL'), random.uniform(0, ms)));
  const { child, ended } = startBeamrig([...args, '--progress', 'jsonl'], (progress) => {
    if (!reported) startUpMs = performance.now() - startMs;
    reported = progress;
    killWithin(LONGEST_MEASURING_MS);
  });
  if (early) killWithin(startUpMs);
  const { status, signal, stderr } = await ended;
  clearTimeout(timer);
  assert.ok(signal === 'SIGKILL' || status === 0, stderr);
  return { killed: signal === 'SIGKILL', reported };
}

await inScratchFolder(async (folder) => {
  const expected = await beamrig(...RUN, '--db', join(folder, 'undisturbed.db'));
  const db = join(folder, 'tortured.db');
  let campaigns = [];
  for (let kills = 0; kills < KILLS;) {
    const command = campaigns.every(({ status }) => status === 'done') ? RUN : ['resume'];
    const { killed, reported } = await startAndKill([...command, '--db', db], random.uniform() < 0.2);
    if (killed) kills++;
    const before = campaigns;
    campaigns = campaignsIn(db);
    assert.ok(campaigns.every(({ status }) => status === 'done' || status === 'interrupted'));
    before.forEach(({ runs }, index) => assert.ok(campaigns[index].runs >= runs, 'A saved run was lost.'));
    if (reported) assert.ok(campaigns.at(-1).runs >= reported.runsSaved, 'A run that was reported is not on disk.');
  }

  for (const { id } of campaigns) {
    const { capturesSha256, summary } = await beamrig('resume', String(id), '--db', db);
    assert.equal(capturesSha256, expected.capturesSha256);
    assert.deepEqual(summary, expected.summary);
  }
  const { captures } = await beamrig('verify', '--db', db);
  const [{ cut }] = await beamrig('query', 'SELECT count(DISTINCT run_id) AS cut FROM abandoned_captures', '--db', db);
  console.log(
    `${KILLS} kills over ${campaigns.length} campaigns of ${expected.runs} runs, ${cut} of them with a run half saved. ` +
      `No saved run was lost, all ${captures} captures verify, and each campaign has the undisturbed hash and summary.`,
  );
});
