import type { Random } from '../../core/signal/random.js';
import type { Window } from '../scene/renderer.js';
import type { SceneNode } from '../scene/scene.js';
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

/** When a capture's samples are really taken, and what its oscillator is really tuned to. */
export function windowOf(clock: Clock, firstTick: number, samples: number, to: SceneNode, carrierHz: number): Window {
  const startSample = Math.max(0, sceneSample(clock, firstTick));
  return { startSample, step: 1 / clock.rate, samples, to, carrierHz: carrierHz * clock.rate };
}
