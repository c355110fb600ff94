/** What `show --run` prints. */
import type { Campaign, Log, Run } from '../db/log.js';
import { NOT_SERIES } from '../db/records.js';
import { formatTable, printable } from './output.js';

interface RunReport extends Run {
  readonly metrics: readonly { name: string; estimator: string; value: number | null; error: string | null }[];
  readonly captures: readonly { tag: string; device: string; count: number; firstId: number; lastId: number }[];
}

export function reportOnRun(log: Log, campaign: number, id: number): RunReport {
  return {
    ...log.runOf(campaign, id),
    metrics: log.rows(
      `SELECT name, estimator, value, error FROM metrics WHERE run_id = ? AND ${NOT_SERIES} ORDER BY name`,
      id,
    ),
    captures: log.rows(
      `SELECT tag, device, count(*) AS count, min(id) AS firstId, max(id) AS lastId
       FROM captures WHERE run_id = ? GROUP BY tag, device ORDER BY min(seq)`,
      id,
    ),
  };
}

export function formatRun(run: RunReport, campaign: Campaign, details: readonly string[]): string {
  const swept = Object.entries(run.params).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  const heading = [
    `Run ${run.id} of campaign ${campaign.id}, ${campaign.name} (${campaign.source}): ${run.status}`,
    ...details,
    [`Point ${run.point}, trial ${run.trial}`, ...swept].join(', '),
    ...(run.error === null ? [] : [run.error]),
  ];
  const scores = run.metrics.map(({ name, estimator, value, error }) => [name, estimator, value ?? error]);
  const captures = run.captures.map(({ tag, device, count, firstId, lastId }) => [tag, device, count, firstId, lastId]);
  return [
    heading.map(printable).join('\n'),
    ...(scores.length > 0 ? [formatTable(['metric', 'estimator', 'value'], scores)] : []),
    ...(captures.length > 0 ? [formatTable(['tag', 'device', 'captures', 'first id', 'last id'], captures)] : []),
  ].join('\n\n');
}
