/**
 * The rotating-element method of Mano and Katagi. With the others at rest, one element's weight t is turned, and the
 * power follows |R + h t|² = |R|² + |h|² |t|² + 2 Re(R* h t). The fit gives R* h. With the whole field S = R + h t₀
 * taken as real, u = h t₀ solves (S − u)* u = R* h t₀, whose smaller root holds where the element is the weaker part.
 */
import {
  complexArray,
  range,
  slices,
  stack,
  tabulate,
  valueAt,
  type ComplexMatrix,
  type ComplexVector,
  type RealArray,
} from '../../core/arrays.js';
import { dividedBy, powerOf, times, type Complex } from '../../core/complex.js';
import { mean } from '../../core/statistics.js';
import { badInput } from '../inputs.js';
import type { ResponseFit } from './response.js';

/** The term |h|² |t|² needs h. It is small, and constant for a lossless shifter. */
const REFINEMENTS = 4;

export interface Rotation {
  /** ports × turns × chains, linear. */
  readonly powers: RealArray<readonly [number, number, number]>;
  /** The weights that each port is turned through. */
  readonly turns: ComplexVector;
  /** chains × ports: the weights of the ports that are not being turned. */
  readonly rest: ComplexMatrix;
}

/** The power as offset + 2 Re(swing · t). */
interface Sinusoid {
  readonly offset: number;
  readonly swing: Complex;
  readonly swingVariance: number;
}

/** Each chain's response comes with the phase of its own field at rest as zero. */
export function rotatedResponse({ powers, turns, rest }: Rotation): ResponseFit {
  const [ports, count, chains] = powers.shape;
  const weights = range(count).map((turn) => valueAt(turns, turn));
  const fits = slices(rest).map((atRest, chain) => {
    const readings = range(ports).map((port) =>
      weights.map((_, turn) => powers.data[(port * count + turn) * chains + chain]),
    );
    return fitChain(readings, weights, atRest);
  });
  return {
    response: stack(fits.map(({ response }) => response)),
    variance: mean(fits.map(({ variance }) => variance)),
    lagging: false,
  };
}

function fitChain(
  readings: readonly number[][],
  turns: readonly Complex[],
  rest: ComplexVector,
): { response: ComplexVector; variance: number } {
  let response = complexArray(rest.shape);
  let variance = 0;
  for (let pass = 0; pass < REFINEMENTS; pass++) {
    const own = readings.map((_, port) => powerOf(valueAt(response, port)));
    const sinusoids = readings.map((powers, port) =>
      fitSinusoid(
        powers.map((power, turn) => power - own[port] * powerOf(turns[turn])),
        turns,
      ),
    );
    const products = sinusoids.map(({ swing }, port) => times(swing, valueAt(rest, port)));
    const fieldPower = mean(
      sinusoids.map(({ offset }, port) => offset + 2 * products[port].re + own[port] * powerOf(valueAt(rest, port))),
    );
    if (!(fieldPower > 0)) break;
    response = tabulate(rest.shape, (port) => dividedBy(shareOfField(products[port], fieldPower), valueAt(rest, port)));
    variance = mean(sinusoids.map(({ swingVariance }) => swingVariance)) / fieldPower;
  }
  return { response, variance };
}

function shareOfField(product: Complex, fieldPower: number): Complex {
  const field = Math.sqrt(fieldPower);
  const im = product.im / field;
  return { re: (field - Math.sqrt(Math.max(0, fieldPower - 4 * (product.re + im * im)))) / 2, im };
}

function fitSinusoid(powers: readonly number[], turns: readonly Complex[]): Sinusoid {
  const centred = (values: readonly number[]): number[] => values.map((value) => value - mean(values));
  const dot = (a: number[], b: number[]): number => a.reduce((sum, value, index) => sum + value * b[index], 0);
  const [cosines, sines] = [turns.map(({ re }) => 2 * re), turns.map(({ im }) => -2 * im)];
  const [x, y, p] = [cosines, sines, powers].map(centred);
  const [xx, xy, yy] = [dot(x, x), dot(x, y), dot(y, y)];
  const determinant = xx * yy - xy * xy;
  if (turns.length < 4 || determinant <= 1e-9 * (xx + yy) ** 2) {
    throw badInput('turns', 'has too few phases.', 'Turn each element through at least four, all round the circle.');
  }
  const re = (yy * dot(x, p) - xy * dot(y, p)) / determinant;
  const im = (xx * dot(y, p) - xy * dot(x, p)) / determinant;
  const residuals = p.map((power, turn) => power - re * x[turn] - im * y[turn]);
  return {
    offset: mean(powers) - re * mean(cosines) - im * mean(sines),
    swing: { re, im },
    swingVariance: ((dot(residuals, residuals) / (turns.length - 3)) * (xx + yy)) / determinant,
  };
}
