/** A campaign's runs, searched and sorted by their swept values and their scores. */
import { group } from 'd3-array';
import { InputError } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import { matchName, suggestName } from '../../core/names.js';
import type { Campaign, CampaignListing, Log } from '../../db/log.js';
import { NOT_SERIES } from '../../db/records.js';
import type { RunStatus } from '../../db/records.js';
import { describeUnread, matchesValue, meets, mismatchOf, parseSearch, type Condition } from '../../db/search.js';
import { isCalled, sweptKeys } from '../../db/sweep-keys.js';
import { pointFilter, scoredEstimators } from '../charts/selection.js';
import { varyingKeys } from '../charts/sweep-axes.js';
import { titleOfMetric } from '../charts/titles.js';
import { PAGE_ROWS, type Page } from './campaigns.js';

/** With more, the list has those of one metric. */
const MAX_COLUMNS = 4;
/** What a condition may name beside swept keys and metrics, and its column. */
const FACTS = new Map(Object.entries({ run: 'id', point: 'point', trial: 'trial', status: 'status' }));

export interface RunRow {
  readonly id: number;
  readonly point: number;
  readonly trial: number;
  readonly params: JsonObject;
  readonly status: RunStatus;
  readonly startedAt: string;
  readonly captures: number | null;
  readonly error: string | null;
}

export interface ScoreColumn {
  /** As `ESTIMATOR.METRIC`, by which a search or a sort names it. */
  readonly key: string;
  readonly estimator: string;
  readonly metric: string;
}

export interface RunsView extends Page<RunRow & { readonly scores: readonly (readonly (number | null)[])[] }> {
  readonly campaign: CampaignListing;
  readonly metrics: readonly { readonly name: string; readonly title: string }[];
  /** The swept keys that tell its points apart. */
  readonly keys: readonly string[];
  /** A row's `scores` has a list for each, since a run may have a score for each of several paths. */
  readonly columns: readonly ScoreColumn[];
  /** What the search could not read. It then finds nothing. */
  readonly unread: readonly string[];
}

export interface RunFilter {
  readonly status?: string;
  /** Such as `snrDb=-10`, on the swept values. */
  readonly where?: readonly string[];
  readonly search?: string;
  /** The metric whose columns to give. */
  readonly metric?: string;
  /** A metric or a column's key, with a `-` before it for the highest first. */
  readonly sort?: string;
}

/** A part of a WHERE clause on `runs`, and the value of each `?` in it. */
type Clause = readonly [sql: string, ...values: (string | number | null)[]];

const among = (column: string, items: readonly unknown[]): Clause => [
  `${column} IN (SELECT value FROM json_each(?))`,
  JSON.stringify(items),
];

export function runRows(log: Log, ...[condition, ...values]: Clause): RunRow[] {
  const columns = 'id, point, trial, params, status, started_at AS startedAt, captures, error';
  return log
    .rows<Omit<RunRow, 'params'> & { params: string }>(`SELECT ${columns} FROM runs WHERE ${condition}`, ...values)
    .map((row) => ({ ...row, params: JSON.parse(row.params) as JsonObject }));
}

function pointsWhere({ points }: Campaign, isWanted: (params: JsonObject) => boolean): Clause {
  return among(
    'point',
    [...points.keys()].filter((point) => isWanted(points[point])),
  );
}

/** The rows of `stored_metrics` that a metric's name or a column's key stands for. */
function scoresCalled({ metrics }: Campaign, typed: string): Clause | undefined {
  const name = metrics.find((metric) => isCalled(typed, metric.name))?.name;
  if (name === undefined) return undefined;
  const estimator = typed.slice(0, -name.length - 1);
  if (typed.length === name.length) return [`name = ? AND estimator NOT LIKE 'theory:%'`, name];
  return ['name = ? AND estimator = ? COLLATE NOCASE', name, estimator];
}

/** Its clause, or why it has none. */
function clauseOf(log: Log, campaign: Campaign, condition: Condition): Clause | string {
  const keys = sweptKeys(campaign.points);
  const swept = keys.includes(condition.key) ? [condition.key] : keys.filter((key) => isCalled(key, condition.key));
  const fact = FACTS.get(condition.key.toLowerCase());
  if (swept.length > 0 && condition.key !== 'point') {
    const known = campaign.points.flatMap((params) => swept.map((key) => params[key]));
    return (
      mismatchOf(condition, known) ?? pointsWhere(campaign, (at) => swept.some((key) => meets(at[key], condition)))
    );
  }
  const [scores, ...values] = scoresCalled(campaign, condition.key) ?? [];
  const sql = fact
    ? `SELECT id, ${fact} AS value FROM runs WHERE campaign_id = ?`
    : scores && `SELECT run_id AS id, value FROM metrics WHERE campaign_id = ? AND value NOT NULL AND ${scores}`;
  const rows = sql ? log.rows<{ id: number; value: number }>(sql, campaign.id, ...(fact ? [] : values)) : [];
  if (rows.length > 0) {
    const ids = rows.flatMap(({ id, value }) => (meets(value, condition) ? id : []));
    return mismatchOf(condition, [rows[0].value]) ?? among('id', ids);
  }
  const names = [...keys.map((key) => key.replace(/.*\./, '')), ...campaign.metrics.map(({ name }) => name)];
  return `No run has a value of "${condition.key}". ${suggestName(condition.key, [...names, ...FACTS.keys()])}`;
}

