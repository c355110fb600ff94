/**
 * A plugin can loop for ever, exit or run out of memory, and then no signal handler of its process runs. So a command
 * that holds a rig with plugins runs in a second process, and the first makes the rig safe if the second cannot.
 */
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { hazardsOf, rescue } from '../controller/open-rig/rescue.js';
import type { Opened, SessionOptions } from '../controller/open-rig/session.js';
import type { Warning } from '../core/errors.js';
import { isSupervised, SUPERVISOR_VARIABLE } from '../core/processes.js';
import { startThread } from '../core/threads.js';
import type { CampaignSummary } from '../db/results.js';
import { isAskedToStop } from '../db/resumption.js';
import { printWarning } from './output.js';
import { stopSignal } from './signals.js';

const HEARTBEAT_MS = 250;
/** A process that was asked to stop, and then misses so many heartbeats in a row, is ended. */
const MAX_MISSED_HEARTBEATS = 8;
/** The same for one that was not asked, where a request may be waiting unread. */
const MAX_MISSED_UNASKED = 40;

export type Control = Pick<SessionOptions, 'signal' | 'onOpen'>;

interface Risks {
  readonly hasPlugins: boolean;
  /** Requests to stop also come by key or by socket, where only the second process could see them. */
  readonly isInteractive?: boolean;
}

/** Each also shows that the process is alive. `null` says that it has closed the rig. */
interface Report {
  readonly opened?: Opened | null;
}

/**
 * Does a command's work, which includes printing its result. With plugins, the command is run again in a second
 * process, which does the work. Gives a summary only if that one could not close its campaign.
 */
export async function supervised(
  { hasPlugins, isInteractive = false }: Risks,
  work: (control: Control) => Promise<void>,
): Promise<CampaignSummary | undefined> {
  const signal = stopSignal();
  if (hasPlugins && !isSupervised) return supervise(signal, isInteractive);
  await (isSupervised ? underSupervision(signal, work) : work({ signal }));
  return undefined;
}

async function supervise(signal: AbortSignal, isInteractive: boolean): Promise<CampaignSummary | undefined> {
  const child = fork(process.argv[1], process.argv.slice(2), {
    env: { ...process.env, [SUPERVISOR_VARIABLE]: String(process.pid) },
  });
  let opened: Opened | null | undefined;
  child.on('message', (report: Report) => (opened = report.opened === undefined ? opened : report.opened));
  signal.addEventListener('abort', () => child.send('stop', () => undefined));
  const hang = endIfHung(child, (missed) => {
    if (signal.aborted || !opened) return signal.aborted;
    if (isInteractive && missed > MAX_MISSED_UNASKED && isAtRisk(opened)) return true;
    return isAskedToStop(opened.db, opened.campaign);
  });

  const [status, endedBy] = (await once(child, 'close')) as [number | null, string | null];
  process.exitCode = opened ? 1 : (status ?? 1);
  const cause = hang() ?? {
    code: 'PROCESS_DIED',
    message: `The campaign's process ended with ${endedBy ?? `status ${status}`}. A plugin may have exited or crashed.`,
  };
  if (opened || status === null) console.error(`error: ${cause.message}`);
  return opened ? rescue(opened, cause, printWarning) : undefined;
}

function isAtRisk({ rig, plugins }: Opened): boolean {
  return plugins.length > 0 && Object.values(rig.devices).some((device) => hazardsOf(device).length > 0);
}

/** @returns gives the reason, if the process had to be ended */
function endIfHung(child: ChildProcess, isToStop: (missed: number) => boolean): () => Warning | undefined {
  let missed = 0;
  child.on('message', () => (missed = 0));
  const timer = setInterval(() => {
    if (++missed > MAX_MISSED_HEARTBEATS && isToStop(missed)) child.kill('SIGKILL');
  }, HEARTBEAT_MS);
  child.on('close', () => clearInterval(timer));
  const message = "The campaign's process no longer answered, and was ended by force. A plugin may be in a loop.";
  return () => (child.killed ? { code: 'PROCESS_HUNG', message } : undefined);
}

/** The second process's side. It never outlives the first, even in a loop. */
async function underSupervision(signal: AbortSignal, work: (control: Control) => Promise<void>): Promise<void> {
  const report = (message: Report): Promise<unknown> => new Promise((sent) => process.send?.(message, sent));
  const stop = new AbortController();
  process.on('message', () => stop.abort()).channel?.unref();
  setInterval(() => void report({}), HEARTBEAT_MS).unref();
  startThread('#watchdog-thread', { parent: process.ppid }).unref();
  try {
    await work({ signal: AbortSignal.any([signal, stop.signal]), onOpen: (opened) => void report({ opened }) });
  } finally {
    await report({ opened: null });
  }
}
