import { describe, expect, it, onTestFinished } from 'vitest';
import { liveView } from '../../dashboard/views/live.js';
import { controlCampaign } from '../../db/annotations.js';
import { Log } from '../../db/log.js';
import { CampaignWriter } from '../../db/writer.js';
import { campaignStart, scratchLog } from '../support/logs.js';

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

  it('keeps the danger of each device until that device is safe', async () => {
    const { dangers } = await askedToPause(notSafe('a'), notSafe('b'), notSafe('b'), info('SAFE', '"a" is off.'));
    expect(dangers.map(({ message }) => message)).toEqual([notSafe('b').message]);
  });
});
