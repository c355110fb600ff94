import type { Random } from '../../core/random.js';
import type { Instants } from '../scene/playback.js';
import type { Impairments } from './impairments.js';

/** A receiver's one crystal, which drives its oscillator and its converter. It reads rate · t + offset at time t. */
export interface Clock {
  readonly rate: number;
  readonly offsetSamples: number;
  /** Of its oscillator, at time 0. */
  readonly phaseTurns: number;
}

export const SHARED_CLOCK: Clock = { rate: 1, offsetSamples: 0, phaseTurns: 0 };

export function drawClock({ clockErrorPpm, startSpreadS }: Impairments, sampleRateHz: number, random: Random): Clock {
  if (clockErrorPpm === 0 && startSpreadS === 0) return SHARED_CLOCK;
  return {
    rate: 1 + clockErrorPpm / 1e6,
    offsetSamples: random.uniform(0, startSpreadS * sampleRateHz),
    phaseTurns: startSpreadS > 0 ? random.uniform() : 0,
  };
}

/** What the clock reads at the first multiple of `grid` that is not in the past. */
export function nextTick({ rate, offsetSamples }: Clock, nowSamples: number, grid: number): number {
  return Math.ceil((rate * nowSamples + offsetSamples) / grid) * grid;
}

export function sceneSample({ rate, offsetSamples }: Clock, tick: number): number {
  return (tick - offsetSamples) / rate;
}

export function instantsOf(clock: Clock, firstTick: number, samples: number): Instants {
  return { startSample: Math.max(0, sceneSample(clock, firstTick)), step: 1 / clock.rate, samples };
}
