/** Chooses each element's state for the most received power. */
import { column, range, tabulate } from '../../core/arrays.js';
import type { ComplexVector } from '../../core/arrays.js';
import { energy, scale } from '../../core/elementwise.js';
import { hermitianEigen } from '../../core/linalg/hermitian-eigen.js';
import { gram } from '../../core/linalg/matrix.js';
import { phasor, powerToDb } from '../../core/portable-math.js';
import { withStateChoice, type StateChoice } from '../../core/antennas/state-choice.js';
import { badInput } from '../inputs.js';
import { randomPower, type Cascade } from './cascade.js';

/** Odd, so that no two of the starting phases are alike to a table of 2ⁿ even phases. */
const STARTING_PHASES = 15;
const MAX_ROUNDS = 200;

export interface Configuration {
  /** The code of each element, [row][column]. */
  readonly risPhaseIndices: number[][];
  /** The predicted power, over its mean under random codes. */
  readonly risGainDb: number;
}

interface Attempt extends StateChoice {
  readonly power: number;
}

/** Code i reflects exp(j 2π i / 2^bits). */
export function idealStates(phaseBits: number): ComplexVector {
  return tabulate([2 ** phaseBits], (code) => phasor(code / 2 ** phaseBits));
}

/** The measured table if there is one, and otherwise ideal phases. */
export function allowedStates(stateTable: ComplexVector | undefined, phaseBits: number): ComplexVector {
  if (stateTable?.data.every((value, i) => value === stateTable.data[i % 2])) {
    throw badInput('stateTable', 'has no two states that differ.', 'Give the reflection coefficient of each code.');
  }
  return stateTable ?? idealStates(phaseBits);
}

/**
 * Starts from the cascade's strongest mode, at the common phase that quantises best. The power is convex in the state,
 * so moving every element to the state furthest along the gradient can only raise it. The optimum is local.
 */
export function bestConfiguration(cascade: Cascade, stateTable: ComplexVector): Configuration {
  const mode = column(hermitianEigen(gram(cascade.reflected), 1).vectors, 0);
  const best = withStateChoice(cascade.reflected, cascade.direct, stateTable, (choose) =>
    climb(mode, (outputs) => {
      const choice = choose(outputs);
      return { codes: choice.codes, outputs: choice.outputs, power: energy(choice.outputs) };
    }),
  );
  const [rows, columns] = cascade.shape;
  return {
    risPhaseIndices: range(rows).map((row) => Array.from(best.codes.subarray(row * columns, (row + 1) * columns))),
    risGainDb: best.power > 0 ? powerToDb(best.power / randomPower(cascade, stateTable)) : 0,
  };
}

/** @param toward the states that reach furthest along the given outputs */
function climb(mode: ComplexVector, toward: (outputs: ComplexVector) => Attempt): Attempt {
  let best = range(STARTING_PHASES)
    .map((i) => toward(scale(mode, phasor(i / STARTING_PHASES))))
    .reduce((a, b) => (b.power > a.power ? b : a));
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const next = toward(best.outputs);
    if (next.power <= best.power) break;
    best = next;
  }
  return best;
}
