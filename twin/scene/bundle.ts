import { complexArray, type ComplexVector } from '../../core/arrays.js';
import { addScaled, conjugate, hadamard, innerProduct } from '../../core/elementwise.js';
import type { Course } from './filters.js';

/** Paths that carry the same signal, summed. A narrowband scene from one antenna is a single bundle. */
export interface Bundle extends Course {
  readonly dopplerHz: number;
  /** With the paths' gains in it. */
  readonly arrival: ComplexVector;
}

/** The bundles that go in to a surface and out again, summed over its elements with their coefficients. */
export function reflect(
  incoming: readonly Bundle[],
  coefficients: ComplexVector,
  outgoing: readonly Bundle[],
): Bundle[] {
  return incoming.flatMap((into) => {
    const reradiated = conjugate(hadamard(into.arrival, coefficients));
    const bundles: Bundle[] = [];
    for (const out of outgoing) {
      const [delaySamples, dopplerHz] = [into.delaySamples + out.delaySamples, into.dopplerHz + out.dopplerHz];
      const last = bundles.at(-1);
      if (last?.delaySamples !== delaySamples || last.dopplerHz !== dopplerHz) {
        const key = `${into.key} and ${out.delaySamples} more`;
        bundles.push({ ...into, key, delaySamples, dopplerHz, arrival: complexArray(out.arrival.shape) });
      }
      addScaled(bundles[bundles.length - 1].arrival, out.arrival, innerProduct(reradiated, out.departure));
    }
    return bundles;
  });
}
