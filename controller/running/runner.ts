/** Takes a bench through a plan's runs, and decides what a fault costs: a repeat, a run or the campaign. */
import { BeamrigError, codeOf, messageOf } from '../../core/errors.js';
import type { RunId } from '../../db/records.js';
import type { Plan } from '../planning/plan.js';
import { Interrupted } from './checkpoint.js';
import type { Events } from './events.js';
import { executeRun, type RunContext } from './execute-run.js';
import type { RemoteControl } from './remote-control.js';

/** The device answers, but may not have held its state. Every run sets all that it needs, so a repeat restores it. */
const WORTH_REPEATING = ['DEVICE_RESET', 'DEVICE_DOUBT'];
/** No later run would fare better. */
const HOPELESS = ['LOG_WRITE_FAILED', 'DEVICE_BUSY', 'DEVICE_MISMATCH', 'DEVICE_CHANGED'];
const MOST_FAILURES_IN_A_ROW = 10;

interface Context extends Omit<RunContext, 'warn'> {
  readonly events: Events;
  readonly remote: RemoteControl;
}

/** In order of point and trial. */
export function* runsOf({ points, experiment }: Plan, skip?: (run: RunId) => boolean): Generator<RunId> {
  for (const point of points.keys()) {
    for (let trial = 0; trial < experiment.trials; trial++) if (!skip?.({ point, trial })) yield { point, trial };
  }
}

/** Gives the number of runs that failed and were passed over. */
export async function executeRuns(runs: Iterable<RunId>, context: Context): Promise<number> {
  const { plan, bench, events, checkpoint, remote } = context;
  let failures = 0;
  let failuresInARow = 0;
  for (const run of runs) {
    await checkpoint();
    await remote.holdWhilePaused(bench);
    events.run = run;
    try {
      await executeUntilSound(run, context);
      failuresInARow = 0;
    } catch (error) {
      const hopeless = error instanceof Interrupted || hasCode(error, HOPELESS);
      if (hopeless || plan.experiment.onFailure === 'stop' || ++failuresInARow === MOST_FAILURES_IN_A_ROW) throw error;
      failures++;
      events.fault(codeOf(error) ?? 'UNEXPECTED', `A run failed, and the campaign goes on: ${messageOf(error)}`);
      await bench.makeSafe(events.fault);
    }
  }
  events.run = undefined;
  return failures;
}

async function executeUntilSound(run: RunId, context: Context): Promise<void> {
  const { plan, events } = context;
  for (let attempt = 1; ; attempt++) {
    try {
      return await executeRun(run, { ...context, warn: events.warn });
    } catch (error) {
      if (!hasCode(error, WORTH_REPEATING) || attempt === plan.experiment.runAttempts) throw error;
      events.fault(error.code, `${error.problem} The run is measured again.`);
    }
  }
}

function hasCode(error: unknown, codes: readonly string[]): error is BeamrigError {
  return error instanceof BeamrigError && codes.includes(error.code);
}
