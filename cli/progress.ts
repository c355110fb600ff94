import type { PlanOptions } from '../controller/campaigns/planning/plan.js';
import { Option } from 'commander';
import type { FitProgress } from '../controller/analysis/fitting/fit.js';
import { formatDuration } from '../core/durations.js';
import type { Progress } from '../db/records.js';

const PROGRESS_STYLES = ['bar', 'jsonl', 'none'] as const;

export type ProgressStyle = (typeof PROGRESS_STYLES)[number];

const BAR_WIDTH = 30;
const ERASE_LINE = '\r\x1b[K';

export interface ProgressDisplay<Report = Progress> {
  readonly update: (progress: Report) => void;
  readonly planning: PlanOptions['onPlanning'];
  /** Makes room for other output. */
  readonly clear: () => void;
}

export function progressOption(): Option {
  return new Option('--progress <style>', 'on standard error; by default a bar on a terminal').choices(PROGRESS_STYLES);
}

/** Shows on standard error how many runs are on disk. */
export function progressDisplay(style?: ProgressStyle): ProgressDisplay {
  // A resumed campaign starts with runs that took none of this time.
  let start: { readonly ms: number; readonly runs: number } | undefined;
  return display(style, ({ runsSaved, runsTotal }) => {
    start ??= { ms: performance.now(), runs: runsSaved };
    const runsPerS = (1000 * (runsSaved - start.runs)) / (performance.now() - start.ms);
    const left = runsPerS > 0 ? `, ${formatDuration((runsTotal - runsSaved) / runsPerS)} left` : '';
    return `${bar(runsSaved, runsTotal)} ${runsSaved}/${runsTotal} runs${left}`;
  });
}

export function fitProgressDisplay(style?: ProgressStyle): ProgressDisplay<FitProgress> {
  return display(
    style,
    ({ stage, stagesDone, stagesTotal, steps }) =>
      `${bar(stagesDone, stagesTotal)} fitting the ${stage}, step ${steps}`,
  );
}

function display<Report>(
  chosen: ProgressStyle | undefined,
  lineOf: (progress: Report) => string,
): ProgressDisplay<Report> {
  const style = chosen ?? (process.stderr.isTTY ? 'bar' : 'none');
  const nothing = (): void => undefined;
  if (style === 'none') return { update: nothing, planning: nothing, clear: nothing };
  if (style === 'jsonl')
    return { update: (progress) => console.error(JSON.stringify(progress)), planning: nothing, clear: nothing };
  return {
    update: (progress) => process.stderr.write(ERASE_LINE + lineOf(progress)),
    planning: ({ checked, points }) => process.stderr.write(`${ERASE_LINE}Checking point ${checked} of ${points}`),
    clear: () => process.stderr.write(ERASE_LINE),
  };
}

function bar(done: number, total: number): string {
  return '█'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '░');
}
