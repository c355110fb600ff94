/** The closed forms of Xu et al. They take the angles as known and the paths as orthogonal. */
import { z } from 'zod';
import { dbToPower, powerToDb } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';
import { definePrediction } from '../estimator.js';

/** Powers are linear, and relative to the noise at one element. */
export interface IssacLink {
  readonly elements: number;
  readonly paths: number;
  readonly pilotLength: number;
  readonly pilotSnr: number;
  readonly dataSnr: number;
  /** ‖h‖² / elements */
  readonly channelPower: number;
}

export interface IssacTheory {
  /** E‖ĥ − h‖²: eqs. (8) and (43) */
  readonly mse: { readonly ls: number; readonly issac: number };
  /** After combining with each estimate, and with the true channel: eqs. (6), (52) and (7) */
  readonly snr: { readonly ls: number; readonly issac: number; readonly bound: number };
  /** `snr.issac − snr.ls`: eq. (56) */
  readonly snrGap: number;
  /** What the gap tends to on a large array: eq. (57) */
  readonly snrGapLimit: number;
  /** The pilots that LS needs for the same SNR: eq. (55). With one path no number is enough. */
  readonly lsPilotLength: number | null;
}

export function issacTheory({ elements, paths, pilotLength, pilotSnr, dataSnr, channelPower }: IssacLink): IssacTheory {
  const pilotEnergy = pilotLength * pilotSnr;
  const despreadSnr = pilotEnergy * channelPower;
  const bound = elements * dataSnr * channelPower;
  const snrWith = (unknowns: number): number =>
    (bound * (despreadSnr + 1 / elements)) / (despreadSnr + unknowns / elements);
  const extraPilots = (elements - paths) / (elements * pilotSnr * channelPower);
  return {
    mse: { ls: elements / pilotEnergy, issac: paths / pilotEnergy },
    snr: { ls: snrWith(elements), issac: snrWith(paths), bound },
    snrGap: snrWith(paths) - snrWith(elements),
    snrGapLimit: bound / (despreadSnr + 1),
    lsPilotLength: paths === 1 ? null : ((elements - 1) * pilotLength + extraPilots) / (paths - 1),
  };
}

const snrDb = z.number().min(-200).max(200).default(-10);

export const issacPrediction = definePrediction({
  settings: z.strictObject({
    elements: z.int().min(1).default(64).describe('Elements of the array'),
    paths: z.int().min(1).default(4).describe('Paths of the channel'),
    pilotLength: z.int().min(1).default(4).describe('Pilot symbols'),
    pilotSnrDb: snrDb.describe('Pilot power over the noise power at one element'),
    dataSnrDb: snrDb.describe('Data power over the noise power at one element'),
    channelPower: z.number().positive().optional().describe('Mean power gain to one element; by default 1 a path'),
  }),
  predict({ elements, paths, pilotLength, pilotSnrDb, dataSnrDb, channelPower = paths }) {
    if (paths > elements) throw badSetting(['paths'], `is ${paths}, more than the ${elements} elements.`, 'Lower it.');
    const [pilotSnr, dataSnr] = [pilotSnrDb, dataSnrDb].map(dbToPower);
    const { mse, snr, ...comparison } = issacTheory({ elements, paths, pilotLength, pilotSnr, dataSnr, channelPower });
    const normalised = (error: number): number => Math.sqrt(error / (elements * channelPower));
    return {
      mse,
      nrmse: { ls: normalised(mse.ls), issac: normalised(mse.issac) },
      snrDb: { ls: powerToDb(snr.ls), issac: powerToDb(snr.issac), bound: powerToDb(snr.bound) },
      ...comparison,
    };
  },
});
