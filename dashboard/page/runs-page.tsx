import type { JSX } from 'preact';
import { spellValue } from '../../db/search.js';
import { formatParam, shortKey } from '../../db/sweep-keys.js';
import { brief } from '../figures/series.js';
import type { RunRow, RunsView } from '../views/runs.js';
import { urlOf } from './api.js';
import { useAnswer, useTitle, useUrlChoices, type Choose } from './hooks.js';
import { Pending, Picker, Search, StatusMark, StatusPicker, Terms, Time, Toolbar, Trail, Unread } from './parts.js';
import { Pager, Table, type Column } from './tables.js';

/** As the search reads it, so that it can be pasted there. A key that never varies is on the run's own page. */
function describe({ params, point }: RunRow, varying: readonly string[]): string | number {
  const shown = Object.entries(params).filter(([key]) => varying.length === 0 || varying.includes(key));
  const terms = shown.map(([key, value]) => {
    const plain = typeof value === 'string' && /^[\w.+-]+$/.test(value);
    return `${shortKey(key, Object.keys(params))} = ${plain ? formatParam(value) : spellValue(value)}`;
  });
  return terms.join(', ') || point;
}

const placeColumns = ({ keys }: RunsView): Column<RunRow>[] => [
  { title: 'Run', cell: ({ id }) => <a href={`/runs/${id}`}>Run {id}</a> },
  {
    title: 'Point',
    style: 'prose',
    cell: (run) => [<Terms text={describe(run, keys)} />, run.error && <small class="failed">{run.error}</small>],
  },
  { title: 'Trial', style: 'number wide-only', cell: ({ trial }) => trial },
];
const FACTS: readonly Column<RunRow>[] = [
  { title: 'Status', cell: ({ status }) => <StatusMark status={status} /> },
  { title: 'Captures', style: 'number wide-only', cell: ({ captures }) => captures },
  { title: 'Started', style: 'wide-only', cell: ({ startedAt }) => <Time iso={startedAt} seconds /> },
];

/** A click on a heading sorts by that score: the highest first, then the lowest first, then not at all. */
function scoreColumns(
  { columns, metrics }: RunsView,
  sort: string | undefined,
  choose: Choose,
): Column<RunsView['rows'][number]>[] {
  return columns.map(({ key, estimator, metric }, i) => {
    const isAlone = columns.filter((other) => other.metric === metric).length === 1;
    const sortsBy = (sign: string): boolean => sort === sign + key || (isAlone && sort === sign + metric);
    const [next, arrow] = sortsBy('-') ? [key, '▼'] : sortsBy('') ? ['', '▲'] : [`-${key}`, '↕'];
    const title = metrics.find(({ name }) => name === metric)?.title ?? metric;
    return {
      title: (
        <button class="sorter" onClick={() => choose({ sort: next, metric, offset: '' })}>
          {estimator === 'measured' ? title : `${title}, ${estimator}`}&nbsp;{arrow}
        </button>
      ),
      style: 'number',
      cell: ({ scores }) =>
        scores[i].map((score) => (score === null ? <div class="failed">failed</div> : <div>{brief(score)}</div>)),
    };
  });
}

export function RunsPage({ id }: { id: string }): JSX.Element {
  const [{ search = '', status, metric, sort, offset }, choose] = useUrlChoices();
  const url = urlOf(`/api/campaigns/${id}/runs`, { status, search, metric, sort, offset });
  const { value: view, error } = useAnswer<RunsView>(url);
  const shown = [...new Set(view?.columns.map((column) => column.metric))];
  useTitle(view && `Runs of ${view.campaign.name}`);
  return (
    <>
      {view && <Trail campaign={view.campaign} />}
      <Toolbar heading={<h1>Runs</h1>}>
        <Search hint="Such as snrDb=-10..0 nmse>0.1" search={search} choose={choose} />
        <StatusPicker status={status} choose={choose} />
        {view && shown.length < 2 && (
          <Picker
            label="Metric"
            options={view.metrics.map(({ name, title }) => [name, title])}
            value={shown.at(0) ?? metric}
            onChoose={(name) => choose({ metric: name, sort: '' })}
          />
        )}
      </Toolbar>
      {view ? <Unread unread={view.unread} /> : <Pending error={error} />}
      {view && (
        <div class="card">
          <Table
            label="Runs"
            columns={[...placeColumns(view), ...scoreColumns(view, sort, choose), ...FACTS]}
            rows={view.rows}
          />
          {view.total === 0 && <p class="muted">No run matches.</p>}
          <Pager page={view} onTurn={(first) => choose({ offset: first })} />
        </div>
      )}
    </>
  );
}
