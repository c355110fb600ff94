/** Runs a user's SQL in a process of its own, since that is the only way to stop SQLite in the middle of a step. */
import { fork, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { BeamrigError, InputError, type ErrorDetails } from '../core/errors.js';
import { logPath, type LogOptions } from './log.js';

/** Of a blob, only its size. */
export type QueryCell = null | number | string | { readonly bytes: number };

export interface QueryBatch {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly QueryCell[])[];
}

export interface QueryLimits {
  /** For the whole answer, however slowly it is read. */
  readonly timeoutS?: number;
  readonly signal?: AbortSignal;
  /** A longer text is cut short, and ends in an ellipsis. */
  readonly maxCharacters?: number;
}

export interface QueryOrder {
  readonly path: string;
  readonly sql: string;
  readonly maxCharacters: number;
}

/** No batch means that there are no more. */
export type QueryReply = { readonly batch?: QueryBatch } | { readonly refused: boolean; readonly error: ErrorDetails };

const NARROW_IT = 'Narrow it with WHERE or LIMIT, and check that each JOIN has its condition.';

/** Gives nothing if the process ends before it replies. */
function ask(child: ChildProcess, order: QueryOrder): Promise<QueryReply | undefined> {
  return new Promise((resolve) => {
    const end = (): void => resolve(undefined);
    child.once('disconnect', end).once('message', (reply: QueryReply) => {
      child.off('disconnect', end);
      resolve(reply);
    });
    child.send(order, (error) => error && end());
  });
}

function cutShort({ signal, timeoutS }: QueryLimits, late: boolean): BeamrigError {
  if (signal?.aborted) {
    return new BeamrigError({
      code: 'QUERY_STOPPED',
      problem: 'The query was stopped.',
      cure: 'The log is as it was.',
    });
  }
  const problem = late
    ? `The query was stopped after ${timeoutS} s.`
    : 'The query was ended, most likely for taking over 1 GB of memory.';
  return new BeamrigError({ code: late ? 'QUERY_TIMEOUT' : 'QUERY_KILLED', problem, cure: NARROW_IT });
}

/** The answer in batches, of which there is at least one. Leaving the loop early ends the query. */
export function streamQuery(sql: string, options?: QueryLimits & LogOptions): AsyncGenerator<QueryBatch>;
/** @deprecated Use `streamQuery(sql, { db, ...limits })`. */
export function streamQuery(path: string, sql: string, limits?: QueryLimits): AsyncGenerator<QueryBatch>;
export async function* streamQuery(
  first: string,
  second: string | (QueryLimits & LogOptions) = {},
  third: QueryLimits = {},
): AsyncGenerator<QueryBatch> {
  const [path, sql, limits] = typeof second === 'string' ? [first, second, third] : [logPath(second), first, second];
  const { signal, timeoutS, maxCharacters = Infinity } = limits;
  const late = timeoutS === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * timeoutS));
  const child = fork(createRequire(import.meta.url).resolve('#query-process'), {
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    signal: AbortSignal.any([signal, late].filter((given) => given !== undefined)),
    killSignal: 'SIGKILL',
  });
  child.on('error', () => undefined); // its disconnection tells of that
  try {
    for (;;) {
      const reply = await ask(child, { path, sql, maxCharacters });
      if (!reply) throw cutShort(limits, Boolean(late?.aborted));
      if ('error' in reply) throw new (reply.refused ? InputError : BeamrigError)(reply.error);
      if (!reply.batch) return;
      yield reply.batch;
    }
  } finally {
    child.kill('SIGKILL');
  }
}
