import type { JSX } from 'preact';
import type { CampaignSummary } from '../../db/results.js';
import { STATISTIC_NAMES, summaryTables, type SummaryTable } from '../../db/summary-tables.js';
import { titleOfMetric } from '../charts/titles.js';
import { useAnswer } from './hooks.js';
import { Pending } from './parts.js';
import { Table, type Column } from './tables.js';

function columnOf(estimator: string): Column<SummaryTable> {
  return {
    title: estimator,
    style: 'number',
    cell: ({ estimators, rows: [{ cells }] }) => {
      const cell = cells[estimators.indexOf(estimator)];
      return (
        cell && [cell.value, <small class="muted">{cell.interval}</small>, <small class="failed">{cell.failed}</small>]
      );
    },
  };
}

const METRIC: Column<SummaryTable> = {
  title: 'Metric',
  style: 'prose',
  cell: ({ metric, statistic }) => [titleOfMetric(metric), <small class="muted">{STATISTIC_NAMES[statistic]}</small>],
};

/** A campaign of one point has a figure for each metric and estimator, and no curve. */
export function Summary({ campaign }: { campaign: number | string }): JSX.Element {
  const { value: summary, error } = useAnswer<CampaignSummary>(`/api/campaigns/${campaign}/summary`);
  if (!summary) return <Pending error={error} />;
  const tables = summaryTables(summary);
  const estimators = [...new Set(tables.flatMap((table) => table.estimators))];
  if (tables.length === 0) return <p class="muted">No run has a score.</p>;
  return (
    <div class="card">
      <Table label="Summary" columns={[METRIC, ...estimators.map(columnOf)]} rows={tables} />
    </div>
  );
}
