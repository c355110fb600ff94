import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import type { QueryCell } from '../../db/query-stream.js';
import { plainCell, type FirstRows } from '../../db/query-output.js';
import { count } from '../../db/summary-tables.js';
import type { SchemaView } from '../query-routes.js';
import { request, urlOf } from './api.js';
import { useAnswer, useTitle, useUrlChoices } from './hooks.js';
import { Pending, Problem, Toolbar } from './parts.js';
import { Fields, Table, type Column } from './tables.js';

interface Outcome {
  /** Set for as long as the query runs. */
  readonly running?: AbortController;
  readonly answer?: FirstRows;
  readonly error?: string;
}

/** The pages that a column's ids lead to. */
const PAGES = new Map(Object.entries({ campaign_id: '/campaigns', run_id: '/runs', capture_id: '/captures' }));

function Cell({ cell, column }: { cell: string | number | null; column: string }): JSX.Element {
  if (typeof cell === 'number' && PAGES.has(column)) return <a href={`${PAGES.get(column)}/${cell}`}>{cell}</a>;
  return cell === null ? <span class="muted">NULL</span> : <span title={String(cell)}>{cell}</span>;
}

function Answer({ answer: { columns, rows, more } }: { answer: FirstRows }): JSX.Element {
  const shown = columns.map((title, i): Column<readonly QueryCell[]> => ({
    title,
    style: rows.some((row) => typeof row[i] === 'number') ? 'number' : columns.length === 1 ? 'prose' : 'clipped',
    cell: (row) => <Cell cell={plainCell(row[i])} column={title} />,
  }));
  return (
    <div class="card short-tables">
      <Table label="Answer" columns={shown} rows={rows} />
      <p class="muted" role="status">
        {more ? `The first ${count(rows.length, 'row')}. The CSV file has all.` : count(rows.length, 'row')}
      </p>
    </div>
  );
}

export function SqlPage(): JSX.Element {
  const [{ sql: linked }, choose] = useUrlChoices();
  const [typed, setSql] = useState(linked);
  const first = useAnswer<{ sql: string }>('/api/first-query');
  const sql = typed ?? first.value?.sql ?? '';
  const [{ running, answer, error }, setOutcome] = useState<Outcome>({});
  const views = useAnswer<SchemaView>('/api/views').value ?? {};
  useTitle('SQL');

  const run = (): void => {
    const controller = new AbortController();
    choose({ sql });
    setSql(sql);
    setOutcome({ running: controller });
    request<FirstRows>('/api/query', { sql }, controller.signal).then(
      (rows) => setOutcome({ answer: rows }),
      (thrown) => setOutcome({ error: controller.signal.aborted ? 'The query was stopped.' : messageOf(thrown) }),
    );
  };
  useEffect(() => {
    if (linked !== undefined) run();
  }, []);
  if (typed === undefined && !first.value && !first.error) return <Pending />;
  return (
    <>
      <Toolbar heading={<h1>SQL</h1>}>
        <span class="muted wide-only">Read-only. Ctrl+Enter runs it.</span>
      </Toolbar>
      <textarea
        aria-label="Query"
        rows={6}
        spellcheck={false}
        autocapitalize="off"
        value={sql}
        onInput={({ currentTarget }) => setSql(currentTarget.value)}
        onKeyDown={({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && !running && run()}
      />
      <p class="buttons">
        <button class="primary" aria-busy={Boolean(running)} onClick={() => (running ? running.abort() : run())}>
          {running ? 'Stop' : 'Run'}
        </button>
        {answer && (
          <a class="button" href={urlOf('/api/query.csv', { sql: linked })} download>
            Download CSV
          </a>
        )}
      </p>
      <Problem text={error} />
      {answer && <Answer answer={answer} />}
      <section class="card">
        <h3>Views</h3>
        <Fields fields={Object.entries(views).map(([view, columns]) => [view, columns.join(', ')])} />
      </section>
    </>
  );
}
