import Fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { z } from 'zod';
import { codeOf, InputError, messageOf } from '../core/errors.js';
import { Log } from '../db/log.js';
import { chartOf } from './charts/plot.js';
import { figureFile } from './figure-files.js';
import { campaignsView, campaignView } from './views.js';

/** With any port, so that an SSH tunnel works. Another name would be a web site's that points at this machine. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

const HEADERS = {
  'content-security-policy': "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

const PAGE_FILES = [
  { routes: ['/', '/campaigns/:campaign'], file: 'index.html', type: 'text/html' },
  { routes: ['/main.js'], file: 'main.js', type: 'text/javascript' },
  { routes: ['/style.css'], file: 'style.css', type: 'text/css' },
  { routes: ['/icon.svg'], file: 'icon.svg', type: 'image/svg+xml' },
];

const index = z.coerce.number().int().nonnegative().optional();
const chartQuery = z.strictObject({
  kind: z.string().optional(),
  metric: z.string().optional(),
  x: z.string().optional(),
  estimators: z
    .string()
    .transform((list) => list.split(','))
    .optional(),
  run: index,
  point: index,
  trial: index,
  /** In pixels, for a chart that takes the colours of the page around it. Without it, the chart is `plot`'s. */
  width: z.coerce.number().min(200).max(4000).optional(),
});

interface OfCampaign {
  Params: { campaign: string };
}

function sendError(reply: FastifyReply, status: number, code: string, message: string): FastifyReply {
  return reply.code(status).type('application/json').send({ error: { code, message } });
}

function addGuards(app: FastifyInstance): void {
  app.addHook('onRequest', (request, reply, done) => {
    reply.headers(HEADERS);
    if (LOOPBACK_HOST.test(request.headers.host ?? '')) done();
    else sendError(reply, 403, 'BAD_HOST', 'The dashboard answers only as localhost or 127.0.0.1.');
  });
  app.setErrorHandler((error, _, reply) => {
    if (error instanceof z.ZodError) return sendError(reply, 400, 'BAD_REQUEST', z.prettifyError(error));
    const code = codeOf(error) ?? 'UNEXPECTED';
    const missing = /^UNKNOWN_|^LOG_MISSING$|^NOTHING_TO_PLOT$/.test(code);
    return sendError(reply, missing ? 404 : error instanceof InputError ? 400 : 500, code, messageOf(error));
  });
}

/** The log is opened anew for each request, so it may appear, grow or be replaced while the dashboard runs. */
function addLogRoutes(app: FastifyInstance, path: string): void {
  app.get('/api/campaigns', () => campaignsView(path));
  app.get<OfCampaign>('/api/campaigns/:campaign', ({ params }) =>
    Log.read(path, (log) => campaignView(log, params.campaign)),
  );
  app.get<OfCampaign>('/api/campaigns/:campaign/chart.svg', async ({ params, query }, reply) => {
    const { width, ...options } = chartQuery.parse(query);
    const svg = await figureFile(await chartOf(path, [params.campaign], options), 'svg', width);
    return reply.type('image/svg+xml; charset=utf-8').send(svg);
  });
}

async function addPage(app: FastifyInstance): Promise<void> {
  for (const { routes, file, type } of PAGE_FILES) {
    const content = await readFile(createRequire(import.meta.url).resolve(`#page/${file}`));
    for (const route of routes) app.get(route, (_, reply) => reply.type(`${type}; charset=utf-8`).send(content));
  }
}

export interface Dashboard {
  readonly url: string;
  /** Stops at once, whatever pages are open. */
  readonly close: () => Promise<void>;
}

/** Serves a log on loopback. Port 0 picks a free one. */
export async function serveDashboard(path: string, port = 0): Promise<Dashboard> {
  const app = Fastify({ forceCloseConnections: true });
  addGuards(app);
  addLogRoutes(app, path);
  await addPage(app);
  try {
    return { url: await app.listen({ host: '127.0.0.1', port }), close: () => app.close() };
  } catch (cause) {
    const reason = { EADDRINUSE: 'is in use, perhaps by another dashboard', EACCES: 'is not open to your user' }[
      codeOf(cause) ?? ''
    ];
    if (reason === undefined) throw cause;
    const cure = 'Choose another with --port, or let --port 0 pick a free one.';
    throw new InputError({ code: 'PORT_UNAVAILABLE', problem: `Port ${port} ${reason}.`, cure, cause });
  }
}
