/**
 * A path in the dechirped samples is gain · space[channel] · time[n]: eq. (29). So is each of its derivatives, and no
 * product of two of them needs the whole array.
 */
import { complexArray, range, reshape, slice, slices, stack } from '../../core/arrays.js';
import type { ComplexMatrix } from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import { conjugate, scale, subtract } from '../../core/elementwise.js';
import { multiply, multiplyByAdjoint, transpose } from '../../core/matrix.js';
import { phasor } from '../../core/portable-math.js';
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
  /** 2 × samples: the factor, then its derivative by the tone */
  readonly time: ComplexMatrix;
}

export interface Component extends Signature {
  readonly gain: Complex;
}

/** The rows of `space` and `time` whose product is the path itself, or its derivative by a parameter. */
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
export function signaturesAt(training: Training, points: readonly Point[]): Signature[] {
  const { windowSamples } = training;
  const reflected = points.filter(({ route }) => route === 'ris');
  const responses = surfaceResponses(training, reflected);
  return points.map((point) => {
    const still = point.route === 'ris' ? responses[reflected.indexOf(point)] : antennaResponse(training, point);
    return {
      point,
      space: withDoppler(still, training.times, point.doppler),
      time: rampAndSlope(windowSamples, point.tone, windowStart(windowSamples)),
    };
  });
}

/** paths × samples */
export function tonesOf(components: readonly Component[]): ComplexMatrix {
  return stack(components.map(({ time }) => slice(time, 0)));
}

/** paths × channels */
export function amplitudesOf(components: readonly Component[]): ComplexMatrix {
  return stack(components.map(({ space, gain }) => scale(slice(space, 0), gain)));
}

/** The samples less the given paths: eq. (60). */
export function withoutPaths(samples: ComplexMatrix, components: readonly Component[]): ComplexMatrix {
  if (components.length === 0) return samples;
  return subtract(samples, multiply(transpose(amplitudesOf(components)), tonesOf(components)));
}

/** A phase ramp, above its derivative by its turns. */
function rampAndSlope(length: number, turns: number, first = 0): ComplexMatrix {
  const ramp = phaseRamp(length, turns, first).data;
  const both = complexArray([2, length]);
  both.data.set(ramp);
  for (let i = 0; i < length; i++) {
    const radians = 2 * Math.PI * (first + i);
    both.data[2 * (length + i)] = -radians * ramp[2 * i + 1];
    both.data[2 * (length + i) + 1] = radians * ramp[2 * i];
  }
  return both;
}

/** W a(u, v) and its derivatives by u and v, summed along the rows and then across them. The fourth row is spare. */
function surfaceResponses({ weights }: Training, points: readonly Point[]): ComplexMatrix[] {
  if (points.length === 0) return [];
  const [symbols, antennas, rows, columns] = weights.shape;
  const channels = symbols * antennas;
  const ramps = reshape(stack(points.map(({ u }) => rampAndSlope(columns, u))), [2 * points.length, columns]);
  const rowSums = multiplyByAdjoint(conjugate(ramps), reshape(weights, [channels * rows, columns]));
  return slices(reshape(rowSums, [points.length, 2 * channels, rows])).map((sums, i) =>
    reshape(multiplyByAdjoint(rampAndSlope(rows, points[i].v), sums), [4, channels]),
  );
}

/** c(θ̄) of eq. (2) in every symbol, laid out as `surfaceResponses` are. */
function antennaResponse({ weights }: Training, { u }: Point): ComplexMatrix {
  const [symbols, antennas] = weights.shape;
  const response = complexArray([4, symbols * antennas]);
  const repeated = slices(rampAndSlope(antennas, u)).flatMap((row) => range(symbols).map(() => row));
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
