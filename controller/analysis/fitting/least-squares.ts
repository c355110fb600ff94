/** Levenberg-Marquardt under Gaussian priors, and the linear problem that each of its steps solves. */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { complexArray } from '../../../core/arrays.js';
import { gram } from '../../../core/linalg/matrix.js';
import type { Model, Parameter } from './model.js';
import { addMultiple, dot, type Evaluation, type Problem } from './problem.js';

const MAX_TRIES = 6;
/** A step that lowers the cost by less than this share is the last. */
const CONVERGED = 2e-3;

/** What the square of a distance from the start costs, beside the squared errors. */
export interface Weights {
  /** For a parameter's, in its spread: the variance of one error. */
  readonly variance: number;
  /** For `logGains`. Without it they are held. */
  readonly gains?: number;
}

export interface Descent {
  readonly steps: number;
  readonly parameters?: readonly Parameter[];
  readonly gains?: number;
  /** Awaited before each step. */
  readonly onStep: () => Promise<void>;
}

export function varianceOf({ freedom }: Problem, { errors }: Evaluation): number {
  return dot(errors, errors) / freedom;
}

/** The squared errors, and the priors. */
export function costOf({ model, errors }: Evaluation, parameters: readonly Parameter[], weights: Weights): number {
  const offsets = offsetsOf(model, parameters, weights.gains !== undefined);
  const priors = offsets.map(
    (offset, k) => offset ** 2 * (k < parameters.length ? weights.variance : (weights.gains ?? 0)),
  );
  return priors.reduce((total, prior) => total + prior, dot(errors, errors));
}

export async function descend(problem: Problem, start: Evaluation, descent: Descent): Promise<Evaluation> {
  const { steps, parameters = problem.space.free, gains, onStep } = descent;
  let [at, damping] = [start, 1e-4];
  for (let step = 0; step < steps && (parameters.length > 0 || gains !== undefined); step++) {
    await onStep();
    const weights = { variance: varianceOf(problem, at), gains };
    const linear = new Linearised(problem, at, parameters, gains !== undefined);
    const cost = costOf(at, parameters, weights);
    let next: Evaluation | undefined;
    for (let tries = 0; tries < MAX_TRIES && !next; tries++) {
      const tried = problem.evaluate(linear.step(weights, damping));
      if (costOf(tried, parameters, weights) < cost) next = tried;
      damping *= next ? 1 / 5 : 10;
    }
    at = next ?? at;
    if (costOf(at, parameters, weights) > (1 - CONVERGED) * cost) break;
  }
  return at;
}

/** The best that the linear problem can do with some errors. */
export interface Remainder {
  readonly cost: number;
  readonly errors: Float64Array;
}

/** A problem near one model. Its unknowns are the parameters, each in its spread, and then perhaps `logGains`. */
export class Linearised {
  private readonly slopes: readonly Float64Array[];
  private readonly normal: Matrix;
  private readonly offsets: readonly number[];

  constructor(
    problem: Problem,
    private readonly at: Evaluation,
    private readonly parameters: readonly Parameter[],
    private readonly withGains: boolean,
  ) {
    this.slopes = [...problem.slopes(at, parameters), ...(withGains ? problem.gainSlopes(at) : [])];
    this.normal = normalMatrix(this.slopes, problem.rows);
    this.offsets = offsetsOf(at.model, parameters, withGains);
  }

  /** Of the slopes of `logGains`. */
  get gainEnergy(): number {
    return this.slopes.slice(this.parameters.length).reduce((total, slope) => total + dot(slope, slope), 0);
  }

  step(weights: Weights, damping: number): Model {
    const { model, errors } = this.at;
    const ridge = this.ridge(weights);
    const downhill = this.slopes.map((slope, k) => dot(slope, errors) - ridge[k] * this.offsets[k]);
    const step = solve(this.factorise(ridge, damping), downhill);
    const values = { ...model.values };
    this.parameters.forEach(({ name, spread }, k) => (values[name] += spread * step[k]));
    const logGains = this.withGains
      ? model.logGains?.map((part, k) => part + step[this.parameters.length + k])
      : model.logGains;
    return { ...model, values, logGains };
  }

  /** `logDeterminant` is what the unknowns' freedom costs in −2 ln of the marginal likelihood. */
  solver(weights: Weights): { logDeterminant: number; remainder: (errors: Float64Array) => Remainder } {
    const ridge = this.ridge(weights);
    const factor = this.factorise(ridge);
    const fromStart = new Float64Array(this.at.errors.length);
    this.slopes.forEach((slope, k) => addMultiple(fromStart, slope, this.offsets[k]));
    return {
      logDeterminant: ridge.reduce(
        (total, weight, k) => total + Math.log(factor.lowerTriangularMatrix.get(k, k) ** 2 / weight),
        0,
      ),
      remainder: (given) => {
        const errors = given.map((error, row) => error + fromStart[row]);
        const best = solve(
          factor,
          this.slopes.map((slope) => dot(slope, errors)),
        );
        this.slopes.forEach((slope, k) => addMultiple(errors, slope, -best[k]));
        return { errors, cost: best.reduce((total, x, k) => total + ridge[k] * x * x, dot(errors, errors)) };
      },
    };
  }

  /** Of the unknowns, given the readings. Without any it would be the identity. */
  covariance(weights: Weights): Matrix {
    return this.factorise(this.ridge(weights)).solve(Matrix.eye(this.slopes.length)).mul(weights.variance);
  }

  /** Never so small that rounding could leave the matrix singular, even for readings without noise. */
  private ridge({ variance, gains = 0 }: Weights): number[] {
    const least = (k: number): number => 1e-11 * this.normal.get(k, k) + Number.MIN_VALUE;
    return this.slopes.map((_, k) => Math.max(least(k), k < this.parameters.length ? variance : gains));
  }

  private factorise(ridge: readonly number[], damping = 0): CholeskyDecomposition {
    const matrix = this.normal.clone();
    ridge.forEach((weight, k) => matrix.set(k, k, (1 + damping) * matrix.get(k, k) + weight));
    return new CholeskyDecomposition(matrix);
  }
}

function offsetsOf(
  { values, logGains = new Float64Array() }: Model,
  parameters: readonly Parameter[],
  withGains: boolean,
): number[] {
  return [
    ...parameters.map(({ name, start, spread }) => (values[name] - start) / spread),
    ...(withGains ? logGains : []),
  ];
}

function solve(factor: CholeskyDecomposition, right: number[]): number[] {
  return right.length > 0 ? factor.solve(Matrix.columnVector(right)).to1DArray() : [];
}

/** JᵀJ. With its rows paired as complex numbers, that is the real part of a product that has a fast kernel. */
function normalMatrix(slopes: readonly Float64Array[], rows: number): Matrix {
  const [size, pairs] = [slopes.length, Math.ceil(rows / 2)];
  const paired = complexArray([size, pairs]);
  slopes.forEach((slope, k) => paired.data.set(slope, 2 * pairs * k));
  return Matrix.from1DArray(size, size, size > 0 ? gram(paired).data.filter((_, at) => at % 2 === 0) : []);
}
