/** How well a RIS estimate predicts patterns that it never saw. It needs no truth. */
import { reshape, slice, slices, stack, type ComplexArray, type ComplexCube } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { addScaled, energy, scale, subtract } from '../../core/elementwise.js';
import { multiply } from '../../core/matrix.js';
import type { CascadedLsResult } from '../../estimators/ris/cascaded-ls.js';
import { spectrumOf, type Tap } from '../../estimators/ris/channel.js';
import { toComponents, type Paths } from '../../estimators/ris/paths.js';
import { chirpPhase } from '../../estimators/ris/pilot.js';
import { describeTraining } from '../../estimators/ris/training.js';
import { errorScores } from './channel.js';
import { defineMetric } from './metric.js';
import type { RisFrame } from './ris-paths.js';

export interface HeldOutStates {
  /** symbols × rows × columns */
  readonly risStates: ComplexCube;
  readonly risToBs: ComplexCube;
  /** From the training's time 0. */
  readonly timesSamples: readonly number[];
  /** What was heard of the user, in each symbol at each antenna. */
  readonly taps: readonly Tap[];
}

type Estimate = CascadedLsResult | (Required<Paths> & { readonly noisePower: number });

/** The held-out patterns' own noise adds the same to every estimator's figure. */
export const heldOutStatesNmse = defineMetric<Estimate, { heldOutStates: HeldOutStates; frame: RisFrame }>({
  title: 'NMSE on held-out patterns',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['noisePower'], reference: ['heldOutStates', 'frame'] },
  score({ result, call, reference: { heldOutStates, frame } }) {
    if (heldOutStates.taps.length === 0) {
      throw new RangeError('The pilot is lost in the noise under the held-out patterns. Raise settings.levelDb.');
    }
    const band = { ...frame.model, subcarriers: call?.settings.subcarriers as number[] };
    const channels = heldOutStates.timesSamples.length * frame.shape[0];
    const heard = spectrumOf(heldOutStates.taps, channels, band);
    const predicted =
      'paths' in result
        ? spectrumOf(tapsOfPaths(result, heldOutStates, frame), channels, band)
        : byCascade(result, heldOutStates);
    return errorScores(energy(subtract(predicted, heard)), energy(heard)).nmse;
  },
});

/** As they would be heard: within one symbol, a Doppler shift passes for a delay. */
function tapsOfPaths(
  { paths, directPaths }: Required<Paths>,
  heldOut: HeldOutStates,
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
function byCascade({ cascadedChannel, directChannel }: CascadedLsResult, { risStates }: HeldOutStates): ComplexArray {
  const [antennas, rows, columns, subcarriers] = cascadedChannel.shape;
  const byAntenna = slices(reshape(cascadedChannel, [antennas, rows * columns, subcarriers]));
  const symbols = slices(risStates).map((state) => {
    const heard = stack(byAntenna.map((cascade) => multiply(reshape(state, [1, rows * columns]), cascade)));
    if (directChannel) addScaled(heard, directChannel, 1);
    return heard;
  });
  return stack(symbols);
}
