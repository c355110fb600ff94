/** Campaigns from another log, such as the bench computer's. They stay what they were: twin, hardware or mixed. */
import { open } from 'node:fs/promises';
import { InputError } from '../../../core/errors.js';
import { Log } from '../../../db/log.js';
import { copyCampaignInto } from '../../../db/merging/copy-campaign.js';
import type { Located } from '../../../db/merging/merge-shards.js';
import { sweptKeys } from '../../../db/sweep-keys.js';
import type { ImportedCampaign, ImportOptions } from './imported.js';

const SQLITE = 'SQLite format 3\0';

/** A file that cannot be read is no log, and is refused as any other file is. */
export async function isDatabase(path: string): Promise<boolean> {
  const file = await open(path).catch(() => undefined);
  const start = await file?.read(Buffer.alloc(SQLITE.length), 0, SQLITE.length, 0).catch(() => undefined);
  await file?.close();
  return start?.buffer.toString('latin1') === SQLITE;
}

export function campaignsToImport(path: string, { name, together, settings = {} }: ImportOptions): Located[] {
  if (name !== undefined || together || Object.keys(settings).length > 0) {
    const problem = `${path} is a log, whose campaigns are copied as they are.`;
    throw new InputError({ code: 'BAD_REQUEST', problem, cure: 'Leave out --name, --together and --set.' });
  }
  return Log.read({ db: path }, (log) => log.campaigns()).map(({ id }) => ({ path, id }));
}

export function importLogged(from: Located, db: string): ImportedCampaign {
  const { campaign, isNew } = copyCampaignInto(db, from);
  const { name, status, runs, captures, points, metrics } = Log.read({ db }, (log) => log.campaign(campaign));
  const message = `Campaign ${from.id} of ${from.path} is in ${db} already, as campaign ${campaign}.`;
  return {
    ...{ campaign, name, status, runs, captures },
    parameters: sweptKeys(points),
    measured: metrics.map((metric) => metric.name),
    droppedRows: 0,
    warnings: isNew ? [] : [{ code: 'ALREADY_IMPORTED', message }],
  };
}
