import type { Database } from 'better-sqlite3';

/** The tables that hold parts of campaigns, each with the condition that picks one campaign's rows by its id. */
export function partsOfCampaigns(db: Database): Map<string, string> {
  const having = db
    .prepare<[string], string>(
      `SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = ?`,
    )
    .pluck();
  return new Map([
    ...having
      .all('run_id')
      .map((table) => [table, 'run_id IN (SELECT id FROM stored_runs WHERE campaign_id = ?)'] as const),
    ...having.all('campaign_id').map((table) => [table, 'campaign_id = ?'] as const),
  ]);
}
