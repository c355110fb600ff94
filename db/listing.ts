/** Finds campaigns. */
import type { Database } from 'better-sqlite3';
import { InputError, type Warn } from '../core/errors.js';
import type { Json } from '../core/json.js';
import { nearestName } from '../core/names.js';
import type { CampaignFacts, CampaignListing, Note } from './results.js';
import { settingsOf, type Settled } from './settings.js';
import {
  describeUnread,
  matchesValue,
  meets,
  mismatchOf,
  parseCondition,
  parseSearch,
  type Condition,
} from './search.js';
import { isCalled } from './sweep-keys.js';

/** A campaign must meet all that is given. */
export interface CampaignFilter {
  /** A part of the name, in any letter case. */
  readonly name?: string;
  /** Conditions, and words that are the id or occur in the name, source, status, procedure, a tag or a note. */
  readonly search?: string;
  /** Bounds on the start: a month, a day or a time in ISO 8601, local unless it has a zone, or an age such as `7d`. */
  readonly since?: string;
  readonly until?: string;
  readonly tags?: readonly string[];
  readonly source?: string;
  readonly status?: string;
  /** Such as `snrDb=-10` or `nmse<0.1`: on a swept value, a setting of the experiment or the rig, or any run's score. */
  readonly where?: readonly string[];
}

export const FACTS = `id, name, status, source, started_at AS startedAt, ended_at AS endedAt, error, shard, shards,
  runs_done AS runs, runs_total AS runsTotal, captures`;

/** For the name that a misspelt key may mean. */
const CAMPAIGNS_CONSULTED = 20;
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

function textOf({ name, source, status, tags, notes }: CampaignListing, procedure = ''): string {
  return [name, source, status, procedure, ...tags, ...notes.map((note) => note.text)].join('\n').toLowerCase();
}

/** What a key stands for in a campaign: a fact of its listing, or else its settings, or else its runs' scores. */
function valuesReader(db: Database): (campaign: CampaignListing, typed: string) => Json[] {
  const readSettings = settingsReader(db);
  const scores = db.prepare<{ id: number; typed: string }, number>(
    `SELECT value FROM metrics WHERE campaign_id = :id AND value NOT NULL AND estimator NOT LIKE 'theory:%'
       AND :typed COLLATE NOCASE IN (name, estimator || '.' || name)`,
  );
  const metricNames = db.prepare<[number], string>(
    `SELECT value ->> 'name' FROM main.campaigns c, json_each(c.metrics) WHERE c.id = ?`,
  );
  return (campaign, typed) => {
    const { id, name, source, status, runs, captures, tags } = campaign;
    const facts = Object.entries({ id, name, source, status, runs, captures, tag: tags });
    const fact = facts.filter(([key]) => key === typed.toLowerCase()).flatMap(([, value]) => value);
    const settings = [...settingsOf(readSettings(id), typed.split('.').at(-1))];
    const exact = settings.filter(([key]) => key === typed);
    const named = exact.length > 0 ? exact : settings.filter(([key]) => isCalled(key, typed));
    const known = [...fact, ...named.flatMap(([, values]) => values)];
    const scored =
      known.length === 0 &&
      metricNames
        .pluck()
        .all(id)
        .some((metric) => isCalled(typed, metric));
    return scored ? scores.pluck().all({ id, typed }) : known;
  };
}

/** The campaigns that meet a condition, or have its very text in a note. Warns if it cannot apply to any. */
function meeting(
  db: Database,
  campaigns: readonly CampaignListing[],
  condition: Condition,
  warn?: Warn,
): CampaignListing[] {
  const readValues = valuesReader(db);
  const samples: Json[] = [];
  const found = campaigns.filter((campaign) => {
    const values = readValues(campaign, condition.key);
    samples.push(...values.slice(0, 1));
    return values.some((value) => meets(value, condition)) || textOf(campaign).includes(condition.text.toLowerCase());
  });
  if (found.length > 0 || campaigns.length === 0) return found;
  const readSettings = settingsReader(db);
  const keys = campaigns.slice(-CAMPAIGNS_CONSULTED).flatMap(({ id }) => [...settingsOf(readSettings(id)).keys()]);
  const names = [...new Set(keys.map((key) => key.replace(/.*\./, '')))];
  const nearest = nearestName(condition.key, names);
  const unknown = `None of these campaigns has a value of "${condition.key}".${nearest ? ` Did you mean "${nearest}"?` : ''}`;
  const problem = samples.length === 0 ? unknown : mismatchOf(condition, samples);
  if (problem) warn?.('SEARCH_UNREAD', problem);
  return found;
}

/** A word that is a number, but cannot be an id, may also be a swept value. */
function mentioning(db: Database, campaigns: readonly CampaignListing[], word: string): CampaignListing[] {
  const procedure = db.prepare<[number], string>(`SELECT experiment ->> 'procedure' FROM main.campaigns WHERE id = ?`);
  const readSettings = settingsReader(db);
  const sweeps = (id: number): boolean =>
    readSettings(id).points.some((params) => Object.values(params).some((value) => matchesValue(value, word)));
  return campaigns.filter(
    (one) =>
      word === String(one.id) ||
      textOf(one, procedure.pluck().get(one.id)).includes(word) ||
      (/^[-−]\d|^\d+[.e]/.test(word) && sweeps(one.id)),
  );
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

export function listCampaigns(db: Database, filter: CampaignFilter, warn?: Warn): CampaignListing[] {
  const { name = '', search = '', since, until, tags = [], source, status, where = [] } = filter;
  const sinceMs = since === undefined ? -Infinity : parseTimeMs(since, false);
  const untilMs = until === undefined ? Infinity : parseTimeMs(until, true);
  const { words, conditions, unread } = parseSearch(search);
  let found = db
    .prepare<[], CampaignFacts>(`SELECT ${FACTS} FROM campaigns ORDER BY id`)
    .all()
    .filter((one) => one.source === (source ?? one.source) && one.status === (status ?? one.status))
    .filter((one) => one.name.toLowerCase().includes(name.toLowerCase()))
    .filter(({ startedAt }) => Date.parse(startedAt) >= sinceMs && Date.parse(startedAt) <= untilMs)
    .map(annotator(db))
    .filter((one) => tags.every((tag) => one.tags.includes(tag)));
  for (const term of unread) {
    found = mentioning(db, found, term.toLowerCase());
    if (found.length === 0) warn?.('SEARCH_UNREAD', describeUnread(term));
  }
  for (const condition of [...conditions, ...where.map(parseCondition)]) found = meeting(db, found, condition, warn);
  return words.reduce((left, word) => mentioning(db, left, word), found);
}
