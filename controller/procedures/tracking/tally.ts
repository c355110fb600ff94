/** The running totals of a track. They take the same memory however long it lasts. */
import { powerToDb } from '../../../core/portable-math.js';
import type { LossTotals, Recoveries } from '../../metrics/tracking.js';
import type { Powers } from '../surface/loss.js';

const OUTAGE_DB = 6;
/** A beam has recovered once its loss stays below this for this long. */
const RECOVERED_DB = 3;
const RECOVERED_FOR_S = 0.01;
/** A jump of the best beam's power by this much, from one instant to the next, starts or ends a blockage. */
const JUMP_DB = 3;
/** Stands for no signal, so that one such instant does not make a mean infinite. */
const FLOOR = 1e-30;

export class Mean {
  count = 0;
  private sum = 0;

  add(value: number): void {
    this.count++;
    this.sum += value;
  }

  get value(): number | undefined {
    return this.count > 0 ? this.sum / this.count : undefined;
  }
}

export function levelDbOf(power: number): number {
  return powerToDb(Math.max(power, FLOOR));
}

export function lossDbOf({ best, applied }: Powers): number {
  return levelDbOf(best) - levelDbOf(applied);
}

type Jump = Recoveries['after'];

/** Takes the powers at evenly spaced instants, in order. */
export class LossTally {
  private readonly lossDb = new Mean();
  private readonly outage = new Mean();
  private readonly jumps = { blocked: 0, cleared: 0 };
  private readonly recoveryS = { blocked: new Mean(), cleared: new Mean() };
  private lastBestDb?: number;
  /** The last jump, until the beam has recovered from it. Both counts are of instants since. */
  private awaited?: { readonly jump: Jump; passed: number; calm: number };

  constructor(private readonly everyS: number) {}

  add(powers: Powers): void {
    const [lossDb, bestDb] = [lossDbOf(powers), levelDbOf(powers.best)];
    this.lossDb.add(lossDb);
    this.outage.add(Number(lossDb > OUTAGE_DB));
    const changeDb = bestDb - (this.lastBestDb ?? bestDb);
    this.lastBestDb = bestDb;
    if (Math.abs(changeDb) > JUMP_DB) {
      this.awaited = { jump: changeDb < 0 ? 'blocked' : 'cleared', passed: 0, calm: 0 };
      this.jumps[this.awaited.jump]++;
    }
    const { awaited, everyS } = this;
    if (!awaited) return;
    awaited.passed++;
    awaited.calm = lossDb < RECOVERED_DB ? awaited.calm + 1 : 0;
    if (awaited.calm < Math.max(1, Math.round(RECOVERED_FOR_S / everyS))) return;
    this.recoveryS[awaited.jump].add((awaited.passed - awaited.calm) * everyS);
    this.awaited = undefined;
  }

  get totals(): Partial<LossTotals> {
    const recoveries = (['blocked', 'cleared'] as const)
      .map((after) => ({
        after,
        events: this.jumps[after],
        recovered: this.recoveryS[after].count,
        meanS: this.recoveryS[after].value,
      }))
      .filter(({ events }) => events > 0);
    return { lossDb: this.lossDb.value, outageShare: this.outage.value, recoveries };
  }
}
