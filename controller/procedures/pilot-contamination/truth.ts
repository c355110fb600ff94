import { realArray, reshape, stack, type ComplexMatrix, type RealArray } from '../../../core/arrays.js';
import { transpose } from '../../../core/linalg/matrix.js';
import { Random } from '../../../core/signal/random.js';
import { mean } from '../../../core/statistics.js';
import { badSetting } from '../../../core/validation.js';
import type { SceneTruth, TruthSource } from '../../../drivers/roles/scene.js';
import { contaminationErrors, type UserPowers } from '../../../estimators/pilot-contamination/closed-forms.js';
import type { Fields } from '../../metrics/metric.js';
import { carrierOf, sentPowerMw } from '../captures.js';
import type { Capture, OracleDataset, Theory } from '../procedure.js';
import { soundingStarts } from '../sounding.js';
import { TAGS, type ContaminationSetup } from './setup.js';

/** All but `channels` need a scene that knows its links' mean powers. */
type ContaminationTruth = {
  /** elements × users */
  readonly channels: ComplexMatrix;
  readonly ownPowers?: readonly number[];
  /** The oracle input of `pilot-mmse`. Its one row is the sum over the other cells. */
  readonly crossPower?: RealArray;
  /** The closed forms, by estimator, as a mean over the users. */
  readonly expectedMse?: Readonly<Record<string, number>>;
  readonly expectedDistance?: number;
};

export async function contaminationTruth(
  scene: TruthSource,
  captures: readonly Capture[],
  setup: ContaminationSetup,
): Promise<ContaminationTruth> {
  const { home, others, receiver, beamformer, pilotLength } = setup;
  const [start] = soundingStarts(captures, TAGS.pilots, setup);
  const link = { to: (beamformer ?? receiver).device, carrierHz: carrierOf(start), offsetsHz: [0], withoutPaths: true };

  const own: SceneTruth[] = [];
  for (const user of home) own.push(await scene.truth({ ...link, from: user.device, timesS: [start.timeS] }));
  const channels = transpose(stack(own.map(({ channel }) => reshape(channel, [channel.shape[2]]))));

  const users: UserPowers[] = [];
  for (const [k, { statistics, noisePower }] of own.entries()) {
    if (!statistics) return { channels };
    const ownMw = sentPowerMw(start, home[k]);
    let crossPower = 0;
    for (const interferer of others.flatMap((cell) => cell.at(k) ?? [])) {
      const truth = await scene.truth({ ...link, from: interferer.device, timesS: [] });
      crossPower += ((truth.statistics?.power ?? 0) * sentPowerMw(start, interferer)) / ownMw;
    }
    const despreadNoisePower = noisePower / (ownMw * pilotLength);
    users.push({ ownPower: statistics.power, crossPower, despreadNoisePower });
  }
  return { channels, ...expectationsOf(users, channels.shape[0]) };
}

function expectationsOf(users: readonly UserPowers[], elements: number): Omit<ContaminationTruth, 'channels'> {
  const errors = users.map((powers) => contaminationErrors(powers, elements));
  const hasBlind = elements > 1;
  return {
    ownPowers: users.map(({ ownPower }) => ownPower),
    crossPower: realArray(
      [1, users.length],
      Float64Array.from(users, (user) => user.crossPower),
    ),
    expectedMse: {
      'pilot-ls': mean(errors.map(({ mse }) => mse.ls)),
      'pilot-mmse': mean(errors.map(({ mse }) => mse.mmse)),
      ...(hasBlind && { 'pilot-blind': mean(errors.map(({ mse }) => mse.blind)) }),
    },
    expectedDistance: hasBlind ? mean(errors.map(({ blindToMmse }) => blindToMmse)) : undefined,
  };
}

/** `known` has each user's true power, and `rough-V` has it with the error of the paper's Fig. 6. */
export function knownPowers({ ownPowerVariances }: ContaminationSetup): Record<string, OracleDataset> {
  const rough = ownPowerVariances.map((variance) => [`rough-${variance}`, withOwnPowers(variance)] as const);
  return { known: withOwnPowers(0), ...Object.fromEntries(rough) };
}

function withOwnPowers(variance: number): OracleDataset {
  return {
    inputs: ['ownPower'],
    reveal(measured, truth) {
      const { ownPowers, channels } = truth as ContaminationTruth;
      if (!ownPowers) {
        const cure = 'Use the scene multi-cell, or give the estimators the dataset "measured".';
        throw badSetting(['scene', 'kind'], "does not know the users' mean powers.", cure);
      }
      // Keyed by the channel, so that scoring a run again gives it the same errors. A power cannot be negative.
      const random = new Random(['own power', channels.data[0]]);
      const told = Float64Array.from(ownPowers, (power) => power * Math.abs(1 + Math.sqrt(variance) * random.normal()));
      return { ...measured, inputs: { ...measured.inputs, ownPower: realArray([told.length], told) } };
    },
  };
}

/** Eqs 7, 9, 14 and 16 on this run's powers. They assume ideal hardware, uncorrelated fading and true own powers. */
export function contaminationTheory(truth: Fields): Theory {
  const { expectedMse = {}, expectedDistance } = truth as ContaminationTruth;
  const distanceToMmse = expectedDistance === undefined ? undefined : { value: expectedDistance };
  return Object.fromEntries(
    Object.entries(expectedMse).map(([name, value]) => [
      name,
      { mse: { value }, distanceToMmse: name === 'pilot-blind' ? distanceToMmse : undefined },
    ]),
  );
}
