/** What a browser shows in place of a page that is refused or not there. */
import { h } from 'preact';
import { renderToString } from 'preact-render-to-string';

export function errorPage(code: string, message: string): string {
  const tokenForm = h(
    'form',
    {},
    h('label', {}, 'Token ', h('input', { name: 'token' })),
    ' ',
    h('button', {}, 'Open'),
  );
  const page = h(
    'html',
    { lang: 'en' },
    h('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    h('title', {}, 'beamrig'),
    h('link', { rel: 'stylesheet', href: '/style.css' }),
    h(
      'main',
      {},
      h(
        'section',
        { class: 'card empty' },
        h('h1', {}, 'beamrig'),
        h('p', { role: 'alert' }, code === 'UNKNOWN_ROUTE' ? 'There is no page at this address.' : message),
        code === 'TOKEN_NEEDED' ? tokenForm : h('a', { href: '/' }, 'Go to the campaigns'),
      ),
    ),
  );
  return `<!doctype html>${renderToString(page)}`;
}
