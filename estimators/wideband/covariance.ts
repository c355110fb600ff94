/**
 * The channel covariance of a line array on every subcarrier, from training that sends from a few elements in turn.
 * González-Coma et al., "FDD Channel Estimation via Covariance Identification in Wideband Massive MIMO Systems"; this
 * folder cites its sections and equations. Assumes uncorrelated paths that keep their angles, delays and powers while
 * their gains change from block to block. Its response is exp(−j…), so its angles are the negatives of these.
 */
import { realArray, stack, type ComplexMatrix, type RealArray } from '../../core/arrays.js';
import { phaseSteps, waveLags } from '../../core/antennas/plane-waves.js';
import { defineEstimator } from '../estimator.js';
import { checkIdentifiable, identifyPaths } from './identify.js';
import { readAngles } from './known-paths.js';
import { fitPowers, type Paths } from './powers.js';
import {
  covarianceMethod,
  gainFitSetting,
  identificationSettings,
  soundingSettings,
  symmetrySetting,
} from './settings.js';
import { readSounding, soundingInputs, squintedSpacings, type Band } from './sounding.js';

type Line = Band & { readonly elements: number };

export interface CovarianceResult {
  readonly pathCount: number;
  readonly anglesDeg: readonly number[];
  /** subcarriers × paths */
  readonly powers: RealArray;
  /** subcarriers × elements */
  readonly lags: ComplexMatrix;
}

export const covariance = defineEstimator({
  inputs: soundingInputs,
  settings: soundingSettings.extend({
    method: covarianceMethod.describe('How the paths are found; ss is MUSIC after spatial smoothing'),
    ...identificationSettings.shape,
  }),
  check: (lengths, settings) => checkIdentifiable(lengths, settings.method, settings),
  estimate({ samples, marks }, settings, warn) {
    const paths = identifyPaths(readSounding(samples, marks, settings), settings.method, settings, warn);
    return { method: settings.method, ...resultOf(paths, settings) };
  },
});

/** The baseline of the paper's figures: only the powers are fitted. */
export const covarianceGenie = defineEstimator({
  inputs: {
    ...soundingInputs,
    anglesDeg: { summary: 'the true angle of each path', axes: ['paths'], real: true, oracle: true },
  },
  settings: soundingSettings.extend({
    gainFit: gainFitSetting.default('ls').describe('How powers are fitted'),
    symmetry: symmetrySetting.default(false),
  }),
  estimate({ samples, marks, anglesDeg }, settings) {
    const ascending = readAngles(anglesDeg).sort((a, b) => a - b);
    return resultOf(fitPowers(readSounding(samples, marks, settings), ascending, settings), settings);
  },
});

/** The first column of the covariance on each subcarrier (eq 8), for estimated paths or true ones. */
export function lagsOfPaths({ anglesDeg, powers, grids }: Paths, line: Line): ComplexMatrix {
  if (grids) return stack(powers.map((values, bin) => grids[bin].lags(values)));
  const spacings = squintedSpacings(line, powers.length);
  return stack(powers.map((values, bin) => waveLags(line.elements, phaseSteps(spacings[bin], anglesDeg), values)));
}

function resultOf(paths: Paths, line: Line): CovarianceResult {
  const { anglesDeg } = paths;
  const powers = realArray([paths.powers.length, anglesDeg.length]);
  paths.powers.forEach((values, bin) => powers.data.set(values, bin * anglesDeg.length));
  return { pathCount: anglesDeg.length, anglesDeg, powers, lags: lagsOfPaths(paths, line) };
}
