/** Pulse shapes, with time in samples. They feed captures, so they use portable math. */
import { range } from '../arrays.js';
import { sinTurns } from '../portable-math.js';

/** sin(π x) / (π x) */
export function sinc(x: number): number {
  return x === 0 ? 1 : sinTurns(x / 2) / (Math.PI * x);
}

/** The raised cosine, as a sum of two sincs: the usual quotient is 0/0 at t = ±1 / (2 · rollOff). */
export function raisedCosine(t: number, rollOff: number): number {
  return sinc(t) * (Math.PI / 4) * (sinc(rollOff * t + 0.5) + sinc(rollOff * t - 0.5));
}

/** The samples 0 … taps − 1 of a delayed raised cosine. */
export function pulseTaps(delaySamples: number, rollOff: number, taps: number): number[] {
  return range(taps).map((n) => raisedCosine(n - delaySamples, rollOff));
}
