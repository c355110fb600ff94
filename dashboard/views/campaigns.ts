import { codeOf } from '../../core/errors.js';
import { Log, type CampaignFilter, type CampaignListing } from '../../db/log.js';

export const PAGE_ROWS = 100;

/** A stretch of a longer list. */
export interface Page<Row> {
  readonly total: number;
  readonly offset: number;
  readonly size: number;
  readonly rows: readonly Row[];
}

export interface CampaignsView extends Page<CampaignListing> {
  readonly log: string;
  readonly exists: boolean;
  /** What the search could not read. */
  readonly unread: readonly string[];
}

/** Newest first. */
export function campaignsView(path: string, filter: CampaignFilter = {}, offset = 0): CampaignsView {
  const unread: string[] = [];
  const frame = { log: path, offset, size: PAGE_ROWS, unread };
  try {
    const all = Log.read({ db: path }, (log) => log.campaigns(filter, (_, message) => unread.push(message))).reverse();
    return { ...frame, exists: true, total: all.length, rows: all.slice(offset, offset + PAGE_ROWS) };
  } catch (error) {
    if (codeOf(error) === 'LOG_MISSING') return { ...frame, exists: false, total: 0, rows: [] };
    throw error;
  }
}
