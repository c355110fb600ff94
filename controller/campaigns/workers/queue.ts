import type { RunId } from '../../../db/records.js';

/** The runs that are still to be given out. It holds none but those that were put back, so millions cost nothing. */
export class RunQueue {
  private readonly fresh: Iterator<RunId, unknown>;
  private readonly returned: RunId[] = [];

  constructor(
    runs: Iterable<RunId>,
    public length: number,
  ) {
    this.fresh = runs[Symbol.iterator]();
  }

  take(maxRuns: number): RunId[] {
    const runs = this.returned.splice(0, maxRuns);
    while (runs.length < Math.min(maxRuns, this.length)) {
      const next = this.fresh.next();
      if (next.done) throw new RangeError("The log's count of finished runs is wrong.");
      runs.push(next.value);
    }
    this.length -= runs.length;
    return runs;
  }

  putBack(runs: readonly RunId[]): void {
    this.returned.unshift(...runs);
    this.length += runs.length;
  }

  /** Takes one at a time, for as long as the condition holds. */
  *takeWhile(condition = (): boolean => true): Generator<RunId> {
    while (this.length > 0 && condition()) yield* this.take(1);
  }
}
