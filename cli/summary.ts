import type { CampaignSummary, Note } from '../db/results.js';
import {
  count,
  describeFailure,
  describeWarning,
  NO_ESTIMATE,
  STATISTIC_NAMES,
  UNFINISHED,
  summaryTables,
  withCommas,
  type SummaryCell,
  type SummaryTable,
} from '../db/summary-tables.js';
import { formatTable, printable } from './output.js';

const MAX_ROWS = 60;
const MAX_ESTIMATOR_COLUMNS = 12;
const MAX_FAILURES = 5;

const widest = (texts: readonly string[]): number => Math.max(...texts.map(({ length }) => length));

/** To the minute, in this machine's time zone. */
export function localTime(iso: string): string {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace('T', ' ');
}

export function formatNote({ id, writtenAt, text }: Note): string {
  return printable(`${id}. ${localTime(writtenAt)}  ${text}`);
}

function formatHeading(summary: CampaignSummary, details: readonly string[]): string {
  const { campaign, name, status, source, runs, runsTotal, captures, capturesSha256, error } = summary;
  const done = runs === runsTotal ? count(runs, 'run') : `${withCommas(runs)} of ${count(runsTotal, 'run')}`;
  const shard = summary.shard === null ? '' : `, shard ${summary.shard}/${summary.shards}`;
  const lines = [
    `Campaign ${campaign}, ${name} (${source}${shard}): ${status}, ${done}, ${count(captures, 'capture')}`,
    ...details,
    `Captures' SHA-256: ${capturesSha256}`,
  ];
  if (summary.tags.length > 0) lines.push(`Tags: ${summary.tags.join(', ')}`);
  if (status !== 'done') lines.push(UNFINISHED);
  if (error !== null) lines.push(error);
  return lines.map(printable).join('\n');
}

function formatColumn(cells: readonly SummaryCell[]): string[] {
  const width = widest(cells.map(({ value }) => value));
  return cells.map(({ value, interval, failed }) => [value.padEnd(width), interval, failed].filter(Boolean).join(' '));
}

/** With a row for each estimator at each point, as a hundred patterns need. */
function stacked({ keys, estimators, rows, ...table }: SummaryTable): SummaryTable {
  const width = widest(estimators);
  return {
    ...table,
    keys: [...keys, 'estimator'],
    estimators: [table.metric.name],
    rows: rows.flatMap(({ params, cells }) =>
      cells.flatMap((cell, i) =>
        cell.value ? [{ params: [...params, estimators[i].padEnd(width)], cells: [cell] }] : [],
      ),
    ),
  };
}

function formatBlock(whole: SummaryTable): string {
  const isWide = whole.estimators.length > MAX_ESTIMATOR_COLUMNS;
  const { metric, statistic, keys, estimators, rows } = isWide ? stacked(whole) : whole;
  const shown = rows.slice(0, MAX_ROWS);
  const columns = [
    ...keys.map((key, i) => shown.map(({ params }) => params[i].padStart(key.length))),
    ...estimators.map((_, i) => formatColumn(shown.map(({ cells }) => cells[i]))),
  ];
  const table = formatTable(
    [...keys, ...estimators].map((title) => `${title} `),
    shown.map((_, row) => columns.map((column) => `${column[row]} `)),
  );
  const bounded = shown.some(({ cells }) => cells.some(({ interval }) => interval !== ''));
  const lines = [
    printable(`${metric.name}: ${metric.title}, ${STATISTIC_NAMES[statistic]}${bounded ? ' [95% interval]' : ''}`),
    ...table.split('\n'),
  ];
  const left = rows.length - shown.length;
  if (left > 0) lines.push(`… and ${count(left, isWide ? 'more row' : 'more point')}: see --json.`);
  return lines.join('\n  ');
}

function formatList(title: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : [[title, ...items.map(printable)].join('\n  ')];
}

/** What `run` and `show` print for people. `details` are more lines for its heading. */
export function formatSummary(summary: CampaignSummary, details: readonly string[] = []): string {
  const failures = summary.failures.slice(0, MAX_FAILURES).map(describeFailure);
  if (summary.failures.length > MAX_FAILURES) failures.push('… and for other reasons: see --json.');
  const first = summary.warnings.find(({ code }) => code === NO_ESTIMATE);
  const warnings = summary.warnings.filter((warning) => warning !== first);
  return [
    ...(first ? [printable(first.message)] : []),
    formatHeading(summary, details),
    ...formatList('Notes', summary.notes.map(formatNote)),
    ...summaryTables(summary).map(formatBlock),
    ...formatList('Failures, left out of the figures', failures),
    ...formatList('Warnings', warnings.map(describeWarning)),
  ].join('\n\n');
}
