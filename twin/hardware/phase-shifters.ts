import { complexArray, copy, type ComplexVector } from '../../core/arrays.js';
import { addScaled, scale, subtract } from '../../core/elementwise.js';
import { byContent } from '../../core/memo.js';
import { exp } from '../../core/portable-math.js';
import {
  restingState,
  shifterWeights,
  type BeamformerSpec,
  type BeamformerState,
  type ShifterCodes,
  type StateTable,
} from '../../drivers/roles/beamformer.js';
import type { Slot, Timeline } from '../timeline.js';

/** Weights that approach `settled` as settled + excess · exp(−t / time constant), from now on. */
export interface Transient {
  readonly settled: ComplexVector;
  readonly excess?: ComplexVector;
  readonly timeConstantSamples: number;
}

interface Change {
  readonly from: ComplexVector;
  readonly to: ComplexVector;
  readonly atSamples: number;
}

/** After this many time constants, what is left of a change is below the rounding of a double. */
export const SETTLED_AFTER = 37;

/** A beamformer's code registers, and the weights that follow them. */
export class PhaseShifters {
  private codes: BeamformerState;
  private weights: ComplexVector;
  private readonly lastChange: Slot<Change> = {};
  /** A sweep comes back to the same codes in every run. */
  private readonly weightsOf = byContent((codes: ShifterCodes): ComplexVector => {
    requireCodes('phase', codes.phaseCodes, this.codes.phaseCodes.length, this.spec.phaseBits);
    requireCodes('gain', codes.gainCodes, this.codes.gainCodes.length, this.spec.gainBits);
    return complexArray([codes.phaseCodes.length], shifterWeights(this.spec, codes));
  });

  constructor(
    private readonly spec: BeamformerSpec,
    private readonly timeConstantSamples: number,
  ) {
    this.codes = restingState(spec);
    this.weights = this.weightsOf(this.codes);
  }

  get state(): BeamformerState {
    return this.codes;
  }

  /** The weights of each of the table's states, and last those at rest. */
  settledWeights(): ComplexVector[] {
    return [...(this.codes.table?.states ?? []).map(this.weightsOf), this.weights];
  }

  set(codes: BeamformerState, timeline: Timeline): void {
    if (codes.table) requireTable(codes.table, this.spec.tableStates ?? 0);
    codes.table?.states.forEach(this.weightsOf); // refuses bad codes before any is taken
    this.weights = this.weightsOf({ phaseCodes: codes.phaseCodes, gainCodes: codes.gainCodes });
    this.codes = codes;
    if (this.timeConstantSamples === 0) return;

    // A run's first state rises from silence, so that it owes nothing to the run before.
    const last = timeline.recall(this.lastChange);
    const from = last ? copy(last.to) : complexArray(this.weights.shape);
    if (last) addScaled(from, subtract(last.from, last.to), this.remainder(last, timeline));
    timeline.remember(this.lastChange, { from, to: this.weights, atSamples: timeline.nowSamples });
  }

  transient(timeline: Timeline): Transient {
    const { weights: settled, timeConstantSamples } = this;
    const last = timeline.recall(this.lastChange);
    const remainder = last ? this.remainder(last, timeline) : 0;
    if (!last || remainder === 0) return { settled, timeConstantSamples };
    return { settled, excess: scale(subtract(last.from, last.to), remainder), timeConstantSamples };
  }

  private remainder({ atSamples }: Change, { nowSamples }: Timeline): number {
    const elapsed = (nowSamples - atSamples) / this.timeConstantSamples;
    return elapsed > SETTLED_AFTER ? 0 : exp(-elapsed);
  }
}

function requireTable({ states, dwellSamples, periodSamples }: StateTable, maxStates: number): void {
  if (states.length > maxStates) throw new RangeError(`its table holds ${maxStates} states, not ${states.length}`);
  if (dwellSamples < 1 || periodSamples < Math.max(states.length, 1) * dwellSamples) {
    throw new RangeError(`${states.length} states of ${dwellSamples} samples do not fit a period of ${periodSamples}`);
  }
}

function requireCodes(what: string, codes: readonly number[], count: number, bits: number): void {
  if (codes.length !== count) throw new RangeError(`it takes ${count} ${what} codes, not ${codes.length}`);
  const excessive = codes.find((code) => code >= 1 << bits);
  if (excessive !== undefined) throw new RangeError(`the ${what} code ${excessive} does not fit in ${bits} bits`);
}
