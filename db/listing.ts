/** Finds campaigns. */
import type { Database } from 'better-sqlite3';
import { InputError } from '../core/errors.js';
import type { CampaignFacts, CampaignListing, Note } from './results.js';
import { settingsOf, type Settled } from './settings.js';
import { isCalled, matchesValue, parseCondition, type Condition } from './sweep-keys.js';

/** A campaign must meet all that is given. */
export interface CampaignFilter {
  /** A part of the name, in any letter case. */
  readonly name?: string;
  /** Words, each of which is the id, or occurs in the name, source, status, a tag or a note. */
  readonly search?: string;
  /** Bounds on the start: a month, a day or a time in ISO 8601, local unless it has a zone, or an age such as `7d`. */
  readonly since?: string;
  readonly until?: string;
  readonly tags?: readonly string[];
  readonly source?: string;
  readonly status?: string;
  /** Such as `snrDb=-10`: on a swept value, or on any setting of the experiment or the rig. */
  readonly where?: readonly string[];
}

export const FACTS = `id, name, status, source, started_at AS startedAt, ended_at AS endedAt, error, shard, shards,
  runs_done AS runs, runs_total AS runsTotal, captures`;

const AGE_MS: Readonly<Record<string, number>> = { h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** @param end whether a month or a day stands for its last moment, rather than its first */
function parseTimeMs(text: string, end: boolean): number {
  const age = /^(\d+)([hdw])$/.exec(text);
  if (age) return Date.now() - Number(age[1]) * AGE_MS[age[2]];
  const month = /^(\d{4})-(0[1-9]|1[0-2])$/.exec(text);
  if (month) return new Date(Number(month[1]), Number(month[2]) - (end ? 0 : 1)).getTime() - (end ? 1 : 0);
  const [, day, rest = end ? '23:59:59.999' : '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[T ](.+))?$/.exec(text) ?? [];
  const ms = Date.parse(`${day}T${rest}`);
  if (!Number.isNaN(ms) && new Date(day).toISOString().startsWith(day)) return ms; // 30 February would roll over
  const cure =
    'Write a month as 2026-03, a day as 2026-03-31, a time as "2026-03-31 14:00", or an age as 12h, 7d or 2w.';
  throw new InputError({ code: 'BAD_TIME', problem: `"${text}" is not a date.`, cure });
}

function annotator(db: Database): (facts: CampaignFacts) => CampaignListing {
  const tags = db.prepare<[number], string>('SELECT tag FROM tags WHERE campaign_id = ? ORDER BY tag').pluck();
  const notes = db.prepare<[number], Note>(
    'SELECT id, written_at AS writtenAt, text FROM notes WHERE campaign_id = ? ORDER BY id',
  );
  return (facts) => ({ ...facts, tags: tags.all(facts.id), notes: notes.all(facts.id) });
}

export function listingOf(db: Database, id: number): CampaignListing {
  return annotator(db)(db.prepare(`SELECT ${FACTS} FROM campaigns WHERE id = ?`).get(id) as CampaignFacts);
}

function mentions({ id, name, source, status, tags, notes }: CampaignListing, words: readonly string[]): boolean {
  const text = [name, source, status, ...tags, ...notes.map((note) => note.text)].join('\n').toLowerCase();
  return words.every((word) => word === String(id) || text.includes(word));
}

function meets(campaign: Settled, conditions: readonly Condition[]): boolean {
  return conditions.every(({ key: typed, values: wanted }) => {
    const settings = [...settingsOf(campaign, typed.split('.').at(-1))];
    const exact = settings.filter(([key]) => key === typed);
    const named = exact.length > 0 ? exact : settings.filter(([key]) => isCalled(key, typed));
    return named.some(([, values]) => values.some((value) => wanted.some((text) => matchesValue(value, text))));
  });
}

function settingsReader(db: Database): (id: number) => Settled {
  const select = db.prepare<[number], string[]>(
    `SELECT experiment, rig, (SELECT '[' || group_concat(params) || ']' FROM stored_points WHERE campaign_id = id)
     FROM main.campaigns WHERE id = ?`,
  );
  return (id) => {
    const [experiment, rig, points] =
      select
        .raw()
        .get(id)
        ?.map((json): unknown => JSON.parse(json)) ?? [];
    return { experiment, rig, points: points ?? [] } as Settled;
  };
}

export function listCampaigns(db: Database, filter: CampaignFilter): CampaignListing[] {
  const { name = '', search = '', since, until, tags = [], source, status, where = [] } = filter;
  const sinceMs = since === undefined ? -Infinity : parseTimeMs(since, false);
  const untilMs = until === undefined ? Infinity : parseTimeMs(until, true);
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const conditions = where.map(parseCondition);
  const readSettings = settingsReader(db);
  return db
    .prepare<[], CampaignFacts>(`SELECT ${FACTS} FROM campaigns ORDER BY id`)
    .all()
    .filter((one) => one.source === (source ?? one.source) && one.status === (status ?? one.status))
    .filter((one) => one.name.toLowerCase().includes(name.toLowerCase()))
    .filter(({ startedAt }) => Date.parse(startedAt) >= sinceMs && Date.parse(startedAt) <= untilMs)
    .map(annotator(db))
    .filter((one) => tags.every((tag) => one.tags.includes(tag)) && mentions(one, words))
    .filter(({ id }) => conditions.length === 0 || meets(readSettings(id), conditions));
}
