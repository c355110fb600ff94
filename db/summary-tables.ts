/** Lays a summary out for people. The dashboard's page shares its wording, so it imports nothing of Node's. */
import type { Statistic } from '../core/statistics.js';
import type { MetricDescription } from './records.js';
import type { CampaignSummary, Failure, SummaryRow, WarningCount } from './results.js';
import { formatParam, sweptKeys } from './sweep-keys.js';

export const STATISTIC_NAMES: Readonly<Record<Statistic, string>> = {
  mean: 'mean',
  rms: 'root mean square',
  powerMean: 'mean power',
  phaseMean: 'mean phase',
  median: 'median',
  p10: '10th percentile',
  p90: '90th percentile',
};

/** Each part is empty where there is nothing to say. */
export interface SummaryCell {
  readonly value: string;
  readonly interval: string;
  readonly failed: string;
}

/** One statistic of one metric: a row for each point, and a column for each estimator. */
export interface SummaryTable {
  readonly metric: MetricDescription;
  readonly statistic: Statistic;
  readonly keys: readonly string[];
  readonly estimators: readonly string[];
  readonly rows: readonly { readonly params: readonly string[]; readonly cells: readonly SummaryCell[] }[];
}

/** The estimator whose theory a label `theory:NAME` is, or undefined for any other label. */
export function theoryOf(label: string): string | undefined {
  return /^theory:(.*)$/s.exec(label)?.[1];
}

/** Three significant digits, and up to two more where the interval is narrow enough to need them. */
function figureFormat(value: number, width: number): (figure: number) => string {
  const decade = (size: number): number => Math.floor(Math.log10(Math.abs(size)));
  const size = value || width;
  if (size === 0) return String;
  const digits = width > 0 ? Math.min(5, Math.max(3, decade(size) - decade(width) + 1)) : 3;
  if (decade(size) < -4 || decade(size) > 6) return (figure) => figure.toExponential(digits - 1);
  return (figure) => figure.toFixed(Math.max(0, digits - 1 - decade(size)));
}

function cellOf(row?: SummaryRow): SummaryCell {
  if (!row) return { value: '', interval: '', failed: '' };
  const { value, low, high, estimator } = row;
  const failed = row.failed > 0 ? `${row.failed} failed` : '';
  if (value === null) return { value: '–', interval: '', failed };
  const format = figureFormat(value, (high ?? value) - (low ?? value));
  const bounds = [low, high].map((bound) => (bound === null ? '?' : format(bound)));
  const bare = low === high || theoryOf(estimator) !== undefined;
  return { value: format(value), interval: bare ? '' : `[${bounds.join(', ')}]`, failed };
}

function tableOf(metric: MetricDescription, statistic: Statistic, all: readonly SummaryRow[]): SummaryTable {
  const rows = all.filter((row) => row.metric === metric.name && row.statistic === statistic);
  const keys = sweptKeys(rows.map(({ params }) => params));
  const estimators = [...new Set(rows.map(({ estimator }) => estimator))];
  const points = new Map<number, SummaryRow[]>();
  for (const row of rows) points.set(row.point, [...(points.get(row.point) ?? []), row]);
  return {
    metric,
    statistic,
    keys,
    estimators,
    rows: Array.from(points.values(), (point) => ({
      params: keys.map((key) => formatParam(point[0].params[key])),
      cells: estimators.map((estimator) => cellOf(point.find((row) => row.estimator === estimator))),
    })),
  };
}

export function summaryTables({ metrics, summary }: CampaignSummary): SummaryTable[] {
  return metrics
    .flatMap((metric) => metric.statistics.map((statistic) => tableOf(metric, statistic, summary)))
    .filter(({ rows }) => rows.length > 0);
}

/** The code of the warning that every estimate of a campaign failed. */
export const NO_ESTIMATE = 'NO_ESTIMATE';

export const UNFINISHED = 'The campaign is unfinished: its figures cover only the runs that were saved.';

/** Such as 19,089. `toLocaleString` would spend a seventh of a short command's time on loading its tables. */
export function withCommas(n: number): string {
  return String(n).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function count(n: number, noun: string): string {
  return `${withCommas(n)} ${noun}${n === 1 ? '' : 's'}`;
}

export function describeFailure({ estimator, reason, runs }: Failure): string {
  const what = estimator === null ? `${count(runs, 'run')} failed` : `${estimator} failed in ${count(runs, 'run')}`;
  return `${what}: ${reason}`;
}

export function describeWarning({ message, count: times }: WarningCount): string {
  return times > 1 ? `${message} (${count(times - 1, 'more warning')} of this kind)` : message;
}
