import {
  range,
  realArray,
  reshape,
  type ComplexCube,
  type ComplexMatrix,
  type RealArray,
} from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { signedBin } from '../../../core/signal/fft.js';
import { coneAngleDeg } from '../../../core/antennas/geometry.js';
import { asNumericArray } from '../../../core/json.js';
import { spectrumOfTaps } from '../../../core/signal/pulse-spectrum.js';
import { badSetting } from '../../../core/validation.js';
import type { TruthSource } from '../../../drivers/roles/scene.js';
import { lagsOfPaths } from '../../../estimators/wideband/covariance.js';
import { carrierOf, sampleRateOf, spacingAt } from '../captures.js';
import type { Capture, OracleDataset } from '../procedure.js';
import { byBlock } from './blocks.js';
import type { RulerTrainingSetup } from './setup.js';

type RulerTrainingTruth = {
  /** Ascending. */
  readonly anglesDeg: readonly number[];
  /** scored blocks × subcarriers × elements */
  readonly channel: ComplexCube;
  /** subcarriers × paths. Like `lags`, only from a scene that knows its paths' mean powers. */
  readonly powers?: RealArray;
  /** subcarriers × elements */
  readonly lags?: ComplexMatrix;
};

export async function rulerTrainingTruth(
  scene: TruthSource,
  captures: readonly Capture[],
  setup: RulerTrainingSetup,
): Promise<RulerTrainingTruth> {
  const { transmitter, receiver, geometry, subcarriers, scoredBlocks } = setup;
  const { elements } = geometry;
  const [carrierHz, sampleRateHz] = [carrierOf(captures[0]), sampleRateOf(captures[0])];
  const frequencies = range(subcarriers).map((bin) => signedBin(bin, subcarriers) / subcarriers);
  const truth = await scene.truth({
    from: transmitter.device,
    to: receiver.device,
    carrierHz,
    timesS: byBlock(captures, setup)
      .slice(-scoredBlocks)
      .map(([first]) => first.timeS),
    offsetsHz: frequencies.map((frequency) => frequency * sampleRateHz),
  });
  const channel = reshape(truth.channel, [scoredBlocks, subcarriers, elements]);
  const departuresDeg = truth.paths.map(({ departure }) => coneAngleDeg(departure));
  const order = range(departuresDeg.length).sort((a, b) => departuresDeg[a] - departuresDeg[b]);
  const anglesDeg = order.map((path) => departuresDeg[path]);
  const profile = truth.statistics?.profile;
  if (!profile) return { anglesDeg, channel };

  const powers = frequencies.map((frequency) =>
    Float64Array.from(order, (path) => powerOf(spectrumOfTaps(profile.taps[path], frequency))),
  );
  const band = { spacing: spacingAt(captures[0], geometry), carrierHz, bandwidthHz: profile.squint ? sampleRateHz : 0 };
  return {
    anglesDeg,
    channel,
    powers: realArray([subcarriers, order.length], Float64Array.from(powers.flatMap((row) => [...row]))),
    lags: lagsOfPaths({ anglesDeg, powers }, { ...band, elements }),
  };
}

/** The training, with the paths' true angles and mean powers. */
export const knownPaths: OracleDataset = {
  inputs: ['anglesDeg', 'powers'],
  reveal(measured, truth) {
    const { anglesDeg } = truth as RulerTrainingTruth;
    const powers = asNumericArray(truth.powers); // the log returns it as nested lists
    if (!powers) {
      const cure = 'Use the scene ofdm, or remove "data: known" from the estimators.';
      throw badSetting(['scene', 'kind'], "does not know the paths' mean powers.", cure);
    }
    const angles = realArray([anglesDeg.length], Float64Array.from(anglesDeg));
    return { ...measured, inputs: { ...measured.inputs, anglesDeg: angles, powers } };
  },
};
