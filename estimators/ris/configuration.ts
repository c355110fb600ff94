/** Chooses each element's state for the most received power. */
import { complexArray, range, tabulate } from '../../core/arrays.js';
import type { ComplexVector } from '../../core/arrays.js';
import { energy, scale } from '../../core/elementwise.js';
import { hermitianEigen } from '../../core/hermitian-eigen.js';
import { adjoint, column, gram, multiply } from '../../core/matrix.js';
import { phasor, powerToDb } from '../../core/portable-math.js';
import { badInput } from '../inputs.js';
import { outputsOf, randomPower, type Cascade } from './cascade.js';

/** Odd, so that no two of the starting phases are alike to a table of 2ⁿ even phases. */
const STARTING_PHASES = 15;
const MOST_ROUNDS = 200;

export interface Configuration {
  /** The code of each element, [row][column]. */
  readonly risPhaseIndices: number[][];
  /** The predicted power, over its mean under random codes. */
  readonly risGainDb: number;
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
  const backward = adjoint(cascade.reflected);
  const gradientAt = (outputs: ComplexVector): ComplexVector => multiply(backward, outputs);
  const toward = (gradient: ComplexVector): { codes: Int32Array; outputs: ComplexVector; power: number } => {
    const codes = furthestAlong(gradient, stateTable);
    const outputs = outputsOf(cascade, lookUp(codes, stateTable));
    return { codes, outputs, power: energy(outputs) };
  };
  const mode = gradientAt(column(hermitianEigen(gram(cascade.reflected), 1).vectors, 0));
  let best = range(STARTING_PHASES)
    .map((i) => toward(scale(mode, phasor(i / STARTING_PHASES))))
    .reduce((a, b) => (b.power > a.power ? b : a));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const next = toward(gradientAt(best.outputs));
    if (next.power <= best.power) break;
    best = next;
  }
  const [rows, columns] = cascade.shape;
  return {
    risPhaseIndices: range(rows).map((row) => Array.from(best.codes.subarray(row * columns, (row + 1) * columns))),
    risGainDb: best.power > 0 ? powerToDb(best.power / randomPower(cascade, stateTable)) : 0,
  };
}

function lookUp(codes: ArrayLike<number>, { data }: ComplexVector): ComplexVector {
  const state = complexArray([codes.length]);
  for (let i = 0; i < codes.length; i++) {
    state.data[2 * i] = data[2 * codes[i]];
    state.data[2 * i + 1] = data[2 * codes[i] + 1];
  }
  return state;
}

/** For each element, the code whose state s has the largest Re(gradient* · s). */
function furthestAlong({ shape: [elements], data }: ComplexVector, { data: states }: ComplexVector): Int32Array {
  const codes = new Int32Array(elements);
  for (let i = 0; i < elements; i++) {
    let furthest = -Infinity;
    for (let at = 0; at < states.length; at += 2) {
      const along = data[2 * i] * states[at] + data[2 * i + 1] * states[at + 1];
      if (along <= furthest) continue;
      furthest = along;
      codes[i] = at >> 1;
    }
  }
  return codes;
}
