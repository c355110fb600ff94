import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { runsView } from '../../dashboard/views/runs.js';
import { Log } from '../../db/log.js';
import { parseSearch } from '../../db/search.js';
import { beamrig } from '../support/cli.js';
import { scratchLog, writeCampaign } from '../support/logs.js';

it.each([
  [
    'snrDb = -10, paths = 3 cable',
    ['cable'],
    [
      ['snrDb', '=', '-10'],
      ['paths', '=', '3'],
    ],
  ],
  [
    'a=1, 2,3..4 b≥5,c!=x',
    [],
    [
      ['a', '=', '1', '2', '3..4'],
      ['b', '>=', '5'],
      ['c', '!=', 'x'],
    ],
  ],
  [
    'span = [[1, 2], [3,4]], beam = {"a":1} end',
    ['end'],
    [
      ['span', '=', '[[1, 2], [3,4]]'],
      ['beam', '=', '{"a":1}'],
    ],
  ],
  ['label="all, on" "Cable 3"', ['cable 3'], [['label', '=', '"all, on"']]],
])('reads %s', (text, words, conditions) => {
  const search = parseSearch(text);
  const read = search.conditions.map(({ key, operator, values }) => [key, operator, ...values]);
  expect([search.words, read, search.unread]).toEqual([words, conditions, []]);
});

it('finds the same by campaigns and by runs, and says what it could not read', async () => {
  const db = scratchLog();
  const sweep = [-10, 5].map((snr, i) => ({ 'scene.snrDb': snr, 'settings.method': ['music', 'esprit'][i] }));
  await writeCampaign(db, { sweep, notes: ['gain=3'] });
  const both = (search) =>
    Log.read(db, (log) => {
      const unread = [];
      const found = log.campaigns({ search }, (_, message) => unread.push(message));
      const runs = runsView(log, '1', { search }, 0);
      return {
        campaigns: found.length,
        runs: runs.rows.map(({ id }) => id).join(''),
        unread: [...unread, ...runs.unread],
      };
    });
  const found = [
    ...['snrDb = -10', 'snrdb=−10', '−10', 'snrDb<5', 'snrDb = -10, method = music', 'method!=ESPRIT'].map((text) => [
      text,
      '123',
    ]),
    ['snrDb>0', '456'],
    ['nmse>0.3', '23'],
    ['issac.nmse<=0.01', '45'],
    ['snrDb>5', ''],
  ];
  for (const [search, runs] of found)
    expect([search, both(search)]).toEqual([search, { campaigns: Number(runs !== ''), runs, unread: [] }]);
  for (const search of ['ISSAC', 'gain=3', 'source=twin']) expect(both(search).campaigns).toBe(1);

  const refused = {
    'snr=5': 'Did you mean "snrDb"?',
    'snrDb=': 'not a whole',
    'snrDb>low': 'not a whole',
    'snrDb=5dB': 'without a unit',
    'method>1': 'no order',
  };
  for (const [search, words] of Object.entries(refused))
    expect(both(search)).toEqual({ campaigns: 0, runs: '', unread: Array(2).fill(expect.stringContaining(words)) });
  expect((await beamrig(['list', 'snr', '>', '0'], { cwd: dirname(db) })).stderr).toContain('Did you mean "snrDb"?');
});
