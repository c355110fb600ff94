/** Takes a rig through a plan's runs, and decides what a fault costs: a repeat, a run or the campaign. */
import type { RunId } from '../../../db/records.js';
import type { Plan } from '../planning/plan.js';
import type { Events } from '../../open-rig/events.js';
import { executeRun, type RunContext } from './execute-run.js';
import { hasLostState } from '../../open-rig/devices.js';
import type { Failures } from './failures.js';
import type { Session } from '../../open-rig/session.js';

export interface AttemptContext extends Omit<RunContext, 'warn'> {
  readonly events: Pick<Events, 'warn' | 'fault'>;
}

export interface RunnerContext extends AttemptContext {
  readonly events: Events;
  readonly session: Session;
  readonly failures: Failures;
}

/** In order of point and trial. */
export function* runsOf({ points, experiment }: Plan, skip?: (run: RunId) => boolean): Generator<RunId> {
  for (const point of points.keys()) {
    for (let trial = 0; trial < experiment.trials; trial++) if (!skip?.({ point, trial })) yield { point, trial };
  }
}

/** One after another, on this thread. */
export async function executeRuns(runs: Iterable<RunId>, context: RunnerContext): Promise<void> {
  const { session, events, checkpoint, failures } = context;
  for (const run of runs) {
    await checkpoint();
    await session.holdWhilePaused();
    events.run = run;
    try {
      await executeUntilSound(run, context);
      failures.noteSuccess();
    } catch (error) {
      failures.passOver(error);
      await session.makeSafe();
    }
  }
  events.run = undefined;
}

/** Every run sets all that it needs, so a repeat restores a device that has lost its state. */
export async function executeUntilSound(run: RunId, context: AttemptContext): Promise<void> {
  const { plan, events } = context;
  for (let attempt = 1; ; attempt++) {
    try {
      return await executeRun(run, { ...context, warn: events.warn });
    } catch (error) {
      if (!hasLostState(error) || attempt === plan.experiment.runAttempts) throw error;
      events.fault(error.code, `${error.problem} The run is measured again.`);
    }
  }
}
