import { range } from '../../core/arrays.js';
import { cosTurns } from '../../core/portable-math.js';

/** ∫ f ≈ Σ weight · f(at) */
export interface QuadratureNode {
  readonly at: number;
  readonly weight: number;
}

const ORDER = 16;
const NEWTON_STEPS = 6;

/** The Legendre polynomial of degree `ORDER` and its derivative, by Bonnet's recursion. */
function legendre(x: number): { value: number; slope: number } {
  let [previous, value] = [1, x];
  for (let n = 2; n <= ORDER; n++) [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
  return { value, slope: (ORDER * (x * value - previous)) / (x * x - 1) };
}

/** The rule on −1 … 1, whose nodes are the polynomial's roots. */
const unitRule = range(ORDER).map((k): QuadratureNode => {
  let at = -cosTurns((k + 0.75) / (2 * ORDER + 1));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const { value, slope } = legendre(at);
    at -= value / slope;
  }
  const { slope } = legendre(at);
  return { at, weight: 2 / ((1 - at * at) * slope * slope) };
});

/** 16-point Gauss-Legendre rules on equal panels. One panel integrates two turns of a phasor to full precision. */
export function gaussLegendre(low: number, high: number, panels: number): QuadratureNode[] {
  const half = (high - low) / (2 * panels);
  return range(panels).flatMap((panel) =>
    unitRule.map(({ at, weight }) => ({ at: low + (2 * panel + 1 + at) * half, weight: weight * half })),
  );
}
