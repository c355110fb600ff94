/** The forms in which a query's answer leaves, from the command and from the dashboard alike. */
import { csvLine } from '../formats/csv-line.js';
import type { QueryBatch, QueryCell } from './query-stream.js';

export function plainCell(cell: QueryCell): string | number | null {
  return typeof cell === 'object' && cell !== null ? `<${cell.bytes} bytes>` : cell;
}

export async function* answerAsCsv(batches: AsyncIterable<QueryBatch>): AsyncGenerator<string> {
  let header: string | undefined;
  for await (const { columns, rows } of batches) {
    if (header === undefined) yield (header = csvLine(columns));
    yield rows.map((row) => csvLine(row.map(plainCell))).join('');
  }
}

export interface FirstRows extends QueryBatch {
  /** Whether the answer goes on. */
  readonly more: boolean;
}

export async function firstRows(batches: AsyncIterable<QueryBatch>, most: number): Promise<FirstRows> {
  const rows: (readonly QueryCell[])[] = [];
  let columns: readonly string[] = [];
  for await (const batch of batches) {
    columns = batch.columns;
    if (rows.push(...batch.rows) > most) break;
  }
  return { columns, rows: rows.slice(0, most), more: rows.length > most };
}
