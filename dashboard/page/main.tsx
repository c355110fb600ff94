import { render, type JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { CampaignPage } from './campaign-page.js';
import { CampaignsPage } from './campaigns-page.js';
import { CapturePage } from './capture-page.js';
import { ComparePage } from './compare-page.js';
import { changeUrl } from './hooks.js';
import { RunPage } from './run-page.js';
import { RunsPage } from './runs-page.js';
import { SqlPage } from './sql-page.js';

/** By the path, with `:id` for its second part. Links load pages afresh, so the browser's own history is all there is. */
const PAGES: Readonly<Record<string, (props: { id: string }) => JSX.Element>> = {
  '/campaigns/:id': CampaignPage,
  '/campaigns/:id/runs': RunsPage,
  '/runs/:id': RunPage,
  '/captures/:id': CapturePage,
  '/compare': ComparePage,
  '/sql': SqlPage,
};

/** The system's theme, until the user chooses one. */
function ThemeSwitch(): JSX.Element {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const [theme, setTheme] = useState(localStorage.getItem('theme') ?? system);
  const other = theme === 'dark' ? 'light' : 'dark';
  useEffect(() => {
    if (theme === system) localStorage.removeItem('theme');
    else localStorage.setItem('theme', theme);
    applyTheme();
  }, [theme]);
  return (
    <button aria-label={`Use the ${other} theme`} title={`Use the ${other} theme`} onClick={() => setTheme(other)}>
      ◐
    </button>
  );
}

function applyTheme(): void {
  document.documentElement.style.colorScheme = localStorage.getItem('theme') ?? '';
}

function App(): JSX.Element {
  const { pathname } = location;
  const Page = PAGES[pathname.replace(/^(\/\w+)\/[^/]+/, '$1/:id')] ?? CampaignsPage;
  return (
    <>
      <nav>
        <a class="brand" href="/">
          <img src="/icon.svg" alt="" width="22" height="22" />
          beamrig
        </a>
        {Object.entries({ '/': 'Campaigns', '/sql': 'SQL' }).map(([href, text]) => (
          <a href={href} aria-current={pathname === href ? 'page' : undefined}>
            {text}
          </a>
        ))}
        <ThemeSwitch />
      </nav>
      <main>
        <Page id={pathname.split('/')[2]} />
      </main>
    </>
  );
}

changeUrl({ token: '' }); // it is in a cookie by now, and must not travel with a copied link
applyTheme();
render(<App />, document.body);
