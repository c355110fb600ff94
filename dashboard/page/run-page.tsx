import type { JSX } from 'preact';
import { describePoint } from '../../db/sweep-keys.js';
import { labelOf } from '../figures/appearance.js';
import { brief } from '../figures/series.js';
import type { RunView } from '../views/run.js';
import { urlOf } from './api.js';
import { Charts } from './chart.js';
import { useAnswer, useTitle, useUrlChoices } from './hooks.js';
import { Facts, Fold, Neighbours, Pending, Problem, StatusMark, Terms, Time, Toolbar, Trail } from './parts.js';
import { Fields, Pager, Table, type Column } from './tables.js';

const CAPTURE_COLUMNS: readonly Column<RunView['captures']['rows'][number]>[] = [
  { title: 'Capture', cell: ({ id }) => <a href={`/captures/${id}`}>Capture {id}</a> },
  { title: 'Tag', style: 'prose', cell: ({ tag }) => tag },
  { title: 'Device', style: 'wide-only', cell: ({ device }) => device },
  { title: 'Shape', cell: ({ shape }) => shape.join(' × ') },
  { title: 'Time (s)', style: 'number wide-only', cell: ({ timeS }) => timeS?.toFixed(9) },
];

/** A row for each metric, and a column for each estimator. */
function Scores({ metrics }: Pick<RunView, 'metrics'>): JSX.Element {
  const cellOf = (metric: string, label: string): JSX.Element[] =>
    metrics
      .filter(({ name, estimator }) => name === metric && estimator === label)
      .map(({ value, error }) =>
        error === null ? (
          <div>{brief(value)}</div>
        ) : (
          <div class="failed" title={error}>
            failed
          </div>
        ),
      );
  const estimators = [...new Set(metrics.map(({ estimator }) => estimator))];
  const columns: Column<string>[] = [
    { title: 'Metric', cell: (metric) => metric },
    ...estimators.map((label): Column<string> => ({
      title: labelOf({ name: label, group: '' }),
      style: 'number',
      cell: (metric) => cellOf(metric, label),
    })),
  ];
  return (
    <div class="card">
      <Table label="Metrics" columns={columns} rows={[...new Set(metrics.map(({ name }) => name))]} />
    </div>
  );
}

export function RunPage({ id }: { id: string }): JSX.Element {
  const [{ offset }, choose] = useUrlChoices();
  const { value: view, error } = useAnswer<RunView>(urlOf(`/api/runs/${id}`, { offset }));
  useTitle(`Run ${id}`);
  if (!view) return <Pending error={error} />;
  const { campaign, run, estimates, truth, captures } = view;
  return (
    <>
      <Trail campaign={campaign}>
        <a href={`/campaigns/${campaign.id}/runs`}>Runs</a>
      </Trail>
      <Toolbar heading={<h1>Run {run.id}</h1>}>
        <Neighbours route="/runs" previous={view.previous} next={view.next} />
      </Toolbar>
      <Facts
        facts={{
          Point: <Terms text={describePoint(run.params) || run.point} />,
          Trial: run.trial,
          Status: <StatusMark status={run.status} />,
          Started: <Time iso={run.startedAt} seconds />,
        }}
      />
      <Problem text={run.error} />
      {estimates.map((one) => (
        <Problem text={one.error && `${one.estimator}: ${one.error}`} />
      ))}
      <Charts campaign={campaign.id} queries={view.charts} />
      {view.metrics.length > 0 && <Scores metrics={view.metrics} />}
      {[...estimates, { estimator: undefined, fields: truth }].map(
        ({ estimator, fields }) =>
          fields.length > 0 && (
            <Fold title={estimator === undefined ? 'Truth' : `Result of ${estimator}`}>
              <Fields fields={fields} />
            </Fold>
          ),
      )}
      <Toolbar heading={<h2>Captures</h2>} />
      <div class="card">
        {captures.total === 0 ? (
          <p class="muted">None were kept.</p>
        ) : (
          <Table label="Captures" columns={CAPTURE_COLUMNS} rows={captures.rows} />
        )}
        <Pager page={captures} onTurn={(first) => choose({ offset: first })} />
      </div>
    </>
  );
}
