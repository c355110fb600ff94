/**
 * Channel estimates from pilots that the users of other cells send too: Y = √q Σₗ Gₗ P + noise.
 * De Figueiredo et al., "Channel Estimation for Massive MIMO TDD Systems Assuming Pilot Contamination and Flat Fading".
 * Assumes uncorrelated Rayleigh fading. Row k of P is what user k sends, so P is the paper's Sᴴ.
 */
import { z } from 'zod';
import type { RealArray } from '../../core/arrays.js';
import { columnEnergies, rescaleColumns } from '../../core/linalg/columns.js';
import { sumOfSquares } from '../../core/magnitude.js';
import { defineEstimator } from '../estimator.js';
import { badInput } from '../inputs.js';
import { contaminationErrors } from './closed-forms.js';
import { despreaderOf } from './despread.js';

/** A user with less than this share of the received energy has only rounding error. */
const SILENT_SHARE = 1e-26;

const pilotInputs = {
  pilotSnapshots: { summary: 'what the array received during the pilots', axes: ['elements', 'pilotLength'], iq: true },
  pilots: { summary: 'the symbols that each user sent', axes: ['users', 'pilotLength'] },
} as const;

const ownPowerInput = { summary: "each user's channel power, linear", axes: ['users'], real: true } as const;

const settings = z.strictObject({
  pilotPower: z.number().positive().default(1).describe('q, by whose root the pilots were scaled; linear'),
  noisePower: z.number().min(0).default(1).describe('σ² of one sample, linear; for pilot-mmse and the clamp'),
});

/** Eq 4 */
export const pilotLs = defineEstimator({
  inputs: pilotInputs,
  settings,
  estimate: ({ pilotSnapshots, pilots }, { pilotPower }) => ({
    channels: despreaderOf(pilots, pilotPower).despread(pilotSnapshots),
  }),
});

/** Eq 8: z scaled by β / ζ, where ζ is the true power of z. */
export const pilotMmse = defineEstimator({
  inputs: {
    ...pilotInputs,
    ownPower: ownPowerInput,
    crossPower: {
      summary: "the channel power of each other cell's user of each pilot, linear",
      axes: ['otherCells', 'users'],
      mayBeEmpty: 'otherCells',
      real: true,
      oracle: true,
    },
  },
  settings,
  estimate({ pilotSnapshots, pilots, ownPower, crossPower }, { pilotPower, noisePower }) {
    const own = positivePowers(ownPower);
    const cross = summedOverCells(crossPower);
    const { despread, pilotGains } = despreaderOf(pilots, pilotPower);
    const errors = pilotGains.map((gain, k) =>
      contaminationErrors(
        { ownPower: own[k], crossPower: cross[k], despreadNoisePower: noisePower / gain },
        pilotSnapshots.shape[0],
      ),
    );
    const totalPower = errors.map((user) => user.totalPower);
    const shares = totalPower.map((total, k) => own[k] / total);
    return { channels: despread(pilotSnapshots, shares), totalPower, mse: errors.map(({ mse }) => mse.mmse) };
  },
});

/** Eqs 10 and 12: the same with ζ estimated as ‖z‖² / M, so that nothing need be known of the other cells. */
export const pilotBlind = defineEstimator({
  inputs: { ...pilotInputs, ownPower: ownPowerInput },
  settings: settings.extend({
    clamp: z.boolean().default(false).describe("Keep the estimated total power above the user's own plus the noise"),
  }),
  check: ({ elements }) => refuseOneElement(elements),
  estimate({ pilotSnapshots, pilots, ownPower }, { pilotPower, noisePower, clamp }) {
    const [elements] = pilotSnapshots.shape;
    refuseOneElement(elements);
    const own = positivePowers(ownPower);
    const { despread, pilotGains } = despreaderOf(pilots, pilotPower);
    const channels = despread(pilotSnapshots);
    const silence = SILENT_SHARE * sumOfSquares(pilotSnapshots.data);
    const totalPower = Array.from(columnEnergies(channels), (heard, k) => {
      if (clamp) return Math.max(heard / elements, own[k] + noisePower / pilotGains[k]);
      if (heard * pilotGains[k] > silence) return heard / elements;
      throw badInput('pilotSnapshots', `holds zero power on the pilot of user ${k}.`, 'Check that it was recorded.');
    });
    const shares = totalPower.map((total, k) => own[k] / total);
    return { channels: rescaleColumns(channels, shares), totalPower };
  },
});

function refuseOneElement(elements: number | undefined): void {
  if (elements !== 1) return;
  const cure = 'Use pilot-ls, or an array of two elements or more.';
  throw badInput('pilotSnapshots', "has one element, on which the blind estimator's mean error is infinite.", cure);
}

function positivePowers({ data }: RealArray): Float64Array {
  const user = data.findIndex((power) => power <= 0);
  if (user >= 0)
    throw badInput('ownPower', `is ${data[user]} for user ${user}.`, 'It must be positive: linear, not dB.');
  return data;
}

function summedOverCells({ shape: [, users], data }: RealArray): number[] {
  const sums = new Array<number>(users).fill(0);
  for (let at = 0; at < data.length; at++) {
    if (data[at] < 0) throw badInput('crossPower', `is negative for user ${at % users}.`, 'It must be linear, not dB.');
    sums[at % users] += data[at];
  }
  return sums;
}
