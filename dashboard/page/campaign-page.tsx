import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { describeFailure, describeWarning, UNFINISHED } from '../../db/summary-tables.js';
import type { CampaignView } from '../views/campaign.js';
import type { LiveView } from '../views/live.js';
import { Annotations } from './annotations.js';
import { Charts } from './chart.js';
import { LogState, useAnswer, useTitle } from './hooks.js';
import { RigStatus, Live } from './live.js';
import { Metrics } from './metrics.js';
import { Facts, Fold, Pending, Problem, runsDone, SourceMark, StatusMark, Tag, Time, Toolbar } from './parts.js';
import { Fields } from './tables.js';

const LIVE_EVERY_MS = 1000;
const WHOLE_EVERY_MS = 10_000;
const MAX_FAILURES = 2;

function Downloads({ view: { campaign, keptCaptures } }: { view: CampaignView }): JSX.Element {
  const files = {
    'csv?only=metrics': 'Metrics as CSV',
    ...(keptCaptures && { csv: 'Samples as CSV', sigmf: 'SigMF' }),
    ...{ npz: 'NumPy', mat: 'MATLAB', h5: 'HDF5', db: 'A log of this campaign' },
  };
  return (
    <details class="menu">
      <summary class="button">Download ▾</summary>
      <div class="card">
        {Object.entries(files).map(([ending, text]) => (
          <a href={`/api/campaigns/${campaign}/export.${ending}`} download>
            {text}
          </a>
        ))}
      </div>
    </details>
  );
}

function statusOf({ status, phase, silentSince }: LiveView, inReach: boolean): string {
  if (status !== 'running') return status;
  return !inReach ? 'unknown' : silentSince ? 'silent' : phase === 'paused' ? phase : status;
}

function Heading({ view, live }: { view: CampaignView; live: LiveView }): JSX.Element {
  const running = live.status === 'running';
  const inReach = useContext(LogState).revision !== undefined;
  const heading = (
    <h1>
      {live.name} <SourceMark source={live.source} />{' '}
      {live.tags.map((tag) => (
        <Tag tag={tag} />
      ))}
    </h1>
  );
  return (
    <header>
      <Toolbar heading={heading}>
        <span class="buttons">
          <a class="button" href={`/campaigns/${live.id}/runs`}>
            Runs
          </a>
          <a class="button" href={`/?chosen=${live.id}`}>
            Compare
          </a>
          <Downloads view={view} />
        </span>
      </Toolbar>
      <Facts
        facts={{
          Campaign: live.id,
          Status: <StatusMark status={statusOf(live, inReach)} />,
          Started: <Time iso={live.startedAt} />,
          Runs: runsDone(live),
          Captures: live.captures.toLocaleString(),
          ...(!running && {
            'Captures’ SHA-256': <code title={view.capturesSha256}>{view.capturesSha256.slice(0, 16)}…</code>,
          }),
        }}
      />
    </header>
  );
}

function Notices({ view }: { view: CampaignView }): JSX.Element {
  const { status, source, campaign } = view;
  const cure = source === 'imported' ? '' : ` "beamrig resume ${campaign}" finishes it.`;
  const ended = [...(status === 'done' ? [] : [UNFINISHED + cure]), ...view.warnings.map(describeWarning)];
  const warnings = status === 'running' ? [] : ended;
  const failures = view.failures.map((failure) => <Problem text={describeFailure(failure)} />);
  return (
    <>
      {warnings.map((text) => (
        <p class="notice">{text}</p>
      ))}
      <Problem text={view.error} />
      {failures.slice(0, MAX_FAILURES)}
      {failures.length > MAX_FAILURES && <Fold title="More failures">{failures.slice(MAX_FAILURES)}</Fold>}
    </>
  );
}

function Sample({ view: { campaign, sample } }: { view: CampaignView }): JSX.Element | null {
  if (!sample) return null;
  return (
    <section>
      <Toolbar heading={<h2>One run</h2>}>
        <a href={`/runs/${sample.run}`}>Open run {sample.run}</a>
      </Toolbar>
      <Charts campaign={campaign} queries={sample.charts} />
    </section>
  );
}

export function CampaignPage({ id }: { id: string }): JSX.Element {
  const whole = useAnswer<CampaignView>(`/api/campaigns/${id}`, WHOLE_EVERY_MS);
  const now = useAnswer<LiveView>(`/api/campaigns/${id}/live`, LIVE_EVERY_MS);
  const running = now.value?.status === 'running';
  const [view, live] = [whole.value, now.value];
  useTitle(live && (running ? `${Math.floor((100 * live.runs) / live.runsTotal)}% ${live.name}` : live.name));
  if (!view || !live) return <Pending error={whole.error ?? now.error} />;
  return (
    <>
      <Heading view={view} live={live} />
      {view.status === live.status && <Notices view={view} />}
      {running && <Live live={live} onChange={now.refresh} />}
      <Metrics campaigns={live.id} choices={view} />
      {!running && <Sample view={view} />}
      <Toolbar heading={<h2>Record</h2>} />
      <Annotations campaign={live} onChange={now.refresh} />
      {!running && live.devices.length + live.events.length > 0 && <RigStatus live={live} />}
      <Fold title="Settings">
        <Fields fields={view.settings} />
      </Fold>
      <Fold title="Software">
        <Fields fields={view.software} />
      </Fold>
    </>
  );
}
