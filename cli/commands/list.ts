import { Option, type Command } from 'commander';
import { Log, type CampaignFilter, type CampaignListing } from '../../db/log.js';
import type { CampaignSource, CampaignStatus } from '../../db/records.js';
import { logOption, repeated, type LogOptions } from '../options.js';
import { formatTable, print, type Cell } from '../output.js';
import { localTime } from '../summary.js';

const SOURCES: readonly CampaignSource[] = ['twin', 'hardware', 'mixed', 'imported'];
const STATUSES: readonly CampaignStatus[] = ['running', 'done', 'interrupted', 'failed'];
const HEADER = ['id', 'name', 'source', 'status', 'runs', 'captures', 'started', 'tags'];

interface ListOptions extends LogOptions, Omit<CampaignFilter, 'tags' | 'search'> {
  readonly tag?: readonly string[];
}

function rowOf({ id, name, source, status, runs, runsTotal, captures, startedAt, tags }: CampaignListing): Cell[] {
  return [id, name, source, status, `${runs}/${runsTotal}`, captures, localTime(startedAt), tags.join(' ')];
}

function list(words: readonly string[], options: ListOptions): void {
  const campaigns = Log.read(options.db, (log) =>
    log.campaigns({ ...options, tags: options.tag, search: words.join(' ') }),
  );
  print(options, campaigns, () =>
    campaigns.length > 0 ? formatTable(HEADER, campaigns.map(rowOf)) : 'No campaign matches.',
  );
}

export function define(command: Command): void {
  command
    .argument('[words...]', 'to find in the name, the tags or the notes')
    .option('--name <text>', 'a part of the name')
    .option('--since <when>', 'started on or after a day (2026-03-31) or time, or within an age (12h, 7d, 2w)')
    .option('--until <when>', 'started on or before then')
    .option('--tag <tag>', 'with this tag; may be repeated', repeated)
    .addOption(new Option('--source <source>', 'where the data came from').choices(SOURCES))
    .addOption(new Option('--status <status>', 'how far it got').choices(STATUSES))
    .option('--where <key=value>', 'a swept value or a setting, also as a,b or low..high; may be repeated', repeated)
    .addOption(logOption())
    .action(list);
}
