/** Warnings about what the set-up cannot identify, and about fits that should not be trusted. */
import { reshape } from '../../core/arrays.js';
import type { Warn } from '../../core/errors.js';
import { singularValues } from '../../core/linalg/hermitian-eigen.js';
import type { DirectDeviations, RisDeviations } from './bound.js';
import type { CheckedFit } from './leftover.js';
import { effectiveRank, measurementsNeeded, symbolsNeeded } from './training-length.js';
import { isSignificant } from './multipath.js';
import { contributions, type Recording } from './refine.js';
import { spacingsOf, type ZcSageSettings } from './settings.js';
import { dopplerPeriod } from './symbol-times.js';
import { timesOf, type Training, type TrainingArrays } from './training.js';

/** The planned number of measurements has a margin. Searches begin to fail below this share of it. */
const MEASUREMENTS_MARGIN = 0.85;

export function warnOfSetUp(training: Training, { directPaths, maxDopplerHz }: ZcSageSettings, warn: Warn): void {
  const { settings } = training;
  const [, antennas, rows, columns] = training.weights.shape;
  const [along, between] = spacingsOf(settings);
  const hasDirect = directPaths !== 0;
  if (rows === 1) warn('NOT_IDENTIFIABLE', 'A surface of one row shows no elevation. It is reported as 0.');
  if (columns === 1) warn('NOT_IDENTIFIABLE', 'A surface of one column shows no azimuth. It is reported as 0.');
  if (hasDirect && antennas === 1) {
    warn('NOT_IDENTIFIABLE', "One antenna shows no direct path's angle. It is reported as 0.");
  }
  const aliases = 'is above half a wavelength, so angles have aliases. The one nearest broadside is reported.';
  if ((columns > 1 && along > 0.5) || (rows > 1 && between > 0.5)) warn('ANGLE_ALIASED', `spacing ${aliases}`);
  if (hasDirect && antennas > 1 && settings.bsSpacing > 0.5) warn('ANGLE_ALIASED', `bsSpacing ${aliases}`);
  const limitHz = (settings.sampleRateHz * dopplerPeriod(timesOf(training, 'ris'))) / 2;
  if (maxDopplerHz !== undefined && maxDopplerHz > Math.ceil(limitHz)) {
    const problem = `Evenly timed symbols show Doppler shifts only up to ${limitHz.toPrecision(5)} Hz, not maxDopplerHz.`;
    warn('DOPPLER_ALIASED', `${problem} A faster path gets a wrong delay too. Uneven times lift the limit.`);
  }
}

export function warnOfFewMeasurements({ risStates, risToBs }: TrainingArrays, paths: number, warn: Warn): void {
  const [symbols, rows, columns] = risStates.shape;
  const strengths = singularValues(reshape(risStates, [symbols, rows * columns]));
  const independent = strengths.filter((value) => value > 1e-5 * strengths[0]).length;
  const rank = effectiveRank(risToBs);
  if (independent * rank >= MEASUREMENTS_MARGIN * measurementsNeeded(paths) || independent === rows * columns) return;
  warn(
    'TOO_FEW_LOOKS',
    `${independent} independent states through a risToBs of effective rank ${rank.toFixed(2)} are too few for ` +
      `${paths} path(s): false directions may fit as well as true ones. Use ${symbolsNeeded(risToBs, paths)} or more.`,
  );
}

/** @param deviations of every path; `warnOfSetUp` has covered the angles that an array's shape hides */
export function warnOfSingularity(
  { weights: { shape } }: Training,
  deviations: readonly (RisDeviations | DirectDeviations)[],
  warn: Warn,
): void {
  const [, antennas, rows, columns] = shape;
  const isHidden: Record<string, boolean> = {
    azimuthDeg: columns === 1,
    elevationDeg: rows === 1,
    angleDeg: antennas === 1,
  };
  const unknown = deviations.flatMap((std) => Object.entries(std).filter(([, value]) => value === null));
  const lost = [...new Set(unknown.map(([name]) => name))].filter((name) => !isHidden[name]);
  if (lost.length === 0) return;
  const cure = 'Record more symbols in different states, or ask for fewer paths.';
  warn('SINGULAR_FISHER', `The data does not fix ${lost.join(', ')} where std is null. ${cure}`);
}

export function warnOfFit(recording: Recording, fit: CheckedFit, settings: ZcSageSettings, warn: Warn): void {
  const { components, rss, unexplainedLag: lag } = fit;
  if (!fit.converged) warn('NOT_CONVERGED', 'The refinement ran out of steps. Try fewer paths, or more symbols.');
  const weak = contributions(recording, components).filter(
    (rise) => !isSignificant(recording, rss + rise, rss, 'mdl'),
  ).length;
  if (weak > 0) warn('PATH_IN_NOISE', `${weak} of the ${components.length} paths explain no more than noise could.`);
  const counts = { ris: 'paths', direct: 'directPaths' } as const;
  for (const route of ['ris', 'direct'] as const) {
    const found = components.filter(({ point }) => point.route === route).length;
    if (settings[counts[route]] === 'auto' && found === settings.maxPaths) {
      warn('PATH_LIMIT', `${counts[route]} stopped at maxPaths. There are more, or the model does not fit the rig.`);
    }
  }
  if (lag !== undefined) {
    const cure = 'Check paths, directPaths, maxDelaySamples, maxDopplerHz, risToBs and the symbol times.';
    warn(
      'UNEXPLAINED_SIGNAL',
      `The paths leave signal unexplained near a delay of ${Math.round(lag)} samples. ${cure}`,
    );
  }
}
