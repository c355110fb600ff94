import type { Progress } from '../db/records.js';

export const PROGRESS_STYLES = ['bar', 'jsonl', 'none'] as const;

const BAR_WIDTH = 30;
const ERASE_LINE = '\r\x1b[K';

export interface ProgressDisplay {
  readonly update: (progress: Progress) => void;
  /** Makes room for other output. */
  readonly clear: () => void;
}

/** Shows on standard error how many runs are on disk. */
export function progressDisplay(style: (typeof PROGRESS_STYLES)[number]): ProgressDisplay {
  const nothing = (): void => undefined;
  if (style === 'none') return { update: nothing, clear: nothing };
  if (style === 'jsonl') return { update: (progress) => console.error(JSON.stringify(progress)), clear: nothing };
  const startMs = performance.now();
  return {
    update: (progress) => process.stderr.write(ERASE_LINE + formatBar(progress, (performance.now() - startMs) / 1000)),
    clear: () => process.stderr.write(ERASE_LINE),
  };
}

export function formatBar({ runsSaved, runsTotal }: Progress, elapsedS: number): string {
  const filled = Math.floor((BAR_WIDTH * runsSaved) / runsTotal);
  const left = runsSaved > 0 ? `, ${formatDuration((elapsedS * (runsTotal - runsSaved)) / runsSaved)} left` : '';
  return `${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${runsSaved}/${runsTotal} runs${left}`;
}

function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
