/** Pulse shapes, with time in samples. They feed captures, so they use portable math. */
import { range } from '../arrays.js';
import { cosTurns, sinTurns } from '../portable-math.js';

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

/** The root raised cosine of unit energy, with t in symbols. As a sum of sincs it has no 0/0 either. */
export function rootRaisedCosine(t: number, rollOff: number): number {
  const edge = (side: number): number => cosTurns(t / 2 + side / 8) * sinc(rollOff * t + side / 4);
  return (1 - rollOff) * sinc((1 - rollOff) * t) + rollOff * (edge(1) + edge(-1));
}
