/**
 * A path in the dechirped samples is gain · space[channel] · tone[n]: eq. (29). So is each of its derivatives, and no
 * product of two of them needs the whole array.
 */
import { complexArray, range, reshape, slice, slices, stack } from '../../core/arrays.js';
import type { ComplexMatrix, ComplexVector } from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import { scale } from '../../core/elementwise.js';
import { identity } from '../../core/linalg/matrix.js';
import { subtractOuterProducts } from '../../core/linalg/outer-products.js';
import { phasor } from '../../core/portable-math.js';
import { planeWaveSums, toneSums, type Precision } from '../../core/signal/tone-sums.js';
import { phaseRamp, windowStart } from './pilot.js';
import type { Route, Training } from './training.js';

/** A path's four frequencies, all in turns. */
export interface Point {
  readonly route: Route;
  /** ζ = ξ − τ / Z, from sample to sample within a symbol */
  readonly tone: number;
  /** ξ, a sample, seen from symbol to symbol */
  readonly doppler: number;
  /** From column to column, or on a direct path from antenna to antenna */
  readonly u: number;
  /** From row to row */
  readonly v: number;
}

export type Parameter = Exclude<keyof Point, 'route'>;

export interface Signature {
  readonly point: Point;
  /** 4 × channels: the factor, then its derivatives by u, v and Doppler */
  readonly space: ComplexMatrix;
}

export interface Component extends Signature {
  readonly gain: Complex;
}

/** The row of `space`, and the order of the tone's derivative, whose product is the path or one of its derivatives. */
export const FACTOR_ROWS = { value: [0, 0], tone: [0, 1], u: [1, 0], v: [2, 0], doppler: [3, 0] } as const;

/** The parameters that the training can show and the settings leave unknown. The others stay at 0. */
export function freeParameters({ weights, maxDoppler }: Training, route: Route): Parameter[] {
  const [, antennas, rows, columns] = weights.shape;
  const isFree = {
    tone: true,
    doppler: maxDoppler > 0,
    u: (route === 'ris' ? columns : antennas) > 1,
    v: route === 'ris' && rows > 1,
  };
  return (['tone', 'doppler', 'u', 'v'] as const).filter((parameter) => isFree[parameter]);
}

export function signatureAt(training: Training, point: Point): Signature {
  return signaturesAt(training, [point])[0];
}

/** All in one pass over the weights. */
export function signaturesAt(training: Training, points: readonly Point[], precision?: Precision): Signature[] {
  const [symbols, antennas, rows, columns] = training.weights.shape;
  const reflected = points.filter(({ route }) => route === 'ris');
  const responses = planeWaveSums(reshape(training.weights, [symbols * antennas, rows, columns]), reflected, precision);
  return points.map((point) => {
    const still = point.route === 'ris' ? responses[reflected.indexOf(point)] : antennaResponse(training, point);
    return { point, space: withDoppler(still, training.times, point.doppler) };
  });
}

/** The path's factor over the samples of a window. */
export function toneOf({ point }: Signature, windowSamples: number): ComplexVector {
  return phaseRamp(windowSamples, point.tone, windowStart(windowSamples));
}

/** What each channel hears of the path, gain included. */
export function amplitudesOf({ space, gain }: Component): ComplexVector {
  return scale(slice(space, 0), gain);
}

/** The samples less the given paths, eq. (60), and their energy. They are written to `rest`. */
export function withoutPaths(
  samples: ComplexMatrix,
  components: readonly Component[],
  rest = complexArray(samples.shape),
): { samples: ComplexMatrix; energy: number } {
  const tones = components.map((component) => toneOf(component, samples.shape[1]));
  const energies = subtractOuterProducts(rest, samples, components.map(amplitudesOf), tones);
  return { samples: rest, energy: energies.reduce((sum, each) => sum + each, 0) };
}

/** c(θ̄) of eq. (2) in every symbol, above its derivative by u. The other two rows are zero. */
function antennaResponse({ weights }: Training, { u }: Point): ComplexMatrix {
  const [symbols, antennas] = weights.shape;
  const response = complexArray([4, symbols * antennas]);
  const repeated = slices(toneSums(identity(antennas), [u])).flatMap((row) => range(symbols).map(() => row));
  response.data.set(stack(repeated).data);
  return response;
}

/** Turns each symbol by its Doppler phase and fills in the derivative by Doppler, in place. */
function withDoppler(response: ComplexMatrix, symbolTimes: readonly number[], doppler: number): ComplexMatrix {
  const { data } = response;
  const stride = 2 * response.shape[1];
  const width = stride / symbolTimes.length;
  symbolTimes.forEach((time, k) => {
    const { re, im } = phasor(doppler * time);
    for (let i = k * width; i < (k + 1) * width; i += 2) {
      for (let at = i; at < 3 * stride; at += stride) {
        const real = data[at];
        data[at] = real * re - data[at + 1] * im;
        data[at + 1] = real * im + data[at + 1] * re;
      }
      data[3 * stride + i] = -2 * Math.PI * time * data[i + 1];
      data[3 * stride + i + 1] = 2 * Math.PI * time * data[i];
    }
  });
  return response;
}
