import { render, type JSX } from 'preact';
import { BenchPage } from './bench-page.js';
import { CampaignPage } from './campaign-page.js';
import { CampaignsPage } from './campaigns-page.js';
import { CapturePage } from './capture-page.js';
import { ComparePage } from './compare-page.js';
import { Follow } from './follow.js';
import { changeUrl } from './hooks.js';
import { RunPage } from './run-page.js';
import { RunsPage } from './runs-page.js';
import { keepScrollPosition } from './scrolling.js';
import { SqlPage } from './sql-page.js';

/** By the path, with `:id` for its second part. Links load pages afresh, so the browser's own history is all there is. */
const PAGES: Readonly<Record<string, (props: { id: string }) => JSX.Element>> = {
  '/campaigns/:id': CampaignPage,
  '/campaigns/:id/runs': RunsPage,
  '/runs/:id': RunPage,
  '/captures/:id': CapturePage,
  '/compare': ComparePage,
  '/sql': SqlPage,
  '/bench': BenchPage,
};

/** Only a server that holds a rig marks its page so. */
const LINKS = {
  ...('bench' in document.documentElement.dataset && { '/bench': 'Bench' }),
  '/': 'Campaigns',
  '/sql': 'SQL',
};

const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = (): string => (prefersDark.matches ? 'dark' : 'light');

function applyTheme(): void {
  document.documentElement.dataset.theme = localStorage.getItem('theme') ?? systemTheme();
}

/** Switching back to the system's theme follows the system again. */
function switchTheme(): void {
  const other = document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark';
  if (other === systemTheme()) localStorage.removeItem('theme');
  else localStorage.setItem('theme', other);
  applyTheme();
}

function App(): JSX.Element {
  const { pathname } = location;
  const Page = PAGES[pathname.replace(/^(\/\w+)\/[^/]+/, '$1/:id')] ?? CampaignsPage;
  const [, section, id] = pathname.split('/');
  const followed =
    section === 'campaigns' ? decodeURIComponent(id) : new URLSearchParams(location.search).get('campaigns');
  return (
    <>
      <nav>
        <a class="brand" href="/">
          <img src="/icon.svg" alt="" width="22" height="22" />
          beamrig
        </a>
        {Object.entries(LINKS).map(([href, text]) => (
          <a href={href} aria-current={pathname === href ? 'page' : undefined}>
            {text}
          </a>
        ))}
        <button aria-label="Switch between light and dark" title="Light or dark" onClick={switchTheme}>
          ◐
        </button>
      </nav>
      <main>
        <Follow campaigns={followed ?? undefined}>
          <Page id={id} />
        </Follow>
      </main>
    </>
  );
}

changeUrl({ token: '' }); // it is in a cookie by now, and must not travel with a copied link
prefersDark.addEventListener('change', applyTheme);
applyTheme();
keepScrollPosition();
render(<App />, document.body);
