/** The JSON routes. The log is opened anew for each request, so it may appear, grow or be replaced meanwhile. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { validate } from '../core/validation.js';
import { annotate, controlCampaign } from '../db/annotations.js';
import { EXPORT_FORMATS, streamExport } from '../db/export/export.js';
import { Log } from '../db/log.js';
import { SOURCES, STATUSES } from '../db/results.js';
import { chartSchema, commaList, repeatable } from './charts/chart.js';
import { chartOf } from './charts/plot.js';
import { FIGURE_FORMATS, renderFigure, WIDTH_PX } from './figure-files.js';
import { numbersPage } from './figures/numbers.js';
import { thinFigure } from './figures/thinning.js';
import { campaignView } from './views/campaign.js';
import { campaignsView, PAGE_ROWS } from './views/campaigns.js';
import { captureView, requireCapture } from './views/capture.js';
import { comparisonView } from './views/comparison.js';
import { liveView } from './views/live.js';
import { revisionView } from './views/revision.js';
import { runView } from './views/run.js';
import { runsView } from './views/runs.js';

const MAX_COMPARED = 12;
/** A download holds the log at one moment, which keeps its write-ahead file growing. So a stalled one is dropped. */
const STALLED_MS = 60_000;
const FIGURE_TYPES = { svg: 'image/svg+xml', png: 'image/png', csv: 'text/csv; charset=utf-8', pdf: 'application/pdf' };

const index = z.coerce.number().int().nonnegative();
const offset = index.default(0);
const word = z.string().optional();
const status = z.enum(STATUSES).optional();
const campaigns = commaList.pipe(z.array(z.string()).min(1).max(MAX_COMPARED));

const listQuery = z.strictObject({
  ...{ search: word, name: word, since: word, until: word, source: z.enum(SOURCES).optional(), status },
  ...{ tag: repeatable.optional(), where: repeatable.optional(), offset },
});
const runsQuery = z.strictObject({
  status,
  where: repeatable.optional(),
  search: word,
  metric: word,
  sort: word,
  offset,
});
const chartQuery = chartSchema.extend({ campaigns, width: index.min(WIDTH_PX.least).max(WIDTH_PX.most).optional() });
const tableQuery = chartSchema.extend({ campaigns, offset });
const requestBody = z.strictObject({ request: z.enum(['pause', 'continue', 'stop']) });
const annotationsBody = z
  .strictObject({
    ...{ tags: z.array(z.string()), notes: z.array(z.string()) },
    ...{ removeTags: z.array(z.string()), removeNotes: z.array(z.int()) },
  })
  .partial();

const campaignOf = ({ params }: FastifyRequest): string => (params as { campaign: string }).campaign;
const idOf = ({ params }: FastifyRequest): number => validate(z.object({ id: index }), params).id;

/** The query string, less the token, which the guard has seen to. */
export function queryOf<Schema extends z.ZodType>(schema: Schema, { query }: FastifyRequest): z.output<Schema> {
  const { token, ...rest } = query as Record<string, unknown>;
  return validate(schema, rest);
}

/** Has the browser save the answer as a file. */
export function asDownload(reply: FastifyReply, name: string, type: string): FastifyReply {
  return reply.type(type).header('content-disposition', `attachment; filename="${name.replace(/[^\w.-]+/g, '-')}"`);
}

function addChartRoutes(app: FastifyInstance, path: string): void {
  app.get('/api/table', async (request) => {
    const { campaigns: references, offset: first, ...options } = queryOf(tableQuery, request);
    return numbersPage(await chartOf(references, { ...options, db: path }), first, PAGE_ROWS);
  });
  app.get('/api/chart.:format', async (request, reply) => {
    const { format } = validate(z.object({ format: z.enum(FIGURE_FORMATS) }), request.params);
    const { campaigns: references, width, ...options } = queryOf(chartQuery, request);
    const figure = await chartOf(references, { ...options, db: path });
    if (format === 'json') return thinFigure(figure);
    const cut = (figure.cut ?? []).map(([title, value]) => `${title.replace(/ \(.*/, '')}_${value}`);
    const name = `${['campaign', ...references, options.metric ?? options.kind, ...cut].join('-')}.${format}`;
    const content = await renderFigure(figure, format, width);
    return asDownload(reply, name, FIGURE_TYPES[format]).send(content);
  });
}

/** A fast reader would never make the server wait, and so never let it see to other requests. */
async function* takingTurns(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) yield await nextTurn(piece);
}

function addExportRoute(app: FastifyInstance, path: string): void {
  app.get('/api/campaigns/:campaign/export.:format', (request, reply) => {
    const { format } = validate(z.object({ format: z.enum(EXPORT_FORMATS) }), request.params);
    const metrics = queryOf(z.strictObject({ only: z.literal('metrics').optional() }), request).only !== undefined;
    const { id, name } = Log.read({ db: path }, (log) => log.listing(campaignOf(request)));
    const pieces = takingTurns(streamExport(path, id, format, { metrics }));
    reply.raw.setTimeout(STALLED_MS, () => reply.raw.destroy());
    asDownload(reply, `${name}-${id}${metrics ? '-metrics' : ''}.${format}`, 'application/octet-stream');
    return reply.send(Readable.from(pieces, { objectMode: false }));
  });
}

export function addLogRoutes(app: FastifyInstance, path: string): void {
  const view = (route: string, answer: (log: Log, request: FastifyRequest) => object): unknown =>
    app.get(route, (request) => Log.read({ db: path }, (log) => answer(log, request)));

  app.get('/api/campaigns', (request) => {
    const { offset: first, tag: tags, ...filter } = queryOf(listQuery, request);
    return campaignsView(path, { ...filter, tags }, first);
  });
  view('/api/revision', (log, request) =>
    revisionView(log, queryOf(z.strictObject({ campaigns: campaigns.optional() }), request).campaigns),
  );
  view('/api/campaigns/:campaign', (log, request) => campaignView(log, campaignOf(request)));
  view('/api/campaigns/:campaign/summary', (log, request) => log.summary(campaignOf(request)));
  view('/api/campaigns/:campaign/live', (log, request) => liveView(log, campaignOf(request)));
  view('/api/campaigns/:campaign/runs', (log, request) => {
    const { offset: first, ...filter } = queryOf(runsQuery, request);
    return runsView(log, campaignOf(request), filter, first);
  });
  view('/api/runs/:id', (log, request) =>
    runView(log, idOf(request), queryOf(z.strictObject({ offset }), request).offset),
  );
  view('/api/captures/:id', (log, request) =>
    captureView(log, idOf(request), queryOf(z.object({ channel: index.optional() }), request).channel),
  );
  view('/api/compare', (log, request) =>
    comparisonView(log, queryOf(z.strictObject({ campaigns }), request).campaigns),
  );
  app.get('/api/captures/:id/data', (request, reply) => {
    const { id, dtype, data } = Log.read({ db: path }, (log) => requireCapture(log, idOf(request)));
    return asDownload(reply, `capture-${id}.${dtype}`, 'application/octet-stream').send(data);
  });
  addChartRoutes(app, path);
  addExportRoute(app, path);

  app.post('/api/campaigns/:campaign/annotations', (request) =>
    annotate(campaignOf(request), { ...validate(annotationsBody, request.body), db: path }),
  );
  app.post('/api/campaigns/:campaign/request', (request) => {
    controlCampaign(campaignOf(request), validate(requestBody, request.body).request, { db: path });
    return Log.read({ db: path }, (log) => liveView(log, campaignOf(request)));
  });
}
