import type { PlanOptions } from '../controller/campaigns/planning/plan.js';
import { formatDuration } from '../core/durations.js';
import type { Progress } from '../db/records.js';

export const PROGRESS_STYLES = ['bar', 'jsonl', 'none'] as const;

const BAR_WIDTH = 30;
const ERASE_LINE = '\r\x1b[K';

export interface ProgressDisplay {
  readonly update: (progress: Progress) => void;
  readonly planning: PlanOptions['onPlanning'];
  /** Makes room for other output. */
  readonly clear: () => void;
}

/** Shows on standard error how many runs are on disk. */
export function progressDisplay(style: (typeof PROGRESS_STYLES)[number]): ProgressDisplay {
  const nothing = (): void => undefined;
  if (style === 'none') return { update: nothing, planning: nothing, clear: nothing };
  if (style === 'jsonl')
    return { update: (progress) => console.error(JSON.stringify(progress)), planning: nothing, clear: nothing };
  // A resumed campaign starts with runs that took none of this time.
  let start: { readonly ms: number; readonly runs: number } | undefined;
  return {
    update(progress) {
      start ??= { ms: performance.now(), runs: progress.runsSaved };
      const runsPerS = (1000 * (progress.runsSaved - start.runs)) / (performance.now() - start.ms);
      process.stderr.write(ERASE_LINE + formatBar(progress, runsPerS));
    },
    planning: ({ checked, points }) => process.stderr.write(`${ERASE_LINE}Checking point ${checked} of ${points}`),
    clear: () => process.stderr.write(ERASE_LINE),
  };
}

function formatBar({ runsSaved, runsTotal }: Progress, runsPerS: number): string {
  const filled = Math.floor((BAR_WIDTH * runsSaved) / runsTotal);
  const left = runsPerS > 0 ? `, ${formatDuration((runsTotal - runsSaved) / runsPerS)} left` : '';
  return `${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${runsSaved}/${runsTotal} runs${left}`;
}
