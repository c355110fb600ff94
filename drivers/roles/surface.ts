import { complexArray, range, tabulate, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import type { Geometry } from '../../core/antennas/geometry.js';
import { dbToAmplitude, phasor } from '../../core/portable-math.js';
import type { Antennas } from './antennas.js';
import type { RoleRules, Stateful } from './rules.js';

/** What an element reflects in one state: one value, or one for each of its table's frequencies. */
export interface Reflection {
  readonly gainDb: readonly number[];
  readonly phaseDeg: readonly number[];
}

export interface ReflectionTable {
  /** Ascending. Empty where the states do not depend on frequency. */
  readonly frequenciesHz: readonly number[];
  /** By code. */
  readonly states: readonly Reflection[];
}

/** A reflecting surface. Its `wiring` gives the element behind each code on the wire, and only drivers need it. */
export interface SurfaceSpec extends Antennas, ReflectionTable {
  readonly geometry: Geometry & { readonly kind: 'planar' };
  /** Codes 0 … 2^bits − 1 reflect. */
  readonly bits: number;
  /** Whether code 2^bits exists, and reflects nothing. */
  readonly absorbing: boolean;
  /** How long to wait after a change before capturing. */
  readonly settleS: number;
  /** How many patterns it can run through on the transmitters' sample clock. 0 where it can only be stepped. */
  readonly tablePatterns: number;
}

/** One code for each element, row by row. */
export type Pattern = readonly number[];

export interface HeldPattern {
  readonly codes: Pattern;
}

/** Patterns in a loop, like a transmitter's waveform: the first starts whenever the clock is at a multiple of the loop. */
export interface RunningTable {
  readonly table: readonly Pattern[];
  readonly dwellSamples: number;
}

export type SurfaceState = HeldPattern | RunningTable;

export const surfaceRules: RoleRules<SurfaceSpec, SurfaceState, Stateful<SurfaceState>> = {
  rest: ({ spec, set }) => set({ codes: uniformPattern(spec, 0) }),
};

/** The pattern in force at a moment of the surface's clock. */
export function patternAt(state: SurfaceState, sample = 0): Pattern {
  return 'codes' in state ? state.codes : state.table[Math.floor(sample / state.dwellSamples) % state.table.length];
}

export function uniformPattern({ geometry }: SurfaceSpec, code: number): Pattern {
  return new Array<number>(geometry.rows * geometry.columns).fill(code);
}

/** Evenly spaced phases with no loss. */
export function idealStates(bits: number): Reflection[] {
  return range(1 << bits).map((code) => ({ gainDb: [0], phaseDeg: [(360 * code) / (1 << bits)] }));
}

/**
 * The coefficient of each reflecting code. Between a table's frequencies, gain and phase are interpolated, the phase
 * the short way round. Beyond them the end values hold.
 */
export function stateReflections({ frequenciesHz, states }: ReflectionTable, frequencyHz: number): ComplexVector {
  const below = Math.max(0, frequenciesHz.filter((listedHz) => listedHz <= frequencyHz).length - 1);
  const above = Math.min(below + 1, Math.max(0, frequenciesHz.length - 1));
  const share =
    above > below ? Math.max(0, frequencyHz - frequenciesHz[below]) / (frequenciesHz[above] - frequenciesHz[below]) : 0;
  const ends = (values: readonly number[]): number[] => [below, above].map((at) => values[values.length > 1 ? at : 0]);
  return tabulate([states.length], (code) => {
    const [fromDb, toDb] = ends(states[code].gainDb);
    const [fromDeg, toDeg] = ends(states[code].phaseDeg);
    const turns = (toDeg - fromDeg) / 360;
    return phasor(fromDeg / 360 + share * (turns - Math.round(turns)), dbToAmplitude(fromDb + share * (toDb - fromDb)));
  });
}

/** The coefficients that a pattern stands for, rows × columns. An absorbing element's is 0. */
export function appliedReflections(spec: SurfaceSpec, codes: Pattern, frequencyHz: number): ComplexMatrix {
  const { data } = stateReflections(spec, frequencyHz);
  const applied = complexArray([spec.geometry.rows, spec.geometry.columns]);
  codes.forEach((code, element) => {
    if (code === spec.states.length) return;
    applied.data[2 * element] = data[2 * code];
    applied.data[2 * element + 1] = data[2 * code + 1];
  });
  return applied;
}
