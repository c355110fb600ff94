/** The thread behind a `CampaignWriter`. It keeps its own time, so a busy estimator cannot delay a commit. */
import type { Database } from 'better-sqlite3';
import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import { InputError } from '../core/errors.js';
import { CampaignStore } from './campaign-store.js';
import { openForWriting } from './connection.js';
import { logError } from './errors.js';
import type { Batch, Ending, Reply, Request, ThreadData } from './messages.js';
import { GATHER_MS } from './packing.js';
import type { CampaignRequest } from './records.js';
import { LogFiles } from './rescue.js';
import { giveBack } from './sample-blocks.js';

/** So that it is 100 ms after a record was written. */
const COMMIT_AFTER_MS = 100 - GATHER_MS;
const COMMIT_AFTER_BYTES = 8 << 20;
/** An idle campaign commits too, so that other programs can see that it lives. */
const HEARTBEAT_MS = 5000;
const LISTEN_EVERY_MS = 200;

const port = parentPort as MessagePort;
const { campaign } = workerData as ThreadData;
const reply = (message: Reply): void => port.postMessage(message);

let { path } = workerData as ThreadData;
let db: Database | undefined;
let files: LogFiles | undefined;
let store: CampaignStore | undefined;
let waiting: Batch[] = [];
let waitingBytes = 0;
let timer: NodeJS.Timeout | undefined;
let asked: CampaignRequest = 'continue';

function onLocked(isFirstCall: boolean): void {
  if (isFirstCall) reply({ type: 'locked' });
  // Before the campaign is in the log, the only request that can come is to end it.
  if (!store && receiveMessageOnPort(port)) throw new Error('another program has locked it');
}

/** Takes the campaign to a copy of its log, if that has been deleted or moved. */
function keepLog(): void {
  if (!db || !store || !files || files.areInPlace) return;
  const lost = { path, db, store, files };
  path = files.rescue();
  try {
    db = openForWriting(path, { onLocked });
    files = new LogFiles(db);
    store = new CampaignStore(db, lost.store, onLocked);
  } finally {
    lost.files.removeOrphans();
    lost.db.close();
    lost.store.release();
  }
  const message = `The log ${lost.path} was deleted or moved. All that it held is saved in ${path}, where the campaign goes on.`;
  const warning = { code: 'LOG_RESCUED', message };
  reply({ type: 'rescued', path, warning });
  store.record({ level: 'warning', ...warning });
}

function commit(): void {
  keepLog();
  if (!store) return;
  const progress = store.save(waiting);
  for (const { samples } of waiting) giveBack(samples);
  reply({ type: 'saved', bytes: waitingBytes, progress });
  waiting = [];
  waitingBytes = 0;
  commitIn(HEARTBEAT_MS);
}

function commitIn(delayMs: number): void {
  clearTimeout(timer);
  timer = setTimeout(() => guarded(commit), delayMs);
}

function listen(): void {
  keepLog();
  const request = store?.request ?? asked;
  if (request !== asked) reply({ type: 'asked', request });
  asked = request;
}

function accept(batch: Batch): void {
  if (waiting.push(batch) === 1) commitIn(COMMIT_AFTER_MS);
  waitingBytes += batch.bytes;
  if (waitingBytes >= COMMIT_AFTER_BYTES) commit();
}

function finish(ending: Ending): void {
  commit();
  store?.end(ending);
  keepLog();
  db?.pragma('wal_checkpoint(TRUNCATE)'); // so that a copy of the one file is whole, even with a reader connected
  close();
}

function close(): void {
  clearTimeout(timer);
  db?.close();
  store?.release();
  store = undefined;
  port.removeAllListeners('message').unref();
}

function fail(thrown: unknown): void {
  const error = logError(thrown, path, 'write');
  const { code, problem, cure, cause } = error;
  reply({ type: 'failed', refused: error instanceof InputError, error: { code, problem, cure, cause } });
  try {
    store?.end({ status: 'failed', error: error.message });
  } catch {
    // A disk that refused the data may refuse this too. The first error is the one to report.
  }
  close();
}

function guarded(action: () => void): void {
  try {
    action();
  } catch (error) {
    fail(error);
  }
}

guarded(() => {
  db = openForWriting(path, { onLocked });
  files = new LogFiles(db);
  store = new CampaignStore(db, campaign, onLocked);
  port.on('message', (request: Request) => guarded(() => ('status' in request ? finish(request) : accept(request))));
  reply({ type: 'started', campaign: store.campaign });
  commit();
  setInterval(() => guarded(listen), LISTEN_EVERY_MS).unref();
});
