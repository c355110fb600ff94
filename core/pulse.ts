/** Pulse shapes, with time in samples. They feed captures, so they use portable math. */
import { sinTurns } from './portable-math.js';

/** sin(π x) / (π x) */
export function sinc(x: number): number {
  return x === 0 ? 1 : sinTurns(x / 2) / (Math.PI * x);
}

/** The raised cosine, as a sum of two sincs: the usual quotient is 0/0 at t = ±1 / (2 · rollOff). */
export function raisedCosine(t: number, rollOff: number): number {
  return sinc(t) * (Math.PI / 4) * (sinc(rollOff * t + 0.5) + sinc(rollOff * t - 0.5));
}
