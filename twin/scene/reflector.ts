import { copy, type ComplexVector } from '../../core/arrays.js';
import { addScaled } from '../../core/elementwise.js';
import { exp } from '../../core/portable-math.js';
import type { SceneNode } from './scene.js';

/** What is left of a surface's last pattern: excess · exp(−(t − start) / time constant). */
export interface Switchover {
  readonly excess: ComplexVector;
  readonly startSample: number;
  readonly timeConstantSamples: number;
}

/** What each element of a surface reflects, until `endSample` on the scene's clock. */
export interface ReflectorSpan {
  readonly coefficients: ComplexVector;
  readonly endSample: number;
  readonly transient?: Switchover;
}

/** A surface, as the air sees it. */
export interface Reflector {
  readonly node: SceneNode;
  readonly spanAt: (sample: number, carrierHz: number) => ReflectorSpan;
}

export function decayAt({ startSample, timeConstantSamples }: Switchover, sample: number): number {
  return exp(-(sample - startSample) / timeConstantSamples);
}

export function coefficientsAt({ coefficients, transient }: ReflectorSpan, sample: number): ComplexVector {
  if (!transient) return coefficients;
  const sum = copy(coefficients);
  addScaled(sum, transient.excess, decayAt(transient, sample));
  return sum;
}
