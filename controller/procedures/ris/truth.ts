/** What the twin knows of a run, in the estimators' own units and from their time 0. */
import { range, realArray, slices } from '../../../core/arrays.js';
import { times } from '../../../core/complex.js';
import { energy, hadamard } from '../../../core/elementwise.js';
import { unitVector } from '../../../core/antennas/geometry.js';
import { dbToAmplitude, phasor } from '../../../core/portable-math.js';
import type { Path, SceneTruth, SurfaceTruth, TruthSource } from '../../../drivers/roles/scene.js';
import { cramerRaoBound, type RisDeviations } from '../../../estimators/ris/bound.js';
import { DEGREES_PER_RADIAN, type Paths } from '../../../estimators/ris/paths.js';
import { describeTraining } from '../../../estimators/ris/training.js';
import type { Fields } from '../../metrics/metric.js';
import { boundScores } from '../../metrics/ris-paths.js';
import { stateAt, tagged } from '../captures.js';
import type { Capture, Theory } from '../procedure.js';
import { patternLossDb } from '../surface/loss.js';
import { appliedStates, windowTimeS } from './reading.js';
import type { RisSetup } from './setup.js';
import { TAGS } from './trainer.js';

/** Beyond this a scene is diffuse, and a bound on each of its paths means nothing. */
const MAX_BOUNDED_PATHS = 64;

/** Across the flat band. They average the power truly for delays that spread over up to 20 samples. */
const FREQUENCIES = 16;

type RisTruth = Required<Paths> & {
  readonly bound: readonly Partial<RisDeviations>[];
  readonly lossesDb: Readonly<Record<string, number>>;
};

export async function risTruth(scene: TruthSource, captures: readonly Capture[], setup: RisSetup): Promise<RisTruth> {
  const { transmitters, receiver, surface, carrierHz } = setup;
  const training = tagged(captures, TAGS.training);
  const originS = windowTimeS(training[0], setup);
  const users: Required<Paths>[] = [];
  let noisePower = 0;
  for (const [user, transmitter] of transmitters.entries()) {
    const link = { from: transmitter.device, to: receiver.device, via: surface.device };
    const truth = await scene.truth({ ...link, carrierHz, timesS: [originS], offsetsHz: [0] });
    const amplitude = dbToAmplitude(stateAt(training[0], transmitter).powerDbm);
    users.push(pathsOf(truth, { user, amplitude, originS }, setup));
    noisePower = truth.noisePower;
  }
  const paths = { paths: users.flatMap((user) => user.paths), directPaths: users.flatMap((user) => user.directPaths) };
  return {
    ...paths,
    bound: boundOf(paths, noisePower, training, setup),
    lossesDb: await lossesDb(scene, captures, setup),
  };
}

export function risTheory(truth: Fields): Theory {
  return { crb: boundScores((truth as RisTruth).bound) };
}

function pathsOf(
  { paths: direct, via }: SceneTruth,
  { user, amplitude, originS }: { user: number; amplitude: number; originS: number },
  setup: RisSetup,
): Required<Paths> {
  const common = ({ gain, delayS, dopplerHz }: Path, factor: number, onwardS: number) => ({
    user,
    delaySamples: (delayS + onwardS) * setup.model.sampleRateHz,
    dopplerHz,
    gain: times(gain, phasor(dopplerHz * originS, amplitude * factor)),
  });
  const directPaths = direct.map((path) => ({
    ...common(path, 1, 0),
    angleDeg: DEGREES_PER_RADIAN * Math.asin(unitVector(path.arrival)[0]),
  }));
  if (!via?.onwardPaths.length) return { paths: [], directPaths };
  const [factor, onwardS] = [unsurveyedGain(via, setup), via.onwardPaths[0].delayS];
  return { paths: via.paths.map((path) => ({ ...common(path, factor, onwardS), ...path.arrival })), directPaths };
}

/** The losses after the wave reaches the surface that `risToBs` and the state table leave out. Estimated gains hold them. */
function unsurveyedGain({ incident, cascade, reflections }: SurfaceTruth, { risToBs, stateTable }: RisSetup): number {
  const surveyed = slices(risToBs).reduce((sum, antenna) => sum + energy(hadamard(antenna, incident)), 0);
  const efficiency = energy(reflections) / (reflections.shape[0] * energy(stateTable));
  return surveyed > 0 ? Math.sqrt((efficiency * energy(cascade)) / surveyed) : 0;
}

/** For the states and times of this very run. Tracking leaves only the angles to be compared. */
function boundOf(
  all: Required<Paths>,
  noisePower: number,
  captures: readonly Capture[],
  setup: RisSetup,
): RisTruth['bound'] {
  const { model, risToBs, tracking, directLink } = setup;
  if (all.paths.length + all.directPaths.length > MAX_BOUNDED_PATHS) return [];
  const starts = Float64Array.from(captures, ({ timeS }) => Math.round(timeS * model.sampleRateHz));
  const arrays = {
    risStates: appliedStates(captures, setup),
    risToBs,
    symbolStartsSamples: realArray([starts.length], starts),
  };
  const training = describeTraining(arrays, model.windowSamples, model);
  const fitted = directLink === 'none' ? { paths: all.paths } : all;
  const { paths } = cramerRaoBound(training, fitted, noisePower / (tracking?.trackingSymbols ?? 1));
  return tracking ? paths.map(({ azimuthDeg, elevationDeg }) => ({ azimuthDeg, elevationDeg })) : paths;
}

/** By the label of each `steerBy`, at the moment at which its pattern was measured. */
async function lossesDb(
  scene: TruthSource,
  captures: readonly Capture[],
  setup: RisSetup,
): Promise<Record<string, number>> {
  const { transmitters, user, surface, carrierHz, model } = setup;
  const bandHz = (1 - model.rollOff) * model.sampleRateHz;
  const offsetsHz = range(FREQUENCIES).map((i) => ((i + 0.5) / FREQUENCIES - 0.5) * bandHz);
  const losses: Record<string, number> = {};
  for (const { label } of setup.steerBy) {
    const [capture] = tagged(captures, TAGS.steered(label));
    const link = { from: transmitters[user].device, carrierHz, timesS: [windowTimeS(capture, setup)], offsetsHz };
    losses[label] = await patternLossDb(scene, link, surface, capture);
  }
  return losses;
}
