import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { formatDuration } from '../../core/durations.js';
import type { CampaignRequest } from '../../db/records.js';
import { count } from '../../db/summary-tables.js';
import type { EventRow } from '../views/events.js';
import type { DeviceHealth, LiveView } from '../views/live.js';
import { Charts } from './chart.js';
import { LogState, onSingleClick, useAction } from './hooks.js';
import { Problem, runsDone, StatusMark, Time } from './parts.js';

const LONGEST_MESSAGE = 240;

function describePhase({ phase, transmittersOff, timeLeftS }: LiveView): string {
  if (phase === 'paused')
    return `paused, ${transmittersOff ? 'with the transmitters off' : 'but a device may still be on'}`;
  if (phase === 'pausing') return 'pausing after this run';
  return phase === 'stopping' || timeLeftS === null ? phase : `about ${formatDuration(timeLeftS)} left`;
}

function Progress({ live, onChange }: { live: LiveView; onChange: () => void }): JSX.Element {
  const { id, phase, runs, runsTotal, failedRuns, silentSince } = live;
  const heard = useContext(LogState).revision !== undefined && !silentSince;
  const { error, send } = useAction(onChange);
  const ask = (request: CampaignRequest): void => void send(`/api/campaigns/${id}/request`, { request });
  const held = phase === 'pausing' || phase === 'paused';
  const stop = (): void => {
    if (confirm(`Stop this campaign? What it measured is kept, and "beamrig resume ${id}" finishes it.`)) ask('stop');
  };
  return (
    <div class="card progress">
      <p>
        <strong>{runsDone(live)} runs</strong>{' '}
        {failedRuns > 0 && (
          <a class="failed" href={`/campaigns/${id}/runs?status=failed`}>
            {failedRuns.toLocaleString()} failed
          </a>
        )}{' '}
        {heard && <span class="muted">{describePhase(live)}</span>}
      </p>
      <span class="buttons">
        <button disabled={phase === 'stopping'} onClick={onSingleClick(() => ask(held ? 'continue' : 'pause'))}>
          {held ? 'Continue' : 'Pause'}
        </button>
        <button class="failed" disabled={phase === 'stopping'} onClick={onSingleClick(stop)}>
          Stop
        </button>
      </span>
      <progress value={runs} max={runsTotal} aria-label="Runs done" />
      {silentSince && (
        <p class="notice" role="alert">
          Nothing has been heard of this campaign since <Time iso={silentSince} seconds />. Its process may be suspended
          or stuck, with its devices as it left them.
        </p>
      )}
      <Problem text={error} />
    </div>
  );
}

function Device({ device }: { device: DeviceHealth }): JSX.Element {
  const { name, model, simulated, health, warnings } = device;
  return (
    <li>
      <strong>{name}</strong>{' '}
      <span class="muted">{[model, simulated ? 'simulated' : 'real'].filter(Boolean).join(', ')}</span>
      <span class="aside">
        {warnings > 0 && <span class="muted">{count(warnings, 'warning')} </span>}
        <StatusMark status={health} />
      </span>
    </li>
  );
}

/** A long message, or one that ends in JSON, opens on request. */
function Message({ text }: { text: string }): JSX.Element {
  if (text.length <= LONGEST_MESSAGE && !text.includes('{"')) return <p>{text}</p>;
  const [start] = text.slice(0, LONGEST_MESSAGE).split(/(?<=\.) |\{"/);
  return (
    <details>
      <summary>{start || 'Details'}</summary>
      <p>{text}</p>
    </details>
  );
}

function Event({ event }: { event: EventRow }): JSX.Element {
  const { level, code, loggedAt, run, message } = event;
  return (
    <li>
      <code class={`status ${level}`}>{code}</code>
      <span class="aside muted">
        {run !== null && <a href={`/runs/${run}`}>run {run}</a>} <Time iso={loggedAt} seconds />
      </span>
      <Message text={message} />
    </li>
  );
}

export function RigStatus({ live }: { live: LiveView }): JSX.Element {
  return (
    <div class="cards">
      <section class="card">
        <h3>Devices</h3>
        {live.devices.length === 0 && <p class="muted">None took part.</p>}
        <ul class="rows">
          {live.devices.map((device) => (
            <Device device={device} />
          ))}
        </ul>
      </section>
      <section class="card">
        <h3>Newest events</h3>
        {live.events.length === 0 && <p class="muted">Nothing to report.</p>}
        <ul class="rows short" tabIndex={live.events.length > 0 ? 0 : undefined}>
          {live.events.map((event) => (
            <Event event={event} />
          ))}
        </ul>
      </section>
    </div>
  );
}

export function Live({ live, onChange }: { live: LiveView; onChange: () => void }): JSX.Element {
  return (
    <section aria-label="Live">
      <Progress live={live} onChange={onChange} />
      <Charts campaign={live.id} queries={live.charts} />
      <RigStatus live={live} />
    </section>
  );
}
