import {
  formatShape,
  realArray,
  toComplex,
  type ComplexArray,
  type NamedArrays,
  type NumericArray,
  type RealArray,
} from '../core/arrays.js';
import { InputError, type Warn } from '../core/errors.js';
import { findNotFinite } from '../core/magnitude.js';

export interface InputSpec {
  readonly summary: string;
  /** Axes of one name must have one length in all inputs. */
  readonly axes: readonly string[];
  /** An axis that the array may lack. */
  readonly mayOmit?: string;
  /** An axis that may have length 0. */
  readonly mayBeEmpty?: string;
  /** Inputs are complex unless they say so. */
  readonly real?: boolean;
  /** IQ samples from a receiver. Purely real ones are probably magnitudes or levels, and get a warning. */
  readonly iq?: boolean;
  readonly optional?: boolean;
  /** Truth that only a simulation has. An estimator that needs it is a baseline, and is refused on real hardware. */
  readonly oracle?: boolean;
}

export type InputSpecs = Readonly<Record<string, InputSpec>>;

/** Refuses one input. `problem` continues a sentence that starts with the input's name. */
export function badInput(name: string, problem: string, cure: string): InputError {
  return new InputError({ code: 'BAD_INPUT', problem: `The input "${name}" ${problem}`, cure });
}

/** The declared inputs among `arrays`, each of its declared kind. */
export function checkInputs(specs: InputSpecs, arrays: NamedArrays): NamedArrays {
  const inputs: Record<string, NumericArray> = {};
  const seen = new Map<string, { name: string; length: number }>();
  for (const name in specs) {
    const spec = specs[name];
    const given = arrays[name];
    if (given === undefined) {
      if (spec.optional) continue;
      throw badInput(name, 'is missing.', `Supply it as ${formatShape(spec.axes)}: ${spec.summary}.`);
    }
    const array = ofKind(name, spec, withoutIdleAxes(given, spec));
    axesOf(name, spec, array).forEach((axis, index) => {
      const length = array.shape[index];
      const first = seen.get(axis) ?? { name, length };
      seen.set(axis, first);
      if (length === 0 && axis !== spec.mayBeEmpty) {
        throw badInput(name, `has the shape ${formatShape(array.shape)}.`, `It needs some ${axis}.`);
      }
      if (length !== first.length) {
        const problem = `has the shape ${formatShape(array.shape)}, so ${length} ${axis}, but "${first.name}" has ${first.length}.`;
        throw badInput(name, problem, `It must be ${formatShape(spec.axes)}: check the order of its axes.`);
      }
    });
    requireFinite(name, array);
    inputs[name] = array;
  }
  return inputs;
}

export function isPurelyReal({ data }: ComplexArray): boolean {
  for (let i = 1; i < data.length; i += 2) if (data[i] !== 0) return false;
  return true;
}

export function warnOfRealSamples(specs: InputSpecs, inputs: NamedArrays, warn: Warn): void {
  for (const name in specs) {
    const array = inputs[name];
    if (!specs[name].iq || array?.kind !== 'complex' || !isPurelyReal(array)) continue;
    warn(
      'REAL_DATA',
      `The input "${name}" is purely real, but it must hold IQ samples: magnitudes, powers and decibels have no phase. ` +
        'If I and Q are stored apart, join them as I + jQ.',
    );
  }
}

/** Powers with the noise taken off can dip below zero, but not on average. */
export function requireLinearPowers(name: string, { data }: RealArray): void {
  if (data.reduce((sum, power) => sum + power, 0) >= 0) return;
  throw badInput(name, 'is negative on average.', 'It must be linear, not dB.');
}

/** MATLAB has no vectors, only 1 × n and n × 1 matrices, and drops a last axis of length 1. */
function withoutIdleAxes(array: NumericArray, { axes, mayOmit }: InputSpec): NumericArray {
  const { shape } = array;
  if (axes.length === 1 && shape.length === 2 && shape.includes(1)) return { ...array, shape: [shape[0] * shape[1]] };
  if (axes.length === 1 && shape.length === 0) return { ...array, shape: [1] };
  if (axes.length === 3 && shape.length === 2 && mayOmit === undefined) return { ...array, shape: [...shape, 1] };
  return array;
}

function axesOf(name: string, { axes, mayOmit }: InputSpec, { shape }: NumericArray): readonly string[] {
  if (shape.length === axes.length) return axes;
  const shorter = axes.filter((axis) => axis !== mayOmit);
  if (shape.length === shorter.length) return shorter;
  const forms = mayOmit === undefined ? [axes] : [axes, shorter];
  throw badInput(name, `has the shape ${formatShape(shape)}.`, `It must be ${forms.map(formatShape).join(' or ')}.`);
}

function ofKind(name: string, spec: InputSpec, array: NumericArray): NumericArray {
  if (!spec.real) return toComplex(array);
  if (array.kind === 'real') return array;
  if (array.data.some((value, i) => i % 2 === 1 && value !== 0)) {
    throw badInput(name, 'is complex.', `It must be real: ${spec.summary}.`);
  }
  return realArray(
    array.shape,
    array.data.filter((_, i) => i % 2 === 0),
  );
}

function requireFinite(name: string, { kind, data }: NumericArray): void {
  const at = findNotFinite(data);
  if (at < 0) return;
  const problem = `holds a value that is not finite: ${data[at]} at flat index ${kind === 'complex' ? at >> 1 : at}.`;
  throw badInput(name, problem, 'Remove or repair it.');
}
