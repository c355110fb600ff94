import { range } from '../../../core/arrays.js';
import { Random } from '../../../core/signal/random.js';
import type { CampaignSource, RunId } from '../../../db/records.js';
import { planCampaign, type Plan, type PlanOptions } from '../planning/plan.js';
import { makeCheckpoint } from '../../../core/checkpoint.js';
import type { SessionOptions } from '../../open-rig/session.js';
import { Events } from '../../open-rig/events.js';
import { preflight } from '../running/preflight.js';
import { addCosts, NO_COSTS, type Costs } from './costs.js';
import { TimedRuns } from './timed-runs.js';

const MAX_POINTS_TRIED = 16;

export type DryRunOptions = PlanOptions & Pick<SessionOptions, 'signal' | 'onWarning'>;

/** What a campaign is expected to take. */
export interface Forecast {
  readonly dryRun: true;
  readonly name: string;
  readonly source: CampaignSource;
  readonly runs: number;
  /** How many of them the figures come from. */
  readonly runsTried: number;
  /** On the real rig: the sum of `durations`. */
  readonly durationS: number;
  readonly durations: Record<'settlingS' | 'capturingS' | 'movingS' | 'transferS' | 'estimatingS', number>;
  /** On the twin, in one process of this computer. */
  readonly twinDurationS: number;
  /** Those that the log keeps. */
  readonly captures: number;
  readonly captureBytes: number;
  /** That the log grows by, captures included. */
  readonly bytes: number;
}

/** Checks an experiment whole and tries a few of its runs on the rig's twin. It opens no link and no log. */
export async function dryRun(experimentPath: string, options: DryRunOptions = {}): Promise<Forecast> {
  return forecast(await planCampaign(experimentPath, options), options);
}

async function forecast(plan: Plan, { signal, onWarning }: DryRunOptions): Promise<Forecast> {
  const { name, points, experiment } = plan;
  const { trials } = experiment;
  const [{ warn }, checkpoint] = [new Events(onWarning), makeCheckpoint(signal)];
  const timedRuns = await TimedRuns.open(plan);
  const cost = (run: RunId): Promise<Costs> => timedRuns.cost(run, warn, checkpoint);
  const total = { ...NO_COSTS };
  const sample = samplePoints(points.length);
  try {
    const { devices } = timedRuns;
    await preflight(plan, devices, warn);
    // The first run also loads and compiles the code, so it is not counted.
    await cost({ point: 0, trial: 0 });
    const moves = devices.positions.size > 0;
    devices.positions.clear();
    let last = -1;
    for (const { point, standsFor } of sample) {
      if (moves && point - 1 !== last) await cost({ point: point - 1, trial: 0 });
      addCosts(total, await cost({ point, trial: 0 }), standsFor);
      if (trials > 1) addCosts(total, await cost({ point, trial: 1 }), standsFor * (trials - 1));
      last = point;
    }
  } finally {
    await timedRuns.connections.close();
  }
  const { simulatingS, captures, captureBytes, logBytes, ...durations } = total;
  return {
    dryRun: true,
    name,
    source: timedRuns.devices.source,
    runs: points.length * trials,
    runsTried: sample.length * Math.min(trials, 2),
    durationS: Object.values(durations).reduce((sum, seconds) => sum + seconds),
    durations,
    twinDurationS: simulatingS,
    captures,
    captureBytes,
    bytes: logBytes,
  };
}

/** One point from each stretch of the sweep. Even steps could fall on the same value of a grid's axis every time. */
function samplePoints(points: number): { point: number; standsFor: number }[] {
  const stretches = Math.min(points, MAX_POINTS_TRIED);
  const random = new Random(['dry run']);
  const startOf = (stretch: number): number => Math.floor((stretch * points) / stretches);
  return range(stretches).map((stretch) => {
    const standsFor = startOf(stretch + 1) - startOf(stretch);
    return { point: startOf(stretch) + random.integer(standsFor), standsFor };
  });
}
