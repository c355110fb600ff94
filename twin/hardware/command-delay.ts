import type { Slot, Timeline } from '../timeline.js';
import type { Impairments } from './impairments.js';

export interface DelayDesign {
  readonly name: string;
  readonly impairments: Impairments;
  readonly sampleRateHz: number;
}

/** A new pattern or beam takes a while to arrive, and never quite the same while. The old one holds meanwhile. */
export class CommandDelay {
  private readonly commands: Slot<number> = {};

  constructor(private readonly design: DelayDesign) {}

  pass(timeline: Timeline): void {
    const { name, impairments, sampleRateHz } = this.design;
    const { stepTimeS, stepJitterS } = impairments;
    const count = timeline.recall(this.commands) ?? 0;
    timeline.remember(this.commands, count + 1);
    const jitterS = stepJitterS && timeline.noise(`${name} step`, count).uniform(0, stepJitterS);
    timeline.nowSamples += Math.round((stepTimeS + jitterS) * sampleRateHz);
  }
}
