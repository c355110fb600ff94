/** What an estimate predicts at the antennas under patterns that it never saw. */
import { reshape, slice, slices, stack, type ComplexArray, type ComplexCube } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { addScaled, scale } from '../../core/elementwise.js';
import { multiply } from '../../core/linalg/matrix.js';
import type { CascadedLsResult } from './cascaded-ls.js';
import type { Tap } from './channel.js';
import { toComponents, type Paths } from './paths.js';
import { chirpPhase } from './pilot.js';
import type { ModelSettings } from './settings.js';
import { describeTraining } from './training.js';

export interface Patterns {
  /** symbols × rows × columns */
  readonly risStates: ComplexCube;
  readonly risToBs: ComplexCube;
  /** From the training's time 0. */
  readonly timesSamples: readonly number[];
}

/** As they would be heard: within one symbol, a Doppler shift passes for a delay. */
export function tapsOfPaths(
  { paths, directPaths }: Required<Paths>,
  patterns: Patterns,
  model: ModelSettings,
  user: number,
): Tap[] {
  const training = { ...describeTraining(patterns, model.zcLength, model), times: patterns.timesSamples };
  const isOwn = (path: { user: number }): boolean => path.user === user;
  const components = toComponents(training, { paths: paths.filter(isOwn), directPaths: directPaths.filter(isOwn) });
  return components.map(({ point, gain, space }) => {
    const lag = -point.tone * model.zcLength;
    const response = scale(slice(space, 0), times(gain, chirpPhase(lag, model.zcLength, -1)));
    return { delaySamples: lag - model.userShiftsSamples[user], response };
  });
}

/** symbols × antennas × subcarriers */
export function heardByCascade(
  { cascadedChannel, directChannel }: CascadedLsResult,
  { risStates }: Patterns,
): ComplexArray {
  const [antennas, rows, columns, subcarriers] = cascadedChannel.shape;
  const byAntenna = slices(reshape(cascadedChannel, [antennas, rows * columns, subcarriers]));
  const symbols = slices(risStates).map((state) => {
    const heard = stack(byAntenna.map((cascade) => multiply(reshape(state, [1, rows * columns]), cascade)));
    if (directChannel) addScaled(heard, directChannel, 1);
    return heard;
  });
  return stack(symbols);
}
