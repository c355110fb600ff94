import { describe, expect, it, onTestFinished } from 'vitest';
import { liveView } from '../../dashboard/views/live.js';
import { revisionView } from '../../dashboard/views/revision.js';
import { annotate, changeLog, controlCampaign } from '../../db/annotations.js';
import { Log } from '../../db/log.js';
import { CampaignWriter } from '../../db/writer.js';
import { campaignStart, scratchLog, writeCampaign, writeRun } from '../support/logs.js';

const info = (code, message = '') => ({ level: 'info', code, message });
const PAUSED = info('PAUSED', 'Paused from the dashboard, with the transmitters off.');
const notSafe = (device) => ({ level: 'warning', code: 'NOT_SAFE', message: `"${device}" may still be transmitting.` });

/** A running campaign that has logged these events, and has been asked to pause. */
async function askedToPause(...events) {
  const db = scratchLog();
  const writer = await CampaignWriter.start(db, campaignStart());
  onTestFinished(() => writer.finish('interrupted'));
  for (const event of events) await writer.write({ type: 'event', event });
  const live = () => Log.read(db, (log) => liveView(log, '1'));
  await expect.poll(() => live().events.length, { timeout: 30_000 }).toBe(events.length);
  controlCampaign(db, 1, 'pause');
  return live();
}

describe('a pause', () => {
  it.each([
    ['that the devices acknowledged', [PAUSED], 'paused', true],
    ['that is only asked for', [], 'pausing', false],
    [
      'after an earlier one was stopped and resumed',
      [PAUSED, info('STOP_REQUESTED'), info('RESUMED')],
      'pausing',
      false,
    ],
    ['after an earlier one was killed and resumed', [PAUSED, info('RESUMED')], 'pausing', false],
    ['that does not say so', [info('PAUSED', 'Paused from the dashboard.')], 'paused', false],
    ['in which switching off failed', [notSafe('tx'), PAUSED], 'paused', false],
    ['after a failure that was made good', [notSafe('tx'), info('SAFE'), PAUSED], 'paused', true],
  ])('%s', async (_, events, phase, transmittersOff) => {
    expect(await askedToPause(...events)).toMatchObject({ phase, transmittersOff });
  });

  it('lists each danger once, until the devices have been made safe', async () => {
    const { dangers } = await askedToPause(notSafe('a'), info('SAFE'), notSafe('b'), notSafe('b'));
    expect(dangers.map(({ message }) => message)).toEqual([notSafe('b').message]);
  });
});

describe('the live view', () => {
  /** Five of ten runs have ended, of which the last failed. */
  async function halfway() {
    const db = scratchLog();
    const writer = await CampaignWriter.start(db, campaignStart({ sweep: [{}], trials: 10 }));
    onTestFinished(() => writer.finish('interrupted'));
    for (const trial of [0, 1, 2, 3]) await writeRun(writer, { point: 0, trial });
    await writeRun(writer, { point: 0, trial: 4 }, { status: 'failed', error: 'no reply' });
    const live = () => Log.read(db, (log) => liveView(log, '1'));
    await expect.poll(() => live().failedRuns, { timeout: 30_000 }).toBe(1);
    return { live, change: (sql) => changeLog(db, (connection) => connection.exec(sql)) };
  }

  it('counts failed runs, and leaves every pause out of the time left', async () => {
    const { live, change } = await halfway();
    const at = (time) => `'2026-01-01T${time}.000Z'`;
    for (const [trial, time] of ['00:00:00', '01:00:00', '01:00:02', '02:00:00'].entries())
      change(`UPDATE stored_runs SET ended_at = ${at(time)} WHERE trial = ${trial}`);
    change(`INSERT INTO stored_events (campaign_id, logged_at, level, code, message)
      VALUES (1, ${at('00:59:58')}, 'info', 'CONTINUED', ''), (1, ${at('01:59:58')}, 'info', 'RESUMED', '')`);
    expect(live().timeLeftS).toBe(5 * 2);
  });

  it('tells when a running campaign has gone silent', async () => {
    const { live, change } = await halfway();
    expect(live().silentSince).toBeNull();
    const since = '2020-01-01T00:00:00.000Z';
    const afterSilence = () => (change(`UPDATE stored_campaigns SET alive_at = '${since}'`), live().silentSince);
    await expect.poll(afterSilence).toBe(since);
  });

  it('no longer calls a device lost after a resume', async () => {
    const db = scratchLog();
    const events = [{ level: 'warning', code: 'LINK_LOST', message: '"a" went away.' }, info('RESUMED')];
    await writeCampaign(db, { devices: { a: {} }, events });
    expect(Log.read(db, (log) => liveView(log, '1')).devices[0].health).toBe('troubled');
  });

  it('has a revision that changes with its own campaign alone', async () => {
    const db = scratchLog();
    await writeCampaign(db);
    const revision = () => Log.read(db, (log) => revisionView(log, ['1']).revision);
    const before = revision();
    await writeCampaign(db);
    expect(revision()).toBe(before);
    annotate(db, 1, { tags: ['paper'] });
    expect(revision()).not.toBe(before);
  });
});
