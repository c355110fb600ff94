/**
 * The cascaded channel by least squares: in each antenna and tap, y[k] = Σₑ state[k, e] · c[e] + d.
 * The usual baseline. It needs no geometry, but a symbol for each element, and a channel that holds still meanwhile.
 */
import { z } from 'zod';
import { complexArray, range, reshape, tabulate, valueAt } from '../../core/arrays.js';
import type { ComplexArray, ComplexCube, ComplexMatrix } from '../../core/arrays.js';
import { cholesky, invertCholesky } from '../../core/linalg/cholesky.js';
import { adjoint, gram, joinColumns, multiply, submatrix, transpose } from '../../core/linalg/matrix.js';
import { bytesOf } from '../../core/samples.js';
import { defineEstimator } from '../estimator.js';
import { badInput } from '../inputs.js';
import { cascadeOfTaps } from './cascade.js';
import { spectrumOf, type Tap } from './channel.js';
import { allowedStates, bestConfiguration, type Configuration } from './configuration.js';
import { hadamardSolver, type Solve } from './hadamard.js';
import { checkReport, lagRange, splitLag } from './pilot.js';
import { pilotSettings, recordingInputs, reportSettings } from './settings.js';
import { fitTaps } from './taps.js';

/** An unknown whose column has less than this share of its energy outside the others' span is not determined. */
const DEPENDENT = 1e-9;

export interface CascadedLsResult extends Partial<Configuration> {
  /** From the user through each element to each antenna: antennas × rows × columns × subcarriers */
  readonly cascadedChannel: ComplexArray<readonly [number, number, number, number]>;
  /** antennas × subcarriers */
  readonly directChannel?: ComplexMatrix;
  readonly tapDelaysSamples: readonly number[];
  readonly noisePower: number;
}

interface Solver {
  readonly hasDirect: boolean;
  readonly solve: Solve;
}

export const cascadedLs = defineEstimator({
  inputs: recordingInputs,
  settings: pilotSettings.extend({
    directTerm: z.boolean().default(true).describe('Also fit a term that no state changes: the direct link'),
    maxTaps: z.int().min(1).max(64).default(16).describe('Most delays fitted, over all users'),
    ...reportSettings.shape,
  }),
  check({ symbols, offSymbols = 0, samples, rows, columns }, settings) {
    if (!symbols || !samples || !rows || !columns) return;
    checkReport(settings);
    lagRange(settings, samples);
    if (symbols - offSymbols < rows * columns) throw tooFewStates(symbols - offSymbols, rows * columns);
  },
  estimate({ samples, risStates, stateTable }, settings, warn): CascadedLsResult {
    checkReport(settings);
    const states = allowedStates(stateTable, settings.phaseBits);
    const [symbols, antennas] = samples.shape;
    const [, rows, columns] = risStates.shape;
    const elements = rows * columns;
    const { hasDirect, solve } = keptSolverFor(risStates, settings.directTerm);
    if (settings.directTerm && !hasDirect) {
      const cure = 'Add a complementary state, or set directTerm=false where there is no direct link.';
      warn(
        'NOT_IDENTIFIABLE',
        `These states cannot separate a direct link, so it is counted into the elements. ${cure}`,
      );
    }
    const fit = fitTaps(samples, settings, settings.maxTaps);
    const taps = fit.taps
      .map(({ lagSamples, amplitudes }) => ({ ...splitLag(lagSamples, settings.userShiftsSamples), amplitudes }))
      .filter(({ user }) => user === settings.user)
      .sort((a, b) => a.delaySamples - b.delaySamples);
    const heard = taps.map(({ amplitudes }) => reshape(amplitudes, [symbols, antennas]));
    const solved = taps.length > 0 ? transpose(solve(joinColumns(heard))) : complexArray([0, 0]);
    const part = (first: number, count: number): Tap[] =>
      taps.map(({ delaySamples }, i) => ({
        delaySamples,
        response: submatrix(solved, i * antennas, first, antennas, count),
      }));
    const [reflected, direct] = [part(0, elements), hasDirect ? part(elements, 1) : []];
    const steered = settings.steerWithDirect ? direct : [];
    if (taps.length === 0) warn('NO_PATH', `No signal of user ${settings.user} stands above the noise.`);
    const spectrum = spectrumOf(reflected, antennas * elements, settings);
    return {
      cascadedChannel: reshape(spectrum, [antennas, rows, columns, settings.subcarriers.length]),
      ...(hasDirect && { directChannel: spectrumOf(direct, antennas, settings) }),
      tapDelaysSamples: taps.map(({ delaySamples }) => delaySamples),
      noisePower: fit.noisePower,
      ...(taps.length > 0 &&
        bestConfiguration(cascadeOfTaps(reflected, steered, [antennas, rows, columns], settings.rollOff), states)),
    };
  },
});

let kept: { readonly key: string; readonly states: Buffer; readonly solver: Solver } | undefined;

/** A campaign trains with the same states in every run, and factoring them is most of the work. */
function keptSolverFor(risStates: ComplexCube, wantsDirect: boolean): Solver {
  const [key, states] = [[risStates.shape, wantsDirect].join(), bytesOf(risStates.data)];
  if (kept?.key !== key || !kept.states.equals(states)) {
    kept = { key, states: Buffer.from(states), solver: solverFor(risStates, wantsDirect) };
  }
  return kept.solver;
}

function solverFor(risStates: ComplexCube, wantsDirect: boolean): Solver {
  const [symbols, rows, columns] = risStates.shape;
  const states = reshape(risStates, [symbols, rows * columns]);
  const ones = tabulate([symbols, 1], () => ({ re: 1, im: 0 }));
  const withDirect = wantsDirect ? (hadamardSolver(states) ?? normalEquations(joinColumns([states, ones]))) : undefined;
  const solve = withDirect ?? normalEquations(states);
  if (!solve) throw tooFewStates(symbols, rows * columns);
  return { hasDirect: withDirect !== undefined, solve };
}

/** Training states are well conditioned, and for a large surface this is several times quicker than QR. */
function normalEquations(design: ComplexMatrix): Solve | undefined {
  const [symbols, unknowns] = design.shape;
  if (symbols < unknowns) return undefined;
  const backward = adjoint(design);
  const normal = gram(backward);
  const factor = cholesky(normal);
  const diagonal = (matrix: ComplexMatrix, i: number): number => valueAt(matrix, i * (unknowns + 1)).re;
  if (!factor || range(unknowns).some((i) => diagonal(factor, i) ** 2 < DEPENDENT * diagonal(normal, i))) {
    return undefined;
  }
  return productWith(invertCholesky(factor), backward);
}

/** Apart from `normalEquations`, so that a kept solver holds on to these two matrices alone. */
function productWith(inverse: ComplexMatrix, backward: ComplexMatrix): Solve {
  return (heard) => multiply(inverse, multiply(backward, heard));
}

function tooFewStates(symbols: number, elements: number): Error {
  const problem = `has ${symbols} states, which do not determine ${elements} elements.`;
  return badInput('risStates', problem, 'Least squares needs an independent state for each; zc-sage needs far fewer.');
}
