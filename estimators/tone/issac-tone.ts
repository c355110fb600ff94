/**
 * The angles and relative gains of the paths of a free-running tone. It is the first stage of Xu et al., section III,
 * with a reference chain in place of held symbols. With no pilots, the gains lack one common complex factor.
 * Assumes a calibrated uniform line array, and a scene that holds still through the sweep.
 */
import { z } from 'zod';
import { reshape, type ComplexVector } from '../../core/arrays.js';
import { energy, relativeToStrongest, subtract } from '../../core/elementwise.js';
import type { Warning } from '../../core/errors.js';
import { gram, multiply } from '../../core/linalg/matrix.js';
import { dbToPower, powerToDb } from '../../core/portable-math.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { findAngles, type AngleResult } from '../angles/find-angles.js';
import { checkSearch, defaultSubarray, planSearch } from '../angles/search/plan.js';
import { METHOD_NAMES } from '../angles/methods.js';
import { angleSettings } from '../angles/settings.js';
import { requireElementCount } from '../angles/snapshots.js';
import { defineEstimator } from '../estimator.js';
import { badInput } from '../inputs.js';
import { linkSteps } from './linked-steps.js';
import { findTone } from './tone.js';

/** A fit is as good as noise allows if it leaves no more than this many times the noise's share. */
const NOISE_MARGIN = 2;
const MIN_SHARE = 1e-30;

const toneSettings = angleSettings.extend({
  sources: angleSettings.shape.sources.describe('How many paths there are; auto takes the fewest that fit to floorDb'),
  subarray: angleSettings.shape.subarray.describe('Elements in each subarray of the smoothing; by default 3/4 of all'),
  method: z.enum(METHOD_NAMES).exclude(['ml-directions']).default('music').describe('How the angles are found'),
  floorDb: z
    .number()
    .max(0)
    .default(-20)
    .describe("The share of the power that the array's errors may leave unexplained"),
  sampleRateHz: z.number().positive().default(1e6).describe('Of the sweep'),
  carrierHz: z.number().min(0).default(0).describe('What the receiver was tuned to, for toneHz'),
  driftHz: z.number().min(0).default(200e3).describe('How far the tone may wander during the sweep'),
});

type Settings = z.output<typeof toneSettings>;

interface Fit {
  readonly angles: AngleResult;
  readonly gains: ComplexVector;
  /** The share of the channel's power that the paths leave. */
  readonly unexplained: number;
  readonly warnings: readonly Warning[];
}

export const issacTone = defineEstimator({
  inputs: {
    sweep: { summary: "each chain's signal at each step", axes: ['steps', 'chains', 'snapshots'], iq: true },
    combiners: { summary: 'the weights at each step, as applied', axes: ['steps', 'elements', 'chains'] },
  },
  settings: toneSettings,
  check: (lengths, settings) =>
    checkSearch('combiners', lengths, { method: settings.method, settings, coherent: true }),
  estimate({ sweep, combiners }, settings, warn) {
    const [, chains, snapshots] = sweep.shape;
    requireElementCount('combiners', combiners.shape[1], 'It must be [steps, elements, chains].');
    if (chains < 2) throw badInput('sweep', 'has one chain.', 'It needs a second, as the phase reference.');
    const { sampleRateHz, carrierHz, driftHz, floorDb } = settings;
    const tone = findTone(sweep, driftHz / sampleRateHz);
    if (!tone.standsOut) {
      const cure = 'Check that the source is on, and within half the sample rate of the carrier but not exactly on it.';
      throw badInput('sweep', 'holds no tone that stands out from the noise.', cure);
    }

    const { channel, noiseShare } = linkSteps(combiners, tone.outputs, tone.noisePower);
    const allowed = dbToPower(floorDb) + NOISE_MARGIN * noiseShare;
    const { angles, gains, unexplained, warnings } = fewestPaths(channel, allowed, snapshots, settings);
    for (const { code, message } of warnings) warn(code, message);
    if (unexplained > allowed) {
      warn(
        'POOR_FIT',
        `The paths leave ${Math.round(100 * unexplained)}% of the power unexplained, so they may be wrong. ` +
          'Calibrate the array and the offset between its chains, or look for more sources.',
      );
    }
    const toneOffsetHz = tone.turns * sampleRateHz;
    return {
      ...angles,
      relativeGains: relativeToStrongest(gains),
      unexplainedDb: powerToDb(Math.max(unexplained, MIN_SHARE)),
      toneOffsetHz,
      toneHz: carrierHz + toneOffsetHz,
    };
  },
});

/** Each path costs three of the channel's 2 M numbers, so more than M / 2 of them would fit anything. */
function fewestPaths(channel: ComplexVector, allowed: number, snapshots: number, settings: Settings): Fit {
  const [elements] = channel.shape;
  const [sources, subarray] = [settings.sources, settings.subarray ?? defaultSubarray(elements)];
  const fit = (count: number): Fit => fitPaths(channel, snapshots, { ...settings, subarray, sources: count });
  if (sources !== 'auto') return fit(sources);
  let best = fit(1);
  for (let count = 2; count < Math.min(elements / 2, subarray) && best.unexplained > allowed; count++) {
    const next = fit(count);
    if (next.unexplained < best.unexplained) best = next;
  }
  return best;
}

function fitPaths(channel: ComplexVector, snapshots: number, settings: Settings): Fit {
  const [elements] = channel.shape;
  const warnings: Warning[] = [];
  const covariance = gram(reshape(channel, [elements, 1]));
  const request = { method: settings.method, settings };
  const search = planSearch(elements, request);
  const { result: angles, places } = findAngles({ covariance, snapshots }, search, request, (code, message) =>
    warnings.push({ code, message }),
  );
  const steering = search.steering(places);
  const gains = leastSquares(steering, channel);
  if (!gains) throw badInput('sweep', 'gives paths that coincide.', 'Lower sources.');
  return {
    angles,
    gains,
    warnings,
    unexplained: energy(subtract(channel, multiply(steering, gains))) / energy(channel),
  };
}
