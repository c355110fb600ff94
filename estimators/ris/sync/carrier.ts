/**
 * The carrier's phase between two free-running radios, from readings of one reference state. Every window lies on the
 * transmitter's grid of symbols, so the offset matters only modulo one turn a symbol; the rest passes for a delay.
 */
import { cosTurns } from '../../../core/portable-math.js';
import { mean } from '../../../core/statistics.js';
import { wrap } from '../symbol-times.js';

/** Offsets tried within one turn over the longest gap. */
const STEPS_PER_TURN = 8;

export interface Reading {
  readonly symbol: number;
  readonly turns: number;
}

export interface Carrier {
  readonly turnsPerSymbol: number;
  /** The RMS change of phase from one burst to the next that neither the offset nor noise explains. */
  readonly wanderTurns: number;
  /** The log of how much likelier this offset is than the next best. */
  readonly margin: number;
}

/** Two readings' difference. */
interface Step {
  readonly symbols: number;
  readonly turns: number;
}

interface WeightedStep extends Step {
  readonly weight: number;
}

/**
 * Steps within a burst give the offset roughly. Those across the gaps give it finely, but for whole turns.
 *
 * @param bursts two or more, each of two or more readings in order of time
 * @param noiseTurns the deviation of one reading
 */
export function fitCarrier(bursts: readonly (readonly Reading[])[], noiseTurns: number): Carrier {
  const within = bursts.flatMap(stepsWithin);
  const across = bursts.slice(1).map(([first], i) => stepBetween(bursts[i][bursts[i].length - 1], first));
  const noise = 2 * noiseTurns ** 2;
  const weighted = (steps: readonly Step[], variance: number): WeightedStep[] =>
    steps.map((step) => ({ ...step, weight: 1 / Math.max(variance, noise) }));

  const rough = likeliestOffset([...weighted(within, noise), ...weighted(across, noise)]).turnsPerSymbol;
  const fine = likeliestOffset([within, across].flatMap((steps) => weighted(steps, meanSquare(steps, rough))));
  return { ...fine, wanderTurns: Math.sqrt(Math.max(meanSquare(across, fine.turnsPerSymbol) - noise, 0)) };
}

/** The phase at any symbol: the steady offset, and a straight line between what it leaves of the nearest readings. */
export function phaseAt(symbol: number, readings: readonly Reading[], turnsPerSymbol: number): number {
  const next = readings.findIndex((reading) => reading.symbol > symbol);
  const before = readings[next < 0 ? readings.length - 1 : Math.max(next - 1, 0)];
  const steady = before.turns + turnsPerSymbol * (symbol - before.symbol);
  if (next <= 0) return steady;
  const gap = stepBetween(before, readings[next]);
  return steady + (residual(gap, turnsPerSymbol) * (symbol - before.symbol)) / gap.symbols;
}

function stepBetween(earlier: Reading, later: Reading): Step {
  return { symbols: later.symbol - earlier.symbol, turns: later.turns - earlier.turns };
}

/** From the outside in, so that no reading's noise counts twice. The innermost step has no alias. */
function stepsWithin(readings: readonly Reading[]): Step[] {
  if (readings.length < 2) return [];
  if (readings.length === 3) return [stepBetween(readings[0], readings[1]), stepBetween(readings[1], readings[2])];
  return [stepBetween(readings[0], readings[readings.length - 1]), ...stepsWithin(readings.slice(1, -1))];
}

function residual({ symbols, turns }: Step, turnsPerSymbol: number): number {
  return wrap(turns - turnsPerSymbol * symbols, 1);
}

function meanSquare(steps: readonly Step[], turnsPerSymbol: number): number {
  return mean(steps.map((step) => residual(step, turnsPerSymbol) ** 2));
}

/** The negative log-likelihood, for errors of von Mises' law. */
function costOf(steps: readonly WeightedStep[], turnsPerSymbol: number): number {
  let cost = 0;
  for (const { symbols, turns, weight } of steps) cost += weight * (1 - cosTurns(turns - turnsPerSymbol * symbols));
  return cost / (2 * Math.PI) ** 2;
}

function likeliestOffset(steps: readonly WeightedStep[]): Omit<Carrier, 'wanderTurns'> {
  const count = STEPS_PER_TURN * Math.max(...steps.map(({ symbols }) => symbols));
  const costs = Float64Array.from({ length: count }, (_, i) => costOf(steps, i / count));
  const valleys: { turnsPerSymbol: number; cost: number }[] = [];
  costs.forEach((cost, i) => {
    if (cost > costs[(i + 1) % count] || cost >= costs[(i + count - 1) % count]) return;
    const turnsPerSymbol = refined(steps, i / count);
    valleys.push({ turnsPerSymbol, cost: costOf(steps, turnsPerSymbol) });
  });
  const [best, ...others] = valleys.sort((a, b) => a.cost - b.cost);
  const rival = others.find(
    ({ turnsPerSymbol }) => Math.abs(wrap(turnsPerSymbol - best.turnsPerSymbol, 1)) > 2 / count,
  );
  return { turnsPerSymbol: wrap(best.turnsPerSymbol, 1), margin: (rival?.cost ?? Infinity) - best.cost };
}

/** By least squares, once every step's whole turns are known. */
function refined(steps: readonly WeightedStep[], turnsPerSymbol: number): number {
  let [pull, stiffness] = [0, 0];
  for (const step of steps) {
    pull += step.weight * step.symbols * residual(step, turnsPerSymbol);
    stiffness += step.weight * step.symbols ** 2;
  }
  return turnsPerSymbol + pull / stiffness;
}
