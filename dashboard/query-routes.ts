/** The SQL console's routes. */
import type { FastifyInstance, FastifyReply } from 'fastify';
import { Readable } from 'node:stream';
import { z } from 'zod';
import { BeamrigError } from '../core/errors.js';
import { validate } from '../core/validation.js';
import { Log } from '../db/log.js';
import { streamQuery, type QueryBatch, type QueryLimits } from '../db/query-stream.js';
import { answerAsCsv, firstRows } from '../db/query-output.js';
import { VIEWS } from '../db/schema.js';
import { asDownload, queryOf } from './routes.js';
import { firstQuery } from './views/first-query.js';

const MAX_ROWS = 1000;
const MAX_AT_ONCE = 3;
const SHOWN = { timeoutS: 10, maxCharacters: 500 };
const DOWNLOADED = { timeoutS: 120 };

const question = z.strictObject({ sql: z.string() });

/** The columns of each view. */
export type SchemaView = Readonly<Record<string, readonly string[]>>;

export function addQueryRoutes(app: FastifyInstance, path: string): void {
  let running = 0;

  /** A query lives no longer than its request, so a closed page or a stopped server ends it. */
  function start(sql: string, reply: FastifyReply, limits: QueryLimits): AsyncIterable<QueryBatch> {
    if (running === MAX_AT_ONCE) {
      const problem = `${MAX_AT_ONCE} queries are running already.`;
      throw new BeamrigError({ code: 'TOO_MANY_QUERIES', problem, cure: 'Stop one, or try again in a moment.' });
    }
    const closed = new AbortController();
    running++;
    reply.raw.once('close', () => {
      running--;
      closed.abort();
    });
    return streamQuery(sql, { ...limits, db: path, signal: closed.signal });
  }

  app.post('/api/query', (request, reply) =>
    firstRows(start(validate(question, request.body).sql, reply, SHOWN), MAX_ROWS),
  );
  app.get('/api/query.csv', (request, reply) => {
    const csv = answerAsCsv(start(queryOf(question, request).sql, reply, DOWNLOADED));
    return asDownload(reply, 'query.csv', 'text/csv; charset=utf-8').send(Readable.from(csv, { objectMode: false }));
  });
  app.get('/api/first-query', () => Log.read({ db: path }, firstQuery));
  app.get('/api/views', (): SchemaView =>
    Log.read({ db: path }, (log) =>
      Object.fromEntries(VIEWS.map((view) => [view, log.queryRows(`SELECT * FROM ${view}`).columns])),
    ),
  );
}
