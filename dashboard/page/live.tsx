import type { JSX } from 'preact';
import { formatDuration } from '../../core/durations.js';
import type { CampaignRequest } from '../../db/records.js';
import { count } from '../../db/summary-tables.js';
import type { DeviceHealth, EventRow, LiveView } from '../views/live.js';
import { Charts } from './chart.js';
import { useAction } from './hooks.js';
import { Problem, runsDone, StatusMark, Time } from './parts.js';

const PHASES = { pausing: 'pausing after this run', paused: 'paused, with the transmitters off', stopping: 'stopping' };

function Progress({ live, onChange }: { live: LiveView; onChange: () => void }): JSX.Element {
  const { id, phase, runs, runsTotal, timeLeftS } = live;
  const { error, send } = useAction(onChange);
  const ask = (request: CampaignRequest): void => void send(`/api/campaigns/${id}/request`, { request });
  const held = phase === 'pausing' || phase === 'paused';
  const left = timeLeftS === null ? 'measuring' : `about ${formatDuration(timeLeftS)} left`;
  const stop = (): void => {
    if (confirm(`Stop this campaign? What it measured is kept, and "beamrig resume ${id}" finishes it.`)) ask('stop');
  };
  return (
    <div class="card progress">
      <p>
        <strong>{runsDone(live)} runs</strong> <span class="muted">{phase === 'measuring' ? left : PHASES[phase]}</span>
      </p>
      <span class="buttons">
        <button disabled={phase === 'stopping'} onClick={() => ask(held ? 'continue' : 'pause')}>
          {held ? 'Continue' : 'Pause'}
        </button>
        <button class="failed" disabled={phase === 'stopping'} onClick={stop}>
          Stop
        </button>
      </span>
      <progress value={runs} max={runsTotal} aria-label="Runs done" />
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

function Event({ event }: { event: EventRow }): JSX.Element {
  const { level, code, loggedAt, run, message } = event;
  return (
    <li>
      <code class={`status ${level}`}>{code}</code>
      <span class="aside muted">
        {run !== null && <a href={`/runs/${run}`}>run {run}</a>} <Time iso={loggedAt} seconds />
      </span>
      <p>{message}</p>
    </li>
  );
}

export function Bench({ live }: { live: LiveView }): JSX.Element {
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
      <Bench live={live} />
    </section>
  );
}
