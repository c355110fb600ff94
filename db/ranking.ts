/** Orders campaigns by their best run. */
import { InputError } from '../core/errors.js';
import type { JsonObject } from '../core/json.js';
import { matchName, suggestName } from '../core/names.js';
import type { CampaignListing, Log } from './log.js';

export interface BestRun {
  readonly metric: string;
  readonly value: number;
  readonly run: number;
  readonly estimator: string;
  readonly params: JsonObject;
}

/** The best first. Those that lack the metric are left out, and theory, which measured nothing, does not count. */
export function rankCampaigns(
  log: Log,
  campaigns: readonly CampaignListing[],
  metric: string,
  end: 'highest' | 'lowest',
): (CampaignListing & { best: BestRun })[] {
  const sign = end === 'lowest' ? 1 : -1;
  const sql = `SELECT name AS metric, value, run_id AS run, estimator, params FROM metrics
    WHERE campaign_id = ? AND name = ? COLLATE NOCASE AND value NOT NULL AND estimator NOT LIKE 'theory:%'
    ORDER BY ? * value, run_id LIMIT 1`;
  const ranked = campaigns.flatMap((campaign) =>
    log
      .rows<Omit<BestRun, 'params'> & { params: string }>(sql, campaign.id, metric, sign)
      .map((row) => ({ ...campaign, best: { ...row, params: JSON.parse(row.params) as JsonObject } })),
  );
  if (ranked.length > 0) return ranked.sort((a, b) => sign * (a.best.value - b.best.value));

  const names = [...new Set(campaigns.flatMap(({ id }) => log.campaign(id).metrics.map(({ name }) => name)))];
  throw new InputError({
    code: 'UNKNOWN_NAME',
    problem: `None of these campaigns has a value of "${metric}".`,
    cure: matchName(metric, names) ? '"beamrig show" says why their runs failed.' : suggestName(metric, names),
  });
}
