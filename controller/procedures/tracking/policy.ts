import type { z } from 'zod';
import type { Change } from '../../../drivers/roles/roles.js';
import type { Outline, Preparation, Program, Run } from '../procedure.js';

/**
 * A direction in beam steps from broadside: one number on a line, and two on a panel (along a row, and from row to
 * row). A step is λ / (N · pitch) in direction cosine, the distance from a beam's peak to its first null.
 */
export type BeamAim = readonly number[];

/** What was received under one beam. */
export interface BeamReading {
  /** Linear, in the listener's own unit. */
  readonly power: number;
  /** The middle of the reading, from the start of the run. */
  readonly timeS: number;
}

/** The link as a policy sees it. It keeps the time, logs the level and scores the beam, and gives away no truth. */
export interface TrackedLink {
  /** Of the beam in use. Absent until the first `steer` where the policy finds the user itself. */
  readonly aim: BeamAim | undefined;
  /** Beams one step apart, over the experiment's range of angles. */
  readonly sweepAims: readonly BeamAim[];
  /** How many beams one reading gives. */
  readonly parallelBeams: number;
  /** As asked for, or their means so far where the rig is slower. */
  readonly periodS: number;
  readonly latencyS: number;
  /** How long the next beam will be in use: a period, or longer if this update overruns, and at most to the track's end. */
  readonly holdS: number;
  /** Holds the beam until the next update is due. False once the track is over. */
  nextUpdate(): Promise<boolean>;
  /** Tries some beams, which counts as overhead. A second call in one update first waits out the latency. */
  read(aims: readonly BeamAim[]): Promise<BeamReading[]>;
  /** The same for any other measuring, done with the run's own calls. Their captures are logged, and then let go. */
  train<Result>(measure: () => Promise<Result>): Promise<Result>;
  /** Waits out the latency, and changes the beam. Given a state, it sets that, and only logs the aim. */
  steer(aim: BeamAim, state?: Change): Promise<void>;
}

/** A way to keep a beam on a user. `Plan` is plain data and is logged. Without `prepare`, it is the settings. */
export interface Policy<Settings extends z.ZodObject = z.ZodObject, Plan extends object = object> {
  readonly settings: Settings;
  /** It needs no beam to start from, and gets none unless `settings.start` gives one. */
  readonly findsUser?: boolean;
  /** Where it can follow only one end of a surface's link. */
  readonly userEnd?: 'transmitter' | 'receiver';
  /** Takes any further roles, or refuses the rig. */
  prepare?(preparation: Preparation<z.output<Settings>>): Plan | Promise<Plan>;
  /** Where it puts a wideband signal on the air: the frequencies to score at, from the carrier. */
  offsetsHz?(plan: Plan): readonly number[];
  /** As a procedure's. */
  programOf?(plan: Plan): Program;
  /** What it will give the estimator that it steers by, so that planning can refuse one that would always fail. */
  outline?(plan: Plan): Outline;
  /** Called once a run, so what it remembers lasts that long. Its last beam holds until the end of the track. */
  track(link: TrackedLink, plan: Plan, run: Run): Promise<void>;
}

export function definePolicy<Settings extends z.ZodObject, Plan extends object = z.output<Settings>>(
  policy: Policy<Settings, Plan>,
): Policy<Settings, Plan> {
  return policy;
}
