/** The closed loop's timing: updates at their period, latency before each new beam, and level readings between. */
import { z } from 'zod';
import { RecentValues } from '../../../core/memo.js';
import { validate } from '../../../core/validation.js';
import type { Change } from '../../../drivers/roles/roles.js';
import type { LoopTiming } from '../../metrics/tracking.js';
import type { Run } from '../procedure.js';
import { beamsOf, type Beams } from './beams.js';
import type { BeamAim, BeamReading, TrackedLink } from './policy.js';
import type { Recorder } from './recorder.js';
import { GOLDEN_SECTION, type TrackingSetup } from './setup.js';
import type { Stage } from './stage.js';
import { Mean } from './tally.js';

/** Below any clock's tick, and above the rounding of a day in seconds. */
const INSTANT_S = 1e-10;
/** A sweep comes back to the same beams. */
const PROBE_STATES_KEPT = 256;

export class Loop implements TrackedLink {
  readonly sweepAims: readonly BeamAim[];
  readonly parallelBeams: number;
  private readonly beams: Beams;
  private readonly aimSchema: z.ZodType<BeamAim>;
  private readonly probeStates = new RecentValues<string, Change>(PROBE_STATES_KEPT);
  private held?: { readonly aim: BeamAim; readonly state: Change };
  /** The track's, once it has a beam. Until then, that is how long a policy may look for one. */
  private span: { readonly startS: number; readonly endS: number };
  private updateDueS = 0;
  private levelDueS = 0;
  private levelTakesS = 0;
  private hasReadLevel = false;
  private updateBegunS?: number;
  /** When the last reading ended, until a beam has followed from it. */
  private readS?: number;
  /** Since when the beam has been away from the user. */
  private awaySinceS?: number;
  private awayS = 0;
  private longestPeriodS = 0;
  private readonly periodsS = new Mean();
  private readonly latenciesS = new Mean();

  constructor(
    private readonly run: Run,
    private readonly setup: TrackingSetup,
    private readonly recorder: Recorder,
    private readonly stage?: Stage,
  ) {
    this.beams = beamsOf(setup);
    this.sweepAims = setup.sweepAims;
    this.parallelBeams = this.beams.parallel;
    this.aimSchema = z.array(z.number()).length(setup.axes.length);
    this.span = { startS: 0, endS: setup.durationS };
  }

  get aim(): BeamAim | undefined {
    return this.held?.aim;
  }

  get periodS(): number {
    return Math.max(this.setup.periodS, this.periodsS.value ?? 0);
  }

  get latencyS(): number {
    return Math.max(this.setup.latencyS, this.latenciesS.value ?? 0);
  }

  get holdS(): number {
    const { updateBegunS = 0, readS = updateBegunS } = this;
    const steerS = readS + this.latencyS;
    const leftS = this.held ? this.span.endS - steerS : this.setup.durationS;
    return Math.max(0, Math.min(Math.max(this.periodS, steerS - updateBegunS), leftS));
  }

  async nextUpdate(): Promise<boolean> {
    this.readS = undefined;
    // A rig with no time to spare still gets one level for each update.
    if (this.held && !this.hasReadLevel && this.updateBegunS !== undefined) await this.readLevel();
    const nowS = await this.holdUntil(Math.min(this.updateDueS, this.span.endS));
    if (nowS + INSTANT_S >= this.span.endS) return false;
    if (this.updateBegunS !== undefined) {
      this.periodsS.add(nowS - this.updateBegunS);
      this.longestPeriodS = Math.max(this.longestPeriodS, nowS - this.updateBegunS);
    }
    this.updateBegunS = nowS;
    this.hasReadLevel = false;
    // A timer's lateness must not add up, and an update that ran over is not made up for.
    const isOnTime = nowS - this.updateDueS < this.setup.periodS / 10;
    this.updateDueS = (isOnTime ? this.updateDueS : nowS) + this.setup.periodS;
    return true;
  }

