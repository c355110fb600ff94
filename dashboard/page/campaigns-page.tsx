import type { JSX } from 'preact';
import { SOURCES, type CampaignListing } from '../../db/results.js';
import type { CampaignsView } from '../views/campaigns.js';
import { urlOf } from './api.js';
import { useAnswer, useTitle, useUrlChoices } from './hooks.js';
import {
  Pending,
  Picker,
  runsDone,
  Search,
  SourceMark,
  StatusMark,
  StatusPicker,
  Tag,
  Time,
  Toolbar,
  Unread,
} from './parts.js';
import { Pager, Table, type Column } from './tables.js';

const EVERY_MS = 2000;

function NoCampaigns({ exists }: { exists: boolean }): JSX.Element {
  return (
    <section class="card empty">
      <h2>{exists ? 'This log holds no campaigns yet' : 'There is no log here yet'}</h2>
      <p>Run an experiment, and it will show here:</p>
      <pre>{'beamrig init\nbeamrig run experiment.yaml'}</pre>
      <p class="muted">
        To look at another log, start the dashboard with <code>beamrig serve --db FILE</code>.
      </p>
    </section>
  );
}

function Name({ campaign: { id, name, tags, notes } }: { campaign: CampaignListing }): JSX.Element {
  return (
    <>
      <a class="name" href={`/campaigns/${id}`}>
        {name}
      </a>{' '}
      {tags.map((tag) => (
        <Tag tag={tag} />
      ))}
      {notes.length > 0 && <small class="muted">{notes[notes.length - 1].text}</small>}
    </>
  );
}

const COLUMNS: readonly Column<CampaignListing>[] = [
  { title: 'Id', style: 'number muted', cell: ({ id }) => id },
  { title: 'Name', style: 'prose', cell: (campaign) => <Name campaign={campaign} /> },
  { title: 'Source', cell: ({ source }) => <SourceMark source={source} /> },
  { title: 'Status', cell: ({ status }) => <StatusMark status={status} /> },
  { title: 'Runs', style: 'number wide-only', cell: runsDone },
  { title: 'Captures', style: 'number wide-only', cell: ({ captures }) => captures.toLocaleString() },
  { title: 'Started', style: 'wide-only', cell: ({ startedAt }) => <Time iso={startedAt} /> },
];

export function CampaignsPage(): JSX.Element {
  const [{ search = '', source, status, tag, offset, chosen }, choose] = useUrlChoices();
  const url = urlOf('/api/campaigns', { search, source, status, tag, offset });
  const { value: view, error, stale } = useAnswer<CampaignsView>(url, EVERY_MS);
  useTitle('Campaigns');

  const ids = chosen?.split(',').map(Number) ?? [];
  const toggle = (id: number): void =>
    choose({ chosen: (ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id]).join() });
  const tick: Column<CampaignListing> = {
    title: <span class="unseen">Compare</span>,
    style: 'tick',
    cell: ({ id }) => (
      <input
        type="checkbox"
        aria-label={`Compare campaign ${id}`}
        checked={ids.includes(id)}
        onChange={() => toggle(id)}
      />
    ),
  };
  if (view?.total === 0 && url === '/api/campaigns' && !stale) return <NoCampaigns exists={view.exists} />;
  return (
    <>
      <Toolbar heading={<h1>Campaigns</h1>}>
        <Search hint="Name, tag, note or snrDb>=-10" search={search} choose={choose} />
        <Picker
          label="Source"
          none="any"
          options={SOURCES}
          value={source}
          onChoose={(value) => choose({ source: value, offset: '' })}
        />
        <StatusPicker status={status} choose={choose} />
        {tag && <button onClick={() => choose({ tag: '', offset: '' })}>Tag: {tag} ×</button>}
        <button
          class="primary"
          disabled={ids.length < 2}
          onClick={() => location.assign(`/compare?campaigns=${ids.join()}`)}
        >
          {ids.length < 2 ? 'Tick two to compare' : `Compare ${ids.length}`}
        </button>
      </Toolbar>
      {view ? <Unread unread={view.unread} /> : <Pending error={error} />}
      {view && (
        <div class="card">
          <Table label="Campaigns" columns={[tick, ...COLUMNS]} rows={view.rows} />
          {view.total === 0 && <p class="muted">No campaign matches.</p>}
          <Pager page={view} onTurn={(first) => choose({ offset: first })} />
        </div>
      )}
      <code class="muted">{view?.log}</code>
    </>
  );
}
