import type { ComponentChildren, JSX } from 'preact';
import { count } from '../../db/summary-tables.js';
import type { ComparisonView } from '../views/comparison.js';
import { urlOf } from './api.js';
import { useAnswer, useTitle, useUrlChoices } from './hooks.js';
import { Metrics } from './metrics.js';
import { Pending, runsDone, SourceMark, StatusMark, Time, Toolbar } from './parts.js';
import { Table, type Column } from './tables.js';

interface Row {
  readonly key: ComponentChildren;
  readonly values: readonly ComponentChildren[];
}

function Differences({ view: { campaigns, differences, alike } }: { view: ComparisonView }): JSX.Element {
  const rows: Row[] = [
    { key: 'Source', values: campaigns.map(({ source }) => <SourceMark source={source} />) },
    { key: 'Status', values: campaigns.map(({ status }) => <StatusMark status={status} />) },
    { key: 'Runs', values: campaigns.map(runsDone) },
    { key: 'Started', values: campaigns.map(({ startedAt }) => <Time iso={startedAt} />) },
    ...differences.map(({ key, values }) => ({
      key: <code>{key.split(/(?<=\.)/).map((part) => [part, <wbr />])}</code>,
      values,
    })),
  ];
  const columns = campaigns.map(({ id, name }, i): Column<Row> => ({
    title: <a href={`/campaigns/${id}`}>{`#${id} ${name}`}</a>,
    style: 'prose',
    cell: ({ values }) => values[i] ?? <span class="muted">–</span>,
  }));
  return (
    <div class="card">
      <Table
        label="Differences"
        columns={[{ title: 'Setting', style: 'prose', cell: ({ key }) => key }, ...columns]}
        rows={rows}
      />
      <p class="muted">
        {count(differences.length, 'setting')} of {differences.length + alike} differ{differences.length === 1 && 's'}.
      </p>
    </div>
  );
}

export function ComparePage(): JSX.Element {
  const [{ campaigns = 'latest' }] = useUrlChoices();
  const { value: view, error } = useAnswer<ComparisonView>(urlOf('/api/compare', { campaigns }));
  useTitle('Side by side');
  if (!view) return <Pending error={error} />;
  const ids = view.campaigns.map(({ id }) => id).join();
  return (
    <>
      <Toolbar heading={<h1>Side by side</h1>}>
        <a class="button" href={`/?chosen=${ids}`}>
          Choose others
        </a>
      </Toolbar>
      <div class="short-tables">
        <Differences view={view} />
      </div>
      <Metrics campaigns={ids} choices={view} />
    </>
  );
}
