import { reshape } from '../../../core/arrays.js';
import { energy, scale } from '../../../core/elementwise.js';
import type { TruthSource } from '../../../drivers/roles/scene.js';
import { issacTheory } from '../../../estimators/issac/theory.js';
import { errorScores, snrScores } from '../../metrics/channel.js';
import type { Fields } from '../../metrics/metric.js';
import { sentPowerMw, tagged } from '../captures.js';
import { boundScores } from '../directions/bound.js';
import { narrowbandTruth, type NarrowbandTruth } from '../narrowband-truth.js';
import type { Capture, Theory } from '../procedure.js';
import { TAGS } from './datasets.js';
import type { IssacSetup } from './setup.js';

/** The SNRs are transmit power over the noise at one element, as in the paper. */
type IssacTruth = NarrowbandTruth & { readonly dataSnr: number; readonly pilotSnr: number };

/** The channel as the pilots begin, which is the same moment in every branch. */
export async function issacTruth(
  scene: TruthSource,
  captures: readonly Capture[],
  setup: IssacSetup,
): Promise<IssacTruth> {
  const [pilots] = tagged(captures, TAGS.pilots(setup.steerBy[0].label));
  const truth = await narrowbandTruth(scene, setup.transmitter.device, setup.receiver, pilots, setup.geometry);
  const [dataSnr, pilotSnr] = [captures[0], pilots].map(
    (capture) => sentPowerMw(capture, setup.transmitter) / truth.noisePower,
  );
  return { ...truth, dataSnr, pilotSnr };
}

/** The paper's closed forms on this run's channel. They assume ideal hardware, and known angles for `issac`. */
export function theoryOfRun(
  truth: Fields,
  { geometry, carrierHz, snapshots, pilotLength, baselinePilotLength }: IssacSetup,
): Theory {
  const { channel, anglesDeg, directions, dataSnr, pilotSnr } = truth as IssacTruth;
  const [elements] = channel.shape;
  const crb = boundScores(geometry, snapshots, () => {
    return { anglesDeg, directions, carrierHz, amplitudes: reshape(scale(channel, Math.sqrt(dataSnr)), [elements, 1]) };
  });
  const power = energy(channel);
  const link = { elements, paths: anglesDeg.length, pilotSnr, dataSnr, channelPower: power / elements };
  const { mse, snr, snrGapLimit, lsPilotLength } = issacTheory({ ...link, pilotLength });
  const issac = {
    ...errorScores(mse.issac, power),
    ...snrScores(snr.issac, snr.bound),
    lsPilotLength: lsPilotLength === null ? undefined : { value: lsPilotLength },
  };
  const bound = { snrDb: snrScores(snr.bound, snr.bound).snrDb };
  // It aims a beam at each path, which an array cannot do for more paths than it has elements.
  const applies = link.paths <= elements;
  if (baselinePilotLength === 0) return { ...(applies && { issac }), bound, crb };

  const baseline = issacTheory({ ...link, pilotLength: baselinePilotLength });
  return {
    ls: { ...errorScores(baseline.mse.ls, power), ...snrScores(baseline.snr.ls, snr.bound) },
    ...(applies && { issac: { ...issac, snrGap: { value: snr.issac - baseline.snr.ls } } }),
    bound,
    crb,
    ...(applies && { limit: { snrGap: { value: snrGapLimit } } }),
  };
}
