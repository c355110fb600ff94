/** What a RIS estimate says of patterns that it never saw. */
import { reshape, slice, slices, stack, type ComplexArray, type ComplexCube } from '../../../core/arrays.js';
import { times } from '../../../core/complex.js';
import { addScaled, scale } from '../../../core/elementwise.js';
import { multiply } from '../../../core/linalg/matrix.js';
import type { CascadedLsResult } from '../../../estimators/ris/cascaded-ls.js';
import { spectrumOf, type Tap } from '../../../estimators/ris/channel.js';
import { toComponents, type Paths } from '../../../estimators/ris/paths.js';
import { chirpPhase } from '../../../estimators/ris/pilot.js';
import { describeTraining } from '../../../estimators/ris/training.js';
import type { HeldOut } from '../../metrics/held-out.js';
import type { RisFrame } from '../../metrics/ris-paths.js';

export interface HeldOutPatterns {
  /** symbols × rows × columns */
  readonly risStates: ComplexCube;
  readonly risToBs: ComplexCube;
  /** From the training's time 0. */
  readonly timesSamples: readonly number[];
  /** What was heard of the user, in each symbol at each antenna. */
  readonly taps: readonly Tap[];
}

export function heldOutOfPatterns(patterns: HeldOutPatterns, frame: RisFrame): HeldOut {
  return (fields, call) => {
    if (!('paths' in fields || 'cascadedChannel' in fields)) return undefined;
    if (patterns.taps.length === 0) {
      throw new RangeError('The pilot is lost in the noise under the held-out patterns. Raise settings.levelDb.');
    }
    const result = fields as unknown as CascadedLsResult | Required<Paths>;
    const band = { ...frame.model, subcarriers: call?.settings.subcarriers as number[] };
    const channels = patterns.timesSamples.length * frame.shape[0];
    const predicted =
      'paths' in result
        ? spectrumOf(tapsOfPaths(result, patterns, frame), channels, band)
        : byCascade(result, patterns);
    return { predicted, heard: spectrumOf(patterns.taps, channels, band) };
  };
}

/** As they would be heard: within one symbol, a Doppler shift passes for a delay. */
function tapsOfPaths(
  { paths, directPaths }: Required<Paths>,
  heldOut: HeldOutPatterns,
  { model, user }: RisFrame,
): Tap[] {
  const training = { ...describeTraining(heldOut, model.zcLength, model), times: heldOut.timesSamples };
  const isOwn = (path: { user: number }): boolean => path.user === user;
  const components = toComponents(training, { paths: paths.filter(isOwn), directPaths: directPaths.filter(isOwn) });
  return components.map(({ point, gain, space }) => {
    const lag = -point.tone * model.zcLength;
    const response = scale(slice(space, 0), times(gain, chirpPhase(lag, model.zcLength, -1)));
    return { delaySamples: lag - model.userShiftsSamples[user], response };
  });
}

/** symbols × antennas × subcarriers */
function byCascade({ cascadedChannel, directChannel }: CascadedLsResult, { risStates }: HeldOutPatterns): ComplexArray {
  const [antennas, rows, columns, subcarriers] = cascadedChannel.shape;
  const byAntenna = slices(reshape(cascadedChannel, [antennas, rows * columns, subcarriers]));
  const symbols = slices(risStates).map((state) => {
    const heard = stack(byAntenna.map((cascade) => multiply(reshape(state, [1, rows * columns]), cascade)));
    if (directChannel) addScaled(heard, directChannel, 1);
    return heard;
  });
  return stack(symbols);
}
