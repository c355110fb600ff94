/** Copies rows from one log into another, where their ids differ. */
import type { Database } from 'better-sqlite3';
import { RecentValues } from '../../core/memo.js';

const REMEMBERED_DOCUMENTS = 2048;

export type Row = Record<string, unknown>;

export class RowCopier {
  private readonly inserters = new Map<string, (row: Row) => number>();
  private readonly documents = new RecentValues<unknown, number>(REMEMBERED_DOCUMENTS);

  constructor(
    readonly source: Database,
    readonly target: Database,
  ) {}

  /** Adds a row under a new id, with the documents that it refers to. Its other references must be the target's. */
  add(table: string, row: Row): number {
    const insert = this.inserters.get(table) ?? this.inserter(table);
    this.inserters.set(table, insert);
    return insert(row);
  }

  private inserter(table: string): (row: Row) => number {
    const column = (sql: string): string[] => this.target.prepare<[string], string>(sql).pluck().all(table);
    const names = column(`SELECT name FROM pragma_table_info(?) WHERE name != 'id'`);
    const documents = column(`SELECT "from" FROM pragma_foreign_key_list(?) WHERE "table" = 'stored_documents'`);
    const insert = this.target.prepare(
      `INSERT INTO ${table} (${names.join()}) VALUES (${names.map(() => '?').join()})`,
    );
    return (row) => {
      const values = names.map((name) => (documents.includes(name) ? this.document(row[name]) : row[name]));
      return Number(insert.run(values).lastInsertRowid);
    };
  }

  private document(id: unknown): number | null {
    if (id === null) return null;
    return this.documents.get(id, () => {
      const row = this.source.prepare('SELECT * FROM stored_documents WHERE id = ?').get(id) as Row;
      const known = this.target.prepare('SELECT id FROM stored_documents WHERE sha256 = ?').pluck().get(row.sha256);
      return typeof known === 'number' ? known : this.add('stored_documents', row);
    });
  }
}