  async read(aims: readonly BeamAim[]): Promise<BeamReading[]> {
    const { run, beams, setup } = this;
    const checked = validate(z.array(this.aimSchema).min(1), aims, ['aims']);
    return this.train(async () => {
      const readings: BeamReading[] = [];
      for (let first = 0; first < checked.length; first += beams.parallel) {
        const group = checked.slice(first, first + beams.parallel);
        await run.apply([this.probeStates.get(group.join(), () => beams.stateOf(group))]);
        const startS = await run.now();
        const powers = beams.powersOf(await run.capture('probe', setup.recording));
        const timeS = (startS + (await run.now())) / 2;
        readings.push(...group.map((_, index) => ({ power: powers[index], timeS })));
      }
      return readings;
    });
  }

  async train<Result>(measure: () => Promise<Result>): Promise<Result> {
    const nowS = await this.waitOutLatency();
    this.awaySinceS ??= nowS;
    const result = await measure();
    this.readS = await this.run.now();
    this.run.forgetCaptures();
    return result;
  }

  async steer(aim: BeamAim, state?: Change): Promise<void> {
    const { run, setup } = this;
    const checked = validate(this.aimSchema, aim, ['aim']);
    const beam = { aim: checked, state: state ?? this.beams.stateOf([checked]) };
    await this.waitOutLatency();
    const nowS = await this.apply(beam.state);
    if (this.readS !== undefined) this.latenciesS.add(nowS - this.readS);
    this.readS = undefined;
    this.recorder.noteBeam(nowS, run.state);
    const isFirst = !this.held;
    this.held = beam;
    if (!isFirst) return;
    await this.stage?.setOff();
    this.span = { startS: nowS, endS: nowS + setup.durationS };
    const spread = (0.5 + run.trial * GOLDEN_SECTION) % 1;
    if (this.updateBegunS === undefined) this.updateDueS = nowS + (setup.firstUpdateS ?? spread * setup.periodS);
    await this.readLevel();
  }

  /** Holds the last beam to the end of the track. */
  async finish(): Promise<Partial<LoopTiming>> {
    if (!this.held) return {};
    await this.holdUntil(this.span.endS);
    return {
      overheadShare: this.awayS / this.setup.durationS,
      achievedPeriodS: this.periodsS.value,
      longestPeriodS: this.periodsS.count > 0 ? this.longestPeriodS : undefined,
      achievedLatencyS: this.latenciesS.value,
    };
  }

  private waitOutLatency(): Promise<number> {
    return this.holdUntil((this.readS ?? -Infinity) + this.setup.latencyS);
  }

  /** Puts the beam back on the user if there is time to pass, and takes the level readings that fit. Gives the time. */
  private async holdUntil(untilS: number): Promise<number> {
    const { run } = this;
    let nowS = await run.now();
    if (this.held && this.awaySinceS !== undefined && nowS + INSTANT_S < untilS)
      nowS = await this.apply(this.held.state);
    while (this.held && Math.max(nowS, this.levelDueS) + this.levelTakesS < Math.min(untilS, this.span.endS)) {
      await run.wait(Math.max(0, this.levelDueS - nowS));
      await this.readLevel();
      nowS = await run.now();
    }
    if (nowS + INSTANT_S >= untilS) return nowS;
    await run.wait(untilS - nowS);
    return run.now();
  }

  /** Sets a beam that serves the user, and gives the time from which it does. */
  private async apply(state: Change): Promise<number> {
    await this.run.apply([state]);
    const nowS = await this.run.now();
    if (this.held && this.awaySinceS !== undefined)
      this.awayS += Math.max(0, Math.min(nowS, this.span.endS) - this.awaySinceS);
    this.awaySinceS = undefined;
    return nowS;
  }

  private async readLevel(): Promise<void> {
    const { run, setup, held } = this;
    if (!held) return;
    const startS = this.awaySinceS === undefined ? await run.now() : await this.apply(held.state);
    if (startS >= this.span.endS) return;
    const [power] = this.beams.powersOf(await run.capture('level', setup.recording));
    this.levelTakesS = (await run.now()) - startS;
    this.levelDueS = startS + setup.levelEveryS;
    this.hasReadLevel = true;
    await this.recorder.noteLevel(startS, power, held.aim);
  }
}
