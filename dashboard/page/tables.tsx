import type { ComponentChildren, JSX } from 'preact';
import type { Page } from '../views/campaigns.js';
import type { Field } from '../views/fields.js';

export interface Column<Row> {
  readonly title: ComponentChildren;
  readonly cell: (row: Row) => ComponentChildren;
  /** `number` aligns right, `prose` may wrap, and `wide-only` is left out on a phone. */
  readonly style?: string;
}

interface TableProps<Row> {
  readonly label: string;
  readonly columns: readonly Column<Row>[];
  readonly rows: readonly Row[];
}

export function Table<Row>({ label, columns, rows }: TableProps<Row>): JSX.Element {
  return (
    <div class="scrolls" tabIndex={0} role="region" aria-label={label}>
      <table>
        <thead>
          <tr>
            {columns.map(({ title, style }) => (
              <th class={style}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {columns.map(({ cell, style }) => (
                <td class={style}>{cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Fields({ fields }: { fields: readonly Field[] }): JSX.Element {
  return (
    <dl class="fields">
      {fields.map(([key, text]) => (
        <div>
          <dt>{key}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Pager({ page, onTurn }: { page: Page<unknown>; onTurn: (offset: string) => void }): JSX.Element | null {
  const { total, offset, size } = page;
  if (offset === 0 && total <= size) return null;
  const [first, last, all] = [offset + 1, Math.min(total, offset + size), total].map((n) => n.toLocaleString());
  return (
    <p class="pager buttons">
      <span class="muted">{`${first} to ${last} of ${all}`}</span>
      <button disabled={offset === 0} onClick={() => onTurn(String(Math.max(0, offset - size) || ''))}>
        ← Back
      </button>
      <button disabled={offset + size >= total} onClick={() => onTurn(String(offset + size))}>
        More →
      </button>
    </p>
  );
}
