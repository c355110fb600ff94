/** The policies that need only the power through a few beams. */
import { z } from 'zod';
import { range } from '../../../core/arrays.js';
import { powerToDb } from '../../../core/portable-math.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { mean } from '../../../core/statistics.js';
import { definePolicy, type BeamAim, type TrackedLink } from './policy.js';

const probingSettings = z.strictObject({
  probes: z
    .int()
    .min(2)
    .max(64)
    .optional()
    .describe('Beams read on each axis, one step apart; by default 2, or 4 where they take no longer'),
  rescueBelowDb: z.number().positive().default(6).describe('It sweeps while the level is this far below its peak'),
  peakFadeDbPerS: z.number().min(0).default(3).describe('How fast that peak is forgotten'),
  rescueEveryS: z.number().min(0).default(0.05).describe('The least time between two such sweeps'),
});

const filterSettings = probingSettings.extend({
  alpha: z.number().positive().max(1).default(0.7).describe("The share of a reading's error that moves the direction"),
  beta: z.number().min(0).max(1).default(0.4).describe('The share that changes its rate'),
});

type FilterSettings = z.output<typeof filterSettings>;

/** Where the user was seen, and when. */
interface Fix {
  readonly aim: BeamAim;
  readonly timeS: number;
}

export const frozen = definePolicy({ settings: z.strictObject({}), track: () => Promise.resolve() });

export const periodic = definePolicy({
  settings: z.strictObject({}),
  async track(link) {
    while (await link.nextUpdate()) await link.steer((await sweep(link)).aim);
  },
});

export const local = definePolicy({
  settings: probingSettings,
  track: (link, settings, run) => follow(link, { ...settings, alpha: 1, beta: 0 }, () => run.now()),
});

export const predictive = definePolicy({
  settings: filterSettings,
  track: (link, settings, run) => follow(link, settings, () => run.now()),
});

export async function sweep(link: TrackedLink): Promise<Fix> {
  const readings = await link.read(link.sweepAims);
  const best = indexOfLargest(readings.map(({ power }) => power));
  return { aim: link.sweepAims[best], timeS: readings[best].timeS };
}

async function follow(link: TrackedLink, settings: FilterSettings, now: () => Promise<number>): Promise<void> {
  const { rescueBelowDb, peakFadeDbPerS, rescueEveryS } = settings;
  const start = link.aim ?? (await sweep(link)).aim;
  const probes = settings.probes ?? (link.parallelBeams >= 4 * start.length ? 4 : 2);
  let filter = new AlphaBetaFilter(start, settings);
  let [peakDbAtZero, sweptS, probingS] = [-Infinity, -Infinity, 0];
  while (await link.nextUpdate()) {
    const begunS = await now();
    const { fix, levelDb } = await probe(link, filter.at(begunS + probingS), probes);
    probingS = fix.timeS - begunS;
    const levelDbAtZero = levelDb + peakFadeDbPerS * fix.timeS;
    peakDbAtZero = Math.max(peakDbAtZero, levelDbAtZero);
    if (levelDbAtZero < peakDbAtZero - rescueBelowDb && fix.timeS - sweptS >= rescueEveryS) {
      sweptS = fix.timeS;
      filter = new AlphaBetaFilter((await sweep(link)).aim, settings);
    } else {
      filter.update(fix);
    }
    // The beam will be in use for a period, so it aims at the middle of that.
    await link.steer(filter.at(fix.timeS + probingS + link.latencyS + link.periodS / 2));
  }
}

/**
 * Amplitude comparison: of two beams one step apart with a source between them, the source lies at
 * upper / (lower + upper) of the step. That is exact for sinc-shaped beams.
 */
async function probe(link: TrackedLink, centre: BeamAim, probes: number): Promise<{ fix: Fix; levelDb: number }> {
  const offsets = range(probes).map((index) => index - (probes - 1) / 2);
  const aims = centre.flatMap((steps, axis) => offsets.map((offset) => centre.with(axis, steps + offset)));
  const readings = await link.read(aims);
  const pairs = centre.map((steps, axis) => {
    const powers = readings.slice(axis * probes, (axis + 1) * probes).map(({ power }) => power);
    const at = indexOfLargest(range(probes - 1).map((index) => powers[index] + powers[index + 1]));
    const [lower, upper] = [Math.sqrt(powers[at]), Math.sqrt(powers[at + 1])];
    const share = lower + upper > 0 ? upper / (lower + upper) : 0.5;
    return { steps: steps + offsets[at] + share, power: powers[at] + powers[at + 1] };
  });
  const fix = { aim: pairs.map(({ steps }) => steps), timeS: mean(readings.map(({ timeS }) => timeS)) };
  return { fix, levelDb: powerToDb(mean(pairs.map(({ power }) => power))) };
}

/** A direction and its rate. The first fix sets only the direction, since its error is the start's and no movement. */
class AlphaBetaFilter {
  private stepsPerS: readonly number[];
  private timeS?: number;

  constructor(
    private aim: BeamAim,
    private readonly gains: Pick<FilterSettings, 'alpha' | 'beta'>,
  ) {
    this.stepsPerS = aim.map(() => 0);
  }

  at(timeS: number): BeamAim {
    return this.aim.map((steps, axis) => steps + this.stepsPerS[axis] * (timeS - (this.timeS ?? timeS)));
  }

  update({ aim, timeS }: Fix): void {
    const { alpha, beta } = this.gains;
    const [expected, lastS] = [this.at(timeS), this.timeS];
    const errors = aim.map((steps, axis) => steps - expected[axis]);
    this.timeS = timeS;
    this.aim = lastS === undefined ? aim : expected.map((steps, axis) => steps + alpha * errors[axis]);
    if (lastS === undefined) return;
    this.stepsPerS = this.stepsPerS.map((rate, axis) => rate + (beta * errors[axis]) / (timeS - lastS));
  }
}
