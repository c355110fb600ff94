import type { Database, Statement } from 'better-sqlite3';

const MAX_ROWS = 32;

/** Inserts many rows with each statement, which halves what a small row costs. */
export class Inserter {
  private readonly statements: Statement[] = [];
  private readonly width: number;

  /**
   * @param into the table and its columns
   * @param row its values: `?` for each row's own, and `@name` for those that all rows share
   */
  constructor(
    private readonly db: Database,
    private readonly into: string,
    private readonly row: string,
  ) {
    this.width = row.split('?').length - 1;
  }

  /** @param values the rows' own, one row after another */
  insert(shared: object, values: readonly unknown[]): void {
    for (let at = 0; at < values.length; at += MAX_ROWS * this.width) {
      const some = values.slice(at, at + MAX_ROWS * this.width);
      this.statementFor(some.length / this.width).run(shared, ...some);
    }
  }

  /** A failure rolls the whole transaction back, so SQLite need keep no journal with which to undo one statement. */
  private statementFor(rows: number): Statement {
    return (this.statements[rows] ??= this.db.prepare(
      `INSERT OR FAIL INTO ${this.into} VALUES ${Array<string>(rows).fill(`(${this.row})`).join()}`,
    ));
  }
}
