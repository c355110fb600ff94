/** The data behind each view of the page. */
import { codeOf } from '../core/errors.js';
import { Log, type CampaignListing, type CampaignSummary } from '../db/log.js';
import type { RunId } from '../db/records.js';
import { summaryTables, type SummaryTable } from '../db/summary-tables.js';
import { describePoint } from '../db/sweep-keys.js';
import { varyingKeys } from './charts/sweep-axes.js';

const MOST_TABLE_ROWS = 200;
const MOST_POINTS_LISTED = 2000;

export interface CampaignsView {
  readonly log: string;
  readonly exists: boolean;
  /** Newest first. */
  readonly campaigns: readonly CampaignListing[];
}

export interface CampaignView extends Omit<CampaignSummary, 'summary' | 'metrics'> {
  readonly trials: number;
  /** A name for each sweep point. */
  readonly points: readonly string[];
  /** The swept keys that a curve can run along, the default first. */
  readonly keys: readonly string[];
  /** The run whose spectrum is shown at first, if the campaign logs spectra. */
  readonly spectrum?: RunId;
  readonly tables: readonly (SummaryTable & { readonly rowsLeftOut: number })[];
}

export function campaignsView(path: string): CampaignsView {
  try {
    return { log: path, exists: true, campaigns: Log.read(path, (log) => log.campaigns().reverse()) };
  } catch (error) {
    if (codeOf(error) === 'LOG_MISSING') return { log: path, exists: false, campaigns: [] };
    throw error;
  }
}

export function campaignView(log: Log, reference: string): CampaignView {
  const { id, trials, points } = log.campaign(reference);
  const whole = log.summary(id);
  const { summary, metrics, ...facts } = whole;
  const [keys, x] = [varyingKeys(points), varyingKeys(points).at(0)];
  const run = log.lastRunWith(id, 'spectrum');
  return {
    ...facts,
    trials,
    points: points.slice(0, MOST_POINTS_LISTED).map((params) => describePoint(params, keys)),
    keys: x === undefined ? [] : [...new Set([x, ...keys])],
    spectrum: run && { point: run.point, trial: run.trial },
    tables: summaryTables(whole).map(({ rows, ...table }) => ({
      ...table,
      rows: rows.slice(0, MOST_TABLE_ROWS),
      rowsLeftOut: Math.max(0, rows.length - MOST_TABLE_ROWS),
    })),
  };
}
