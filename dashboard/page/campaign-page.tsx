import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { describeFailure, describeWarning, UNFINISHED } from '../../db/summary-tables.js';
import type { CampaignView } from '../views.js';
import { Chart } from './chart.js';
import { useAnswer, useUrlChoice } from './hooks.js';
import { Pending, Picker, runsDone, SourceMark, StatusMark, Time } from './parts.js';
import { SummaryTable } from './summary-table.js';

interface Props {
  readonly view: CampaignView;
}

const KINDS = [
  ['curve', 'Curves'],
  ['cdf', 'Distributions'],
] as const;

function Heading({ view }: Props): JSX.Element {
  const facts = {
    Campaign: view.campaign,
    Status: <StatusMark status={view.status} />,
    Started: <Time iso={view.startedAt} />,
    Runs: runsDone(view),
    Captures: view.captures.toLocaleString(),
    'Captures’ SHA-256': <code title={view.capturesSha256}>{view.capturesSha256.slice(0, 16)}…</code>,
  };
  return (
    <header>
      <h1>
        {view.name} <SourceMark source={view.source} />
      </h1>
      <dl>
        {Object.entries(facts).map(([name, fact]) => (
          <div>
            <dt>{name}</dt>
            <dd>{fact}</dd>
          </div>
        ))}
      </dl>
    </header>
  );
}

function Notices({ view }: Props): JSX.Element {
  const errors = [...(view.error === null ? [] : [view.error]), ...view.failures.map(describeFailure)];
  const warnings = [...(view.status === 'done' ? [] : [UNFINISHED]), ...view.warnings.map(describeWarning)];
  return (
    <>
      {warnings.map((text) => (
        <p class="notice">{text}</p>
      ))}
      {errors.map((text) => (
        <p class="notice failed">{text}</p>
      ))}
    </>
  );
}

function Metrics({ view }: Props): JSX.Element {
  const [kind = 'curve', chooseKind] = useUrlChoice('kind');
  const [x = view.keys.at(0), chooseX] = useUrlChoice('x');
  const metrics = new Map(view.tables.map(({ metric }) => [metric.name, metric.title]));
  return (
    <section>
      <div class="toolbar">
        <h2>Metrics</h2>
        <Picker label="Show" options={KINDS} value={kind} onChoose={chooseKind} />
        {kind === 'curve' && (
          <Picker label="Against" options={view.keys.map((key) => [key, key])} value={x ?? ''} onChoose={chooseX} />
        )}
      </div>
      {metrics.size === 0 && <p class="muted">No run has been scored.</p>}
      {Array.from(metrics, ([metric, title]) => (
        <article class="card metric">
          <h3>
            {title} <code class="muted">{metric}</code>
          </h3>
          <Chart campaign={view.campaign} query={{ kind, metric, x: kind === 'curve' ? x : undefined }} />
          <div>{view.tables.map((table) => table.metric.name === metric && <SummaryTable table={table} />)}</div>
        </article>
      ))}
    </section>
  );
}

function Spectrum({ view, first }: Props & { first: NonNullable<CampaignView['spectrum']> }): JSX.Element {
  const [point = String(first.point), choosePoint] = useUrlChoice('point');
  const [trial = String(first.trial), chooseTrial] = useUrlChoice('trial');
  return (
    <section>
      <div class="toolbar">
        <h2>Angle spectrum</h2>
        <Picker
          label="Point"
          options={view.points.map((name, i) => [String(i), name])}
          value={point}
          onChoose={choosePoint}
        />
        <label>
          Trial
          <input
            type="number"
            required
            min={0}
            max={view.trials - 1}
            value={trial}
            onChange={({ currentTarget }) => currentTarget.reportValidity() && chooseTrial(currentTarget.value)}
          />
        </label>
      </div>
      <div class="card">
        <Chart campaign={view.campaign} query={{ kind: 'spectrum', point, trial }} />
      </div>
    </section>
  );
}

export function CampaignPage({ route }: { route: string }): JSX.Element {
  const { value: view, error } = useAnswer<CampaignView>(route);
  useEffect(() => {
    if (view) document.title = `${view.name} · beamrig`;
  }, [view]);
  if (!view) return <Pending error={error} />;
  return (
    <>
      <Heading view={view} />
      <Notices view={view} />
      <Metrics view={view} />
      {view.spectrum && <Spectrum view={view} first={view.spectrum} />}
    </>
  );
}
