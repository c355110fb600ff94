import type { JSX } from 'preact';
import { STATISTIC_NAMES } from '../../db/summary-tables.js';
import type { CampaignView } from '../views.js';

export function SummaryTable({ table }: { table: CampaignView['tables'][number] }): JSX.Element {
  const { statistic, keys, estimators, rows, rowsLeftOut } = table;
  return (
    <div class="scrolls summary" tabIndex={0}>
      <table>
        <caption>
          {STATISTIC_NAMES[statistic]}, with its 95% interval
          {rowsLeftOut > 0 && `. ${rowsLeftOut.toLocaleString()} more points are in "beamrig show --json".`}
        </caption>
        <thead>
          <tr>
            {keys.map((key) => (
              <th class="number">{key}</th>
            ))}
            {estimators.map((estimator) => (
              <th>{estimator}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ params, cells }) => (
            <tr>
              {params.map((param) => (
                <td class="number">{param}</td>
              ))}
              {cells.map(({ value, interval, failed }) => (
                <td>
                  {value} <small class="muted">{interval}</small> <small class="failed">{failed}</small>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
