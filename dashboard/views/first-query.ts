/** The query that the SQL console opens with. It gives the numbers of the newest campaign's chart. */
import type { Statistic } from '../../core/statistics.js';
import type { Log } from '../../db/log.js';

const mean = (of: string): string => `sum(weight * ${of}) / sum(weight)`;

/** Those that SQL can say in a line. */
const REDUCTIONS: Partial<Record<Statistic, string>> = {
  mean: mean('value'),
  rms: `sqrt(${mean('value * value')})`,
  powerMean: `10 * log10(${mean('pow(10, value / 10)')})`,
};

const EACH_RUN = 'SELECT run_id, params, estimator, name, value, weight\nFROM metrics\nWHERE campaign_id =';

export function firstQuery(log: Log): { sql: string } {
  const [{ id }] = log.rows<{ id: number | null }>('SELECT max(id) AS id FROM campaigns');
  // The mean of an angle goes round the circle.
  const metric = (id === null ? [] : log.campaign(id).metrics).find(
    ({ name, statistics }) => REDUCTIONS[statistics[0]] && !name.endsWith('Deg'),
  );
  if (!metric) return { sql: `${EACH_RUN} (SELECT max(id) FROM campaigns)` };
  const [statistic] = metric.statistics;
  const lines = [
    `SELECT params, estimator, count(*) AS runs,\n  ${REDUCTIONS[statistic]} AS ${statistic}`,
    'FROM metrics',
    `WHERE campaign_id = ${id} AND name = '${metric.name.replaceAll("'", "''")}' AND value NOT NULL`,
    'GROUP BY point, estimator',
  ];
  return { sql: lines.join('\n') };
}
