/**
 * A plugin can loop for ever, exit or run out of memory, and then no signal handler of its process runs. So a campaign
 * with plugins runs in a second process, and the first makes the rig safe if the second cannot.
 */
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { rescue } from '../controller/open-rig/rescue.js';
import type { Opened, SessionOptions } from '../controller/open-rig/session.js';
import type { Warning } from '../core/errors.js';
import { SUPERVISOR_VARIABLE } from '../core/processes.js';
import { startThread } from '../core/threads.js';
import type { CampaignSummary } from '../db/results.js';
import { isAskedToStop } from '../db/resumption.js';
import { printWarning } from './output.js';

const HEARTBEAT_MS = 250;
/** A process that was asked to stop, and then misses so many heartbeats in a row, is ended. */
const MAX_MISSED_HEARTBEATS = 8;

/** Each also shows that the process is alive. `null` says that it has closed the rig. */
interface Report {
  readonly opened?: Opened | null;
}

/** Runs this command again in a second process. Gives a summary only if that one could not close its campaign. */
export async function supervise(signal: AbortSignal): Promise<CampaignSummary | undefined> {
  const child = fork(process.argv[1], process.argv.slice(2), {
    env: { ...process.env, [SUPERVISOR_VARIABLE]: String(process.pid) },
  });
  let opened: Opened | null | undefined;
  child.on('message', (report: Report) => (opened = report.opened === undefined ? opened : report.opened));
  signal.addEventListener('abort', () => child.send('stop', () => undefined));
  const hang = endIfHung(child, () => signal.aborted || Boolean(opened && isAskedToStop(opened.db, opened.campaign)));

  const [status, endedBy] = (await once(child, 'close')) as [number | null, string | null];
  process.exitCode = status ?? 1;
  const cause = hang() ?? {
    code: 'PROCESS_DIED',
    message: `The campaign's process ended with ${endedBy ?? `status ${status}`}. A plugin may have exited or crashed.`,
  };
  if (opened || status === null) console.error(`error: ${cause.message}`);
  return opened ? rescue(opened, cause, printWarning) : undefined;
}

/** @returns gives the reason, if the process had to be ended */
function endIfHung(child: ChildProcess, isToStop: () => boolean): () => Warning | undefined {
  let missed = 0;
  child.on('message', () => (missed = 0));
  const timer = setInterval(() => {
    if (++missed > MAX_MISSED_HEARTBEATS && isToStop()) child.kill('SIGKILL');
  }, HEARTBEAT_MS);
  child.on('close', () => clearInterval(timer));
  const message = 'The campaign did not answer the request to stop, and was ended by force. A plugin may be in a loop.';
  return () => (child.killed ? { code: 'PROCESS_HUNG', message } : undefined);
}

/** The second process's side. It never outlives the first, even in a loop. */
export async function underSupervision<Result>(
  signal: AbortSignal,
  work: (options: Pick<SessionOptions, 'signal' | 'onOpen'>) => Promise<Result>,
): Promise<Result> {
  const report = (message: Report): Promise<unknown> => new Promise((sent) => process.send?.(message, sent));
  const stop = new AbortController();
  process.on('message', () => stop.abort()).channel?.unref();
  setInterval(() => void report({}), HEARTBEAT_MS).unref();
  startThread('#watchdog-thread', { parent: process.ppid }).unref();
  try {
    return await work({ signal: AbortSignal.any([signal, stop.signal]), onOpen: (opened) => void report({ opened }) });
  } finally {
    await report({ opened: null });
  }
}
