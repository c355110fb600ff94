import { describe, expect, it } from 'vitest';
import { formatSummary } from '../../cli/summary.js';
import { Log } from '../../db/log.js';
import { CampaignWriter } from '../../db/writer.js';
import { campaignStart, NMSE, scratchLog, sha256, writeCampaign, writeRun } from '../support/logs.js';

const summaryOf = (path) => Log.read(path, (log) => log.summary());

describe('the summary of a campaign', () => {
  it("gives zeros Wilson's interval only where they may be a share of runs", async () => {
    const path = scratchLog();
    const metrics = [
      { name: 'overheadShare', domain: 'nonNegative' },
      { name: 'lossDb' },
      { name: 'missRate', domain: 'share' },
      { name: 'blockErrors', axis: 'log' },
    ].map((metric) => ({ title: metric.name, statistics: ['mean'], axis: 'linear', ...metric }));
    const endOf = () => ({ metrics: metrics.map(({ name }) => ({ estimator: 'measured', name, value: 0 })) });
    await writeCampaign(path, { metrics, endOf, sweep: [{}], trials: 10 });
    const wilson = expect.closeTo(1.96 ** 2 / (10 + 1.96 ** 2), 4);
    expect(summaryOf(path).summary.map(({ high }) => high)).toEqual([0, 0, wilson, wilson]);
  });

  it('gives each mean with its Student interval, and a table of them', async () => {
    const path = scratchLog();
    await writeCampaign(path);
    const summary = summaryOf(path);
    expect(summary).toMatchObject({ campaign: 1, status: 'done', runs: 6, captures: 12 });
    expect(summary.summary[0]).toEqual({
      ...{ point: 0, params: { 'scene.snrDb': -10 }, estimator: 'ls', metric: 'nmse', statistic: 'mean' },
      ...{ value: expect.closeTo(0.4, 12), low: 0, high: expect.closeTo(0.4 + (4.302653 * 0.2) / Math.sqrt(3), 6) },
      ...{ n: 3, failed: 0 },
    });
    expect(formatSummary(summary)).toContain(
      [
        'nmse: NMSE, mean [95% interval]',
        '  scene.snrDb   ls                        issac                     theory:ls',
        '          -10   0.400  [0.000, 0.897]     0.100  [0.000, 0.224]     0.400',
        '            0   0.0400 [0.0000, 0.0897]   0.0100 [0.0000, 0.0224]   0.0400',
      ].join('\n'),
    );
  });

  it('gives many estimators a row each', async () => {
    const path = scratchLog();
    await writeCampaign(path);
    const whole = summaryOf(path);
    const summary = Array.from({ length: 96 }, (_, n) => ({ ...whole.summary[0], estimator: `measured:${n}` }));
    const text = formatSummary({ ...whole, summary });
    expect(text).toMatch(/estimator +nmse\n +-10 +measured:0 +0.400 \[0.000, 0.897]\n/);
    expect(text).toContain('… and 36 more rows');
  });

  it('hashes the finished runs, and orders its rows, whatever the order in which runs ended', async () => {
    const path = scratchLog();
    const gain = { name: 'gain', title: 'Gain (dB)', statistics: ['median', 'p10'], axis: 'linear' };
    const writer = await CampaignWriter.start(path, campaignStart({ metrics: [gain, NMSE] }));
    const metrics = ['z', 'a'].flatMap((estimator) => ['nmse', 'gain'].map((name) => ({ estimator, name, value: 2 })));
    await writeRun(writer, { point: 1, trial: 0 }, { metrics });
    await writeRun(writer, { point: 0, trial: 2 }, { status: 'failed', error: 'The array did not answer.' });
    await writeRun(writer, { point: 0, trial: 1 }, { metrics });
    await writer.finish('interrupted');
    const summary = summaryOf(path);
    expect(summary).toMatchObject({ runs: 2, captures: 4, capturesSha256: sha256(sha256('0/1') + sha256('1/0')) });
    const order = ['gain z median', 'gain z p10', 'gain a median', 'gain a p10', 'nmse z mean', 'nmse a mean'];
    expect(summary.summary.map((row) => `${row.point} ${row.metric} ${row.estimator} ${row.statistic}`)).toEqual(
      [0, 1].flatMap((point) => order.map((row) => `${point} ${row}`)),
    );
    expect(formatSummary(summary)).toMatch(/interrupted, 2 of 6 runs[^]*unfinished[^]*1 run failed: The array did not/);
  });

  it('counts a NaN, an infinity and an error as failures, and leaves them out of the value', async () => {
    const path = scratchLog();
    const scores = [{ value: 2 }, { value: NaN }, { value: Infinity }, { error: 'Singular.' }, { value: 4 }];
    const endOf = ({ trial }) => ({
      estimates: [{ estimator: 'ls', error: scores[trial].error }],
      metrics: [{ estimator: 'ls', name: 'nmse', weight: 1, ...scores[trial] }],
    });
    await writeCampaign(path, { sweep: [{}], trials: 5, endOf });
    const summary = summaryOf(path);
    expect(summary.summary).toMatchObject([{ value: 3, n: 2, failed: 3 }]);
    expect(summary.failures.map(({ runs }) => runs)).toEqual([1, 1, 1]);
    expect(formatSummary(summary)).toMatch(/3 failed[^]*ls failed in 1 run: nmse came out as NaN/);
  });

  it('counts warnings by their code', async () => {
    const path = scratchLog();
    const events = ['3% clipped.', '4% clipped.'].map((message) => ({ level: 'warning', code: 'CLIPPING', message }));
    await writeCampaign(path, { events: [...events, { level: 'info', code: 'CONNECTED', message: 'Connected.' }] });
    expect(summaryOf(path).warnings).toEqual([{ code: 'CLIPPING', message: '3% clipped.', count: 2 }]);
  });
});
