import type { Command } from 'commander';
import { Log, type CampaignListing } from '../../db/log.js';
import { logOption, type LogOptions } from '../options.js';
import { formatTable, print, type Cell } from '../output.js';

/** To the minute, in this machine's time zone. */
function localTime(iso: string): string {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace('T', ' ');
}

function rowOf({ id, name, source, status, runs, runsTotal, captures, startedAt }: CampaignListing): Cell[] {
  return [id, name, source, status, `${runs}/${runsTotal}`, captures, localTime(startedAt)];
}

export function define(command: Command): void {
  command.addOption(logOption()).action((options: LogOptions) => {
    const campaigns = Log.read(options.db, (log) => log.campaigns());
    const header = ['id', 'name', 'source', 'status', 'runs', 'captures', 'started'];
    print(options, campaigns, () => formatTable(header, campaigns.map(rowOf)));
  });
}
