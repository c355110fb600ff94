import { Option, type Command } from 'commander';
import { Log, type CampaignFilter, type CampaignListing } from '../../db/log.js';
import { SOURCES, STATUSES } from '../../db/results.js';
import { rankCampaigns, type BestRun } from '../../db/ranking.js';
import { logOption, repeated, type LogOptions } from '../options.js';
import { formatTable, print, printWarning, type Cell } from '../output.js';
import { localTime } from '../summary.js';

const HEADER = ['id', 'name', 'source', 'status', 'runs', 'captures', 'started', 'tags'];

interface ListOptions extends LogOptions, Omit<CampaignFilter, 'tags' | 'search'> {
  readonly tag?: readonly string[];
  readonly highest?: string;
  readonly lowest?: string;
}

function rowOf({ id, name, source, status, runs, runsTotal, captures, startedAt, tags }: CampaignListing): Cell[] {
  return [id, name, source, status, `${runs}/${runsTotal}`, captures, localTime(startedAt), tags.join(' ')];
}

function formatRanking(campaigns: readonly (CampaignListing & { best: BestRun })[]): string {
  const rows = campaigns.map(({ id, name, source, startedAt, tags, best: { run, value, estimator, params } }) => {
    const point = Object.entries(params).map(([key, swept]) => `${key}=${JSON.stringify(swept)}`);
    return [id, name, source, localTime(startedAt), value, run, [estimator, ...point].join(' '), tags.join(' ')];
  });
  return formatTable(['id', 'name', 'source', 'started', campaigns[0].best.metric, 'in run', 'by', 'tags'], rows);
}

function list(words: readonly string[], options: ListOptions): void {
  const metric = options.highest ?? options.lowest;
  Log.read({ db: options.db }, (log) => {
    const campaigns = log.campaigns({ ...options, tags: options.tag, search: words.join(' ') }, (code, message) =>
      printWarning({ code, message }),
    );
    if (campaigns.length === 0) return print(options, campaigns, () => 'No campaign matches.');
    if (metric === undefined) return print(options, campaigns, () => formatTable(HEADER, campaigns.map(rowOf)));
    const ranked = rankCampaigns(log, campaigns, metric, options.highest === undefined ? 'lowest' : 'highest');
    print(options, ranked, () => formatRanking(ranked));
  });
}

export function define(command: Command): void {
  command
    .argument('[words...]', 'to find in the name, procedure, tags or notes; or conditions, such as "snrDb>0"')
    .option('--name <text>', 'a part of the name')
    .option('--since <when>', 'started in or after a month (2026-03), day or time, or within an age (12h, 7d, 2w)')
    .option('--until <when>', 'started on or before then')
    .option('--tag <tag>', 'with this tag; may be repeated', repeated)
    .addOption(new Option('--source <source>', 'where the data came from').choices(SOURCES))
    .addOption(new Option('--status <status>', 'how far it got').choices(STATUSES))
    .option(
      '--where <key=value>',
      'a swept value, setting or metric; also a,b, low..high, <, > or !=; may be repeated',
      repeated,
    )
    .option('--highest <metric>', 'rank them by the run in which this metric was highest')
    .addOption(new Option('--lowest <metric>', 'the same for its lowest').conflicts('highest'))
    .addOption(logOption())
    .action(list);
}
