import Fastify, { type FastifyInstance } from 'fastify';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isIPv6, type AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';
import { codeOf, InputError, messageOf } from '../core/errors.js';
import { logPath, type LogOptions } from '../db/log.js';
import { addBenchRoutes, type Bench } from './bench/routes.js';
import { errorPage } from './error-page.js';
import { addGuards, isLoopback, type Access } from './guards.js';
import { addQueryRoutes } from './query-routes.js';
import { addLogRoutes } from './routes.js';

const VIEW_ROUTES = ['/', '/campaigns/:id', '/campaigns/:id/runs', '/runs/:id', '/captures/:id', '/compare', '/sql'];
const PAGE_FILES = [
  { routes: VIEW_ROUTES, file: 'index.html', type: 'text/html' },
  { routes: ['/main.js'], file: 'main.js', type: 'text/javascript' },
  { routes: ['/style.css'], file: 'style.css', type: 'text/css' },
  { routes: ['/icon.svg'], file: 'icon.svg', type: 'image/svg+xml' },
];

/** By the error's code. Any other refusal is 400, and any other failure 500. */
const STATUSES: readonly (readonly [RegExp, number])[] = [
  [/^TOKEN_NEEDED$/, 401],
  [/^BAD_(HOST|ORIGIN)$/, 403],
  [/^(UNKNOWN_.*|LOG_MISSING|NOTHING_TO_PLOT|NO_VALUES)$/, 404],
  [/^(NOT_RUNNING|MADE_SAFE)$/, 409],
  [/^TOO_MANY_QUERIES$/, 429],
  [/^(LIMIT|POSITIONER_LIMIT|QUERY_.*|FST_ERR_CTP_.*)$/, 400],
];

const LISTEN_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use, perhaps by another dashboard',
  EACCES: 'the port is not open to your user',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'there is no such name',
  EAI_AGAIN: 'the name could not be looked up',
};

export interface DashboardOptions {
  /** By default 0, which picks a free one. */
  readonly port?: number;
  /** By default loopback. */
  readonly host?: string;
  /** Asked of every request. On any address but loopback, one is made up if none is given. */
  readonly token?: string;
}

export interface Dashboard {
  /** With the token, if there is one. */
  readonly url: string;
  /** Stops at once, whatever pages are open and queries are running. */
  readonly close: () => Promise<void>;
}

export function accessOf({ host = '127.0.0.1', token }: DashboardOptions): Access {
  if (token === undefined) return isLoopback(host) ? { host } : { host, token: randomBytes(16).toString('base64url') };
  if (/^[\w-]{16,}$/.test(token)) return { host, token };
  const cure = 'Use at least 16 letters, digits, hyphens or underscores.';
  throw new InputError({ code: 'BAD_TOKEN', problem: 'The token is too short, or has other characters.', cure });
}

/** @param bench an open rig, for the page to drive */
export function buildDashboard(path: string, access: Access, bench?: Bench): FastifyInstance {
  const app = Fastify({ forceCloseConnections: true });
  addGuards(app, access);
  app.setErrorHandler((error, { headers }, reply) => {
    const code = codeOf(error) ?? 'UNEXPECTED';
    const status = STATUSES.find(([codes]) => codes.test(code))?.[1] ?? (error instanceof InputError ? 400 : 500);
    const message = messageOf(error);
    reply.code(status).removeHeader('content-disposition');
    if (headers.accept?.startsWith('text/html'))
      return reply.type('text/html; charset=utf-8').send(errorPage(code, message));
    return reply.type('application/json').send({ error: { code, message } });
  });
  app.setNotFoundHandler(({ method, url }) => {
    const cure = 'docs/dashboard.md lists the routes.';
    throw new InputError({ code: 'UNKNOWN_ROUTE', problem: `There is no ${method} ${url}.`, cure });
  });
  if (bench) addBenchRoutes(app, bench);
  addLogRoutes(app, path);
  addQueryRoutes(app, path);
  for (const { routes, file, type } of PAGE_FILES) {
    const text = readFileSync(createRequire(import.meta.url).resolve(`#page/${file}`), 'utf8');
    const hasBench = bench && routes === VIEW_ROUTES;
    const content = hasBench ? text.replace('<html', '<html data-bench') : text;
    for (const route of hasBench ? [...routes, '/bench'] : routes) {
      app.get(route, (_, reply) => reply.type(`${type}; charset=utf-8`).send(content));
    }
  }
  return app;
}

/** A host that stands for every address is no use in a URL: a phone needs one on the network. */
function urlOf({ host, token }: Access, port: number): string {
  const outside = Object.values(networkInterfaces())
    .flat()
    .find((address) => address?.family === 'IPv4' && !address.internal);
  const name = ['0.0.0.0', '::'].includes(host) ? (outside?.address ?? '127.0.0.1') : host;
  return `http://${isIPv6(name) ? `[${name}]` : name}:${port}${token === undefined ? '' : `/?token=${token}`}`;
}

export function serveDashboard(options?: DashboardOptions & LogOptions): Promise<Dashboard>;
/** @deprecated Use `serveDashboard({ db, ...options })`. */
export function serveDashboard(path: string, options?: DashboardOptions): Promise<Dashboard>;
export function serveDashboard(
  first: string | (DashboardOptions & LogOptions) = {},
  second: DashboardOptions = {},
): Promise<Dashboard> {
  return listen(logPath(first), typeof first === 'string' ? second : first);
}

/** The dashboard with its bench view, at which its URL points. */
export async function serveBench(bench: Bench, options: DashboardOptions & LogOptions): Promise<Dashboard> {
  const { url, close } = await listen(logPath(options), options, bench);
  return { url: Object.assign(new URL(url), { pathname: '/bench' }).href, close };
}

async function listen(path: string, options: DashboardOptions, bench?: Bench): Promise<Dashboard> {
  const { port = 0 } = options;
  const access = accessOf(options);
  const app = buildDashboard(path, access, bench);
  try {
    await app.listen({ host: access.host, port });
  } catch (cause) {
    const fault = LISTEN_FAULTS[codeOf(cause) ?? ''];
    if (fault === undefined) throw cause;
    const problem = `Could not listen on ${access.host}, port ${port}: ${fault}.`;
    const cure = 'Choose another with --host or --port; --port 0 picks a free one.';
    throw new InputError({ code: 'ADDRESS_UNAVAILABLE', problem, cure, cause });
  }
  return { url: urlOf(access, (app.server.address() as AddressInfo).port), close: () => app.close() };
}