/** A word is a swept value, the id or the status of a run, or a part of its error. */
function clauseOfWord(campaign: Campaign, word: string): Clause {
  const [atPoints, points] = pointsWhere(campaign, (at) =>
    Object.values(at).some((value) => matchesValue(value, word)),
  );
  return [`(${atPoints} OR ? IN (CAST(id AS TEXT), status) OR instr(lower(error), ?))`, points, word, word];
}

/** A run with several scores counts by the one nearest the top. Those with none come last. */
function orderOf(campaign: Campaign, sort?: string): Clause {
  if (sort === undefined) return ['point, trial'];
  const [key, descending] = [sort.replace(/^-/, ''), sort.startsWith('-')];
  const [scores, ...values] = scoresCalled(campaign, key) ?? [];
  if (scores === undefined) {
    const cure = suggestName(
      key,
      campaign.metrics.map(({ name }) => name),
    );
    throw new InputError({ code: 'UNKNOWN_NAME', problem: `There is no metric "${key}" to sort by.`, cure });
  }
  const score = `SELECT ${descending ? 'max' : 'min'}(value) FROM stored_metrics WHERE run_id = runs.id AND ${scores}`;
  return [`(${score}) ${descending ? 'DESC' : 'ASC'} NULLS LAST, point, trial`, ...values];
}

function columnsOf(log: Log, { id, metrics }: Campaign, { metric: asked, sort = '' }: RunFilter): ScoreColumn[] {
  const all = scoredEstimators(log, id).map((one) => ({ ...one, key: `${one.estimator}.${one.metric}` }));
  if (all.length <= MAX_COLUMNS) return all;
  const names = metrics.map(({ name }) => name);
  const shown = matchName(asked ?? sort.replace(/.*[-.]/, ''), names) ?? all[0].metric;
  return all.filter(({ metric }) => metric === shown);
}

export function runsView(log: Log, reference: string, filter: RunFilter, offset: number): RunsView {
  const campaign = log.campaign(reference);
  const search = parseSearch(filter.search ?? '');
  const read = search.conditions.map((condition) => clauseOf(log, campaign, condition));
  const unread = [...search.unread.map(describeUnread), ...read.filter((one) => typeof one === 'string')];
  const clauses: Clause[] = [
    [
      'campaign_id = ? AND status = coalesce(?, status) AND ?',
      campaign.id,
      filter.status ?? null,
      Number(unread.length === 0),
    ],
    ...(filter.where ? [pointsWhere(campaign, pointFilter(campaign.points, filter.where))] : []),
    ...read.filter((one) => typeof one !== 'string'),
    ...search.words.map((word) => clauseOfWord(campaign, word)),
  ];
  const [condition, values] = [clauses.map(([sql]) => sql).join(' AND '), clauses.flatMap(([, ...own]) => own)];
  const [{ total }] = log.rows<{ total: number }>(`SELECT count(*) AS total FROM runs WHERE ${condition}`, ...values);
  const [order, ...sortedBy] = orderOf(campaign, filter.sort);
  const runs = runRows(
    log,
    `${condition} ORDER BY ${order} LIMIT ? OFFSET ?`,
    ...values,
    ...sortedBy,
    PAGE_ROWS,
    offset,
  );

  const columns = columnsOf(log, campaign, filter);
  const [ofRuns, ids] = among(
    'run_id',
    runs.map(({ id }) => id),
  );
  const scores = group(
    log.rows<{ key: string; value: number | null }>(
      `SELECT run_id || ' ' || estimator || '.' || name AS key, value FROM stored_metrics WHERE ${ofRuns} AND ${NOT_SERIES}`,
      ids,
    ),
    ({ key }) => key,
  );
  const rows = runs.map((run) => ({
    ...run,
    scores: columns.map(({ key }) => scores.get(`${run.id} ${key}`)?.map(({ value }) => value) ?? []),
  }));
  const metrics = campaign.metrics.map((metric) => ({ name: metric.name, title: titleOfMetric(metric) }));
  const keys = varyingKeys(campaign.points);
  return { campaign: log.listing(campaign.id), total, offset, size: PAGE_ROWS, rows, metrics, keys, columns, unread };
}
