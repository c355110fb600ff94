/** Logs a track against time, and scores it where there is a truth. Nothing here reaches a policy. */
import type { Direction } from '../../../core/antennas/geometry.js';
import type { RigState } from '../../../drivers/roles/roles.js';
import type { Fields } from '../../metrics/metric.js';
import type { Steered } from '../../metrics/steering.js';
import type { Run } from '../procedure.js';
import { aimOf, directionOfAim } from './aims.js';
import { Oracle, type Instant } from './oracle.js';
import type { BeamAim } from './policy.js';
import type { TrackingSetup } from './setup.js';
import type { Stage } from './stage.js';
import { levelDbOf, lossDbOf, LossTally, Mean } from './tally.js';

const MAX_INSTANTS_A_QUERY = 32;

export class Recorder {
  private readonly receivedDb = new Mean();
  private readonly tally: LossTally;
  /** The beams that have not been scored to their end, each with the time at which it came into use. */
  private beams: Instant[] = [];
  private span = { startS: Infinity, endS: Infinity };
  private scored = 0;

  private constructor(
    private readonly run: Run,
    private readonly setup: TrackingSetup,
    private readonly oracle?: Oracle,
    private readonly stage?: Stage,
  ) {
    this.tally = new LossTally(setup.scoreEveryS);
  }

  static async open(run: Run, setup: TrackingSetup, stage?: Stage): Promise<Recorder> {
    const { recording, truthLink } = setup;
    const scene = run.truthFor(('meter' in recording ? recording.meter : recording.receiver).device);
    return new Recorder(run, setup, scene && truthLink && (await Oracle.open(scene, truthLink, setup)), stage);
  }

  /** The first one starts the track. */
  noteBeam(timeS: number, state: RigState): void {
    if (this.beams.length === 0) this.span = { startS: timeS, endS: timeS + this.setup.durationS };
    this.beams = [...(this.oracle ? this.beams : []), { timeS, state }];
  }

  /** Of the beam in use. The truth is asked at once, since it does not remember where a positioner has been. */
  async noteLevel(timeS: number, power: number, aim: BeamAim): Promise<void> {
    const receivedDb = levelDbOf(power);
    this.receivedDb.add(receivedDb);
    const judged = await this.scoreUntil(timeS);
    const values = {
      receivedDb,
      ...this.anglesOf(aim, 'azimuthDeg', 'elevationDeg'),
      ...(await this.stage?.position()),
    };
    if (!judged) return this.run.logSeries(timeS, values);
    const { lossDb, strongest = { azimuthDeg: 0, elevationDeg: 0 } } = judged;
    const truth = this.anglesOf(aimOf(strongest, this.setup.axes), 'trueAzimuthDeg', 'trueElevationDeg');
    return this.run.logSeries(timeS, { ...values, lossDb, ...truth });
  }

  async finish(): Promise<Fields> {
    await this.scoreUntil(this.span.endS);
    const receivedDb = this.receivedDb.value;
    if (!this.oracle) return { receivedDb };
    const { lossDb, ...totals } = this.tally.totals;
    const steered: Steered = { label: this.setup.policy.use, codes: [] };
    return { receivedDb, ...totals, steered, lossesDb: { [steered.label]: lossDb } };
  }

  /** A line has only the angle from its broadside. */
  private anglesOf(aim: BeamAim, ...names: [string, string]): Record<string, number> {
    const { axes } = this.setup;
    const { azimuthDeg, elevationDeg } = directionOfAim(aim, axes);
    return Object.fromEntries(axes.map(({ part }) => [names[part], [azimuthDeg, elevationDeg][part]]));
  }

  /** Adds the instants up to a time to the tally, and judges that time itself. */
  private async scoreUntil(untilS: number): Promise<{ lossDb: number; strongest?: Direction } | undefined> {
    const { oracle, setup, span } = this;
    if (!oracle) return undefined;
    const instantAt = (timeS: number): Instant => ({
      timeS,
      state: (this.beams.findLast((beam) => beam.timeS <= timeS) ?? this.beams[0]).state,
    });
    const nextS = (): number => span.startS + (this.scored + 0.5) * setup.scoreEveryS;
    for (;;) {
      const instants = [instantAt(untilS)];
      for (; instants.length < MAX_INSTANTS_A_QUERY && nextS() < Math.min(untilS, span.endS); this.scored++)
        instants.push(instantAt(nextS()));
      const {
        powers: [present, ...past],
        strongest,
      } = await oracle.judge(instants);
      for (const powers of past) this.tally.add(powers);
      if (instants.length === MAX_INSTANTS_A_QUERY) continue;
      this.beams = this.beams.slice(-1);
      return { lossDb: lossDbOf(present), strongest };
    }
  }
}
