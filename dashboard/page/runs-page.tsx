import type { JSX } from 'preact';
import { describePoint } from '../../db/sweep-keys.js';
import type { RunRow, RunsView } from '../views/run.js';
import { urlOf } from './api.js';
import { useAnswer, useTitle, useUrlChoices } from './hooks.js';
import { Pending, Search, StatusMark, StatusPicker, Time, Toolbar, Trail } from './parts.js';
import { Pager, Table, type Column } from './tables.js';

const COLUMNS: readonly Column<RunRow>[] = [
  { title: 'Run', cell: ({ id }) => <a href={`/runs/${id}`}>Run {id}</a> },
  {
    title: 'Point',
    style: 'prose',
    cell: ({ params, point, error }) => [
      describePoint(params) || point,
      error && <small class="failed">{error}</small>,
    ],
  },
  { title: 'Trial', style: 'number wide-only', cell: ({ trial }) => trial },
  { title: 'Status', cell: ({ status }) => <StatusMark status={status} /> },
  { title: 'Captures', style: 'number wide-only', cell: ({ captures }) => captures },
  { title: 'Started', style: 'wide-only', cell: ({ startedAt }) => <Time iso={startedAt} seconds /> },
];

export function RunsPage({ id }: { id: string }): JSX.Element {
  const [{ search = '', status, offset }, choose] = useUrlChoices();
  const where = search.split(/\s+/).filter((word) => /.=./.test(word));
  const { value: view, error } = useAnswer<RunsView>(urlOf(`/api/campaigns/${id}/runs`, { status, where, offset }));
  useTitle(view && `Runs of ${view.campaign.name}`);
  return (
    <>
      {view && <Trail campaign={view.campaign} />}
      <Toolbar heading={<h1>Runs</h1>}>
        <Search hint="Swept values, as snrDb=-10..0" search={search} choose={choose} />
        <StatusPicker status={status} choose={choose} />
      </Toolbar>
      {!view && <Pending error={error} />}
      {view && (
        <div class="card">
          <Table label="Runs" columns={COLUMNS} rows={view.rows} />
          {view.total === 0 && <p class="muted">No run matches.</p>}
          <Pager page={view} onTurn={(first) => choose({ offset: first })} />
        </div>
      )}
    </>
  );
}
