import { render, type JSX } from 'preact';
import { CampaignPage } from './campaign-page.js';
import { CampaignsPage } from './campaigns-page.js';

function App(): JSX.Element {
  const campaign = /^\/campaigns\/([^/]+)$/.exec(location.pathname)?.[1];
  return (
    <>
      <nav>
        <a class="brand" href="/">
          <img src="/icon.svg" alt="" width="22" height="22" />
          beamrig
        </a>
        {campaign !== undefined && <a href="/">All campaigns</a>}
      </nav>
      <main>{campaign === undefined ? <CampaignsPage /> : <CampaignPage route={`/api/campaigns/${campaign}`} />}</main>
    </>
  );
}

render(<App />, document.body);
