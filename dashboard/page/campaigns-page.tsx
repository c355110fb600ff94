import type { JSX } from 'preact';
import type { CampaignListing } from '../../db/results.js';
import type { CampaignsView } from '../views.js';
import { useAnswer } from './hooks.js';
import { Pending, runsDone, SourceMark, StatusMark, Time } from './parts.js';

function NoCampaigns({ exists }: { exists: boolean }): JSX.Element {
  return (
    <section class="card empty">
      <h2>{exists ? 'This log holds no campaigns yet' : 'There is no log here yet'}</h2>
      <p>Run an experiment, then reload this page:</p>
      <pre>{'beamrig init\nbeamrig run experiment.yaml'}</pre>
      <p class="muted">
        To look at another log, start the dashboard with <code>beamrig serve --db FILE</code>.
      </p>
    </section>
  );
}

function CampaignRow({ campaign }: { campaign: CampaignListing }): JSX.Element {
  return (
    <tr>
      <td class="number muted">{campaign.id}</td>
      <td class="name">
        <a href={`/campaigns/${campaign.id}`}>{campaign.name}</a>
      </td>
      <td>
        <SourceMark source={campaign.source} />
      </td>
      <td>
        <StatusMark status={campaign.status} />
      </td>
      <td class="number wide-only">{runsDone(campaign)}</td>
      <td class="number wide-only">{campaign.captures.toLocaleString()}</td>
      <td class="wide-only">
        <Time iso={campaign.startedAt} />
      </td>
    </tr>
  );
}

export function CampaignsPage(): JSX.Element {
  const { value: view, error } = useAnswer<CampaignsView>('/api/campaigns');
  if (!view) return <Pending error={error} />;
  return (
    <>
      <h1>Campaigns</h1>
      <p class="muted">
        <code>{view.log}</code>
      </p>
      {view.campaigns.length === 0 ? (
        <NoCampaigns exists={view.exists} />
      ) : (
        <div class="card scrolls">
          <table>
            <thead>
              <tr>
                <th class="number">Id</th>
                <th>Name</th>
                <th>Source</th>
                <th>Status</th>
                <th class="number wide-only">Runs</th>
                <th class="number wide-only">Captures</th>
                <th class="wide-only">Started</th>
              </tr>
            </thead>
            <tbody>
              {view.campaigns.map((campaign) => (
                <CampaignRow campaign={campaign} />
              ))}
            </tbody>
          </table>
        </div>
      )}
    </>
  );
}
