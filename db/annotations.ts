/** What people add to a campaign from outside it: tags, notes, and requests to pause or stop. */
import Sqlite, { type Database } from 'better-sqlite3';
import { resolve } from 'node:path';
import { InputError } from '../core/errors.js';
import { logError } from './errors.js';
import { Log, logPath, type CampaignListing, type CampaignReference, type LogOptions } from './log.js';
import type { Annotations, CampaignRequest } from './records.js';

const TAG = /^[^\s,\p{Cc}]{1,64}$/u;
/** A campaign's commits hold the lock for far less. */
const LOCK_TIMEOUT_MS = 3000;

export interface AnnotationChanges extends Annotations {
  readonly removeTags?: readonly string[];
  /** By their ids. */
  readonly removeNotes?: readonly number[];
}

export function checkAnnotations({ tags = [], notes = [] }: Annotations): void {
  const bad = tags.find((tag) => !TAG.test(tag));
  if (bad !== undefined) {
    const cure = 'A tag is one word of up to 64 characters, with no commas. Longer text makes a note.';
    throw new InputError({ code: 'BAD_TAG', problem: `${JSON.stringify(bad)} cannot be a tag.`, cure });
  }
  if (notes.some((text) => text.trim() === '')) {
    throw new InputError({ code: 'BAD_NOTE', problem: 'The note is empty.', cure: 'Give its text, in quotes.' });
  }
}

/** For a caller that is inside a transaction. */
export function addAnnotations(db: Database, campaign: number, { tags = [], notes = [] }: Annotations): void {
  const addTag = db.prepare('INSERT OR IGNORE INTO stored_tags (campaign_id, tag) VALUES (?, ?)');
  const addNote = db.prepare('INSERT INTO stored_notes (campaign_id, written_at, text) VALUES (?, ?, ?)');
  for (const tag of tags) addTag.run(campaign, tag);
  for (const text of notes) addNote.run(campaign, new Date().toISOString(), text);
}

/** Unlike a campaign's writer, this gives up on a log that stays locked, since someone is waiting for the answer. */
export function changeLog(path: string, change: (db: Database) => void): void {
  let db: Database | undefined;
  try {
    db = new Sqlite(resolve(path), { fileMustExist: true, timeout: LOCK_TIMEOUT_MS });
    db.pragma('synchronous = FULL');
    db.transaction(change).immediate(db);
  } catch (error) {
    throw logError(error, path, 'write');
  } finally {
    db?.close();
  }
}

function requireHeld<Item>(campaign: number, noun: string, asked: readonly Item[], held: readonly Item[]): void {
  const missing = asked.find((item) => !held.includes(item));
  if (missing === undefined) return;
  throw new InputError({
    code: 'UNKNOWN_NAME',
    problem: `Campaign ${campaign} has no ${noun} ${JSON.stringify(missing)}.`,
    cure: held.length > 0 ? `Its ${noun}s are: ${held.join(', ')}.` : `It has no ${noun}s.`,
  });
}

/** Makes all the changes or none, and gives the campaign as it then is. */
export function annotate(campaign: CampaignReference, options: AnnotationChanges & LogOptions): CampaignListing;
/** @deprecated Use `annotate(campaign, { db, ...changes })`. */
export function annotate(path: string, campaign: CampaignReference, changes: AnnotationChanges): CampaignListing;
export function annotate(
  ...given: [CampaignReference, AnnotationChanges & LogOptions] | [string, CampaignReference, AnnotationChanges]
): CampaignListing {
  const [path, reference, changes] = given.length === 3 ? given : [logPath(given[1]), ...given];
  const { tags = [], notes = [], removeTags = [], removeNotes = [] } = changes;
  checkAnnotations(changes);
  const before = Log.read({ db: path }, (log) => log.listing(reference));
  if ([tags, notes, removeTags, removeNotes].every(({ length }) => length === 0)) return before;
  const { id } = before;
  requireHeld(id, 'tag', removeTags, before.tags);
  requireHeld(
    id,
    'note',
    removeNotes,
    before.notes.map((note) => note.id),
  );
  changeLog(path, (db) => {
    for (const tag of removeTags) db.prepare('DELETE FROM stored_tags WHERE campaign_id = ? AND tag = ?').run(id, tag);
    for (const note of removeNotes) db.prepare('DELETE FROM stored_notes WHERE id = ?').run(note);
    addAnnotations(db, id, changes);
  });
  return Log.read({ db: path }, (log) => log.listing(id));
}

/** Leaves a request for the process that runs a campaign. `continue` takes a pause back; nothing takes back a stop. */
export function controlCampaign(campaign: CampaignReference, request: CampaignRequest, options?: LogOptions): void;
/** @deprecated Use `controlCampaign(campaign, request, { db })`. */
export function controlCampaign(path: string, campaign: CampaignReference, request: CampaignRequest): void;
export function controlCampaign(
  first: CampaignReference,
  second: CampaignReference,
  third?: LogOptions | CampaignRequest,
): void {
  const [path, reference, request] =
    typeof third === 'string' ? [String(first), second, third] : [logPath(third), first, second];
  const { id, status } = Log.read({ db: path }, (log) => log.listing(reference));
  if (status !== 'running') {
    const cure = status === 'done' ? 'It needs nothing more.' : `"beamrig resume ${id}" finishes it.`;
    throw new InputError({ code: 'NOT_RUNNING', problem: `Campaign ${id} is not running.`, cure });
  }
  const sql = `UPDATE stored_campaigns SET request = nullif(?, 'continue') WHERE id = ? AND request IS NOT 'stop'`;
  changeLog(path, (db) => void db.prepare(sql).run(request, id));
}
