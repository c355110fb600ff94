/** Picks the metric and the estimators that a chart was asked for. */
import { InputError } from '../../core/errors.js';
import { suggestName } from '../../core/names.js';
import type { Campaign, Log } from '../../db/log.js';
import type { MetricDescription } from '../../db/records.js';
import type { Scores } from '../../db/summary.js';
import { theoryOf } from '../../db/summary-tables.js';
import type { ChartOptions } from './chart.js';

export function nothingToPlot(problem: string, cure: string): InputError {
  return new InputError({ code: 'NOTHING_TO_PLOT', problem, cure });
}

/** Keeps the estimators that were asked for, and their theory. */
export function ofEstimators<Item extends { readonly estimator: string }>(
  items: readonly Item[],
  asked: readonly string[] | undefined,
  what: string,
): Item[] {
  if (!asked) return [...items];
  const known = [...new Set(items.map(({ estimator }) => estimator))];
  const unknown = asked.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const problem = `There is no estimator "${unknown}" with ${what}.`;
    throw new InputError({ code: 'UNKNOWN_NAME', problem, cure: suggestName(unknown, known) });
  }
  return items.filter(({ estimator }) => asked.includes(estimator) || asked.includes(theoryOf(estimator) ?? estimator));
}

/** The metric that was asked for, by default the first with a value, and its scores. */
export function chooseScores(
  log: Log,
  campaign: Campaign,
  { metric: asked, estimators }: ChartOptions,
): { metric: MetricDescription; scores: Scores[] } {
  const candidates = campaign.metrics.filter(({ name }) => name === (asked ?? name));
  if (asked !== undefined && candidates.length === 0) {
    const problem = `Campaign ${campaign.id} has no metric "${asked}".`;
    const names = campaign.metrics.map(({ name }) => name);
    throw new InputError({ code: 'UNKNOWN_NAME', problem, cure: suggestName(asked, names) });
  }
  for (const metric of candidates) {
    const scores = log.scores(campaign, metric.name).filter(({ values }) => values.length > 0);
    if (scores.length > 0) return { metric, scores: ofEstimators(scores, estimators, `a value of ${metric.name}`) };
  }
  throw nothingToPlot(
    `No run of campaign ${campaign.id} has a value of ${asked ?? 'any metric'}.`,
    `"beamrig show ${campaign.id}" says how far it got and what failed.`,
  );
}
