/**
 * Correlated Rayleigh fading from a cloud of scatterers round the user, as in D'Amico, Bacci and Sanguinetti,
 * "DFT-Based Channel Estimation for Holographic MIMO", eqs 2 and 3. It is a sum of plane waves: no covariance is formed.
 */
import { z } from 'zod';
import { angleSetting } from '../../core/antennas/geometry.js';
import { RecentValues } from '../../core/memo.js';
import { atan2Turns, dbToPower, exp, powerToDb } from '../../core/portable-math.js';
import type { Random } from '../../core/signal/random.js';
import type { AngularSpread } from '../../drivers/roles/scene.js';
import { apertureOf, blockSamplesSetting, rayleighPaths, type Scatterer } from './diffuse.js';
import { defineScene, snrSetting } from './scene.js';

/** Beyond this many spreads the density is 90 dB below its peak. */
const REACH_IN_SPREADS = 15;
const STEPS_PER_SPREAD = 3;
const LARGEST_STEP_DEG = 4;
/** Paths times elements. The renderer keeps 16 bytes for each. */
const MAX_RESPONSE_VALUES = 1 << 26;

const angleDeg = angleSetting.default(0);
const spreadDeg = z.number().min(0).max(1000);
const lengthM = z.number().positive();

const cellSettings = z.strictObject({
  heightM: lengthM.default(10).describe('Of the array over the ground. Its line is vertical'),
  rangeM: z
    .tuple([z.number().min(0), lengthM])
    .refine(([near, far]) => near <= far, 'Give the nearer distance first.')
    .default([5, 100])
    .describe('The user is uniform over this span, along the ground'),
  positions: z.int().positive().optional().describe('Trials step through this many even positions, and draw none'),
  pathLossExponent: z.number().min(0).max(10).default(3.76).describe('The SNR falls with this power of the distance'),
  referenceM: lengthM.default(1000).describe('The distance at which the SNR is snrDb'),
});

const settings = z.strictObject({
  snrDb: snrSetting.default(0).describe('Mean, at one element, from a 0 dBm transmitter'),
  angleDeg: angleDeg.describe('Centre of the arrivals in azimuth, which is along a line array'),
  spreadDeg: spreadDeg.default(10).describe('Standard deviation of their Laplacian density; 0 is one plane wave'),
  elevationDeg: angleDeg.describe('Centre of the arrivals in elevation'),
  elevationSpreadDeg: spreadDeg.default(0).describe('Standard deviation in elevation, independent of azimuth'),
  cell: cellSettings
    .optional()
    .describe("Places the user at random in each trial, which sets angleDeg and the trial's SNR"),
  blockSamples: blockSamplesSetting,
});

export const localScattering = defineScene({
  settings,
  draw(scene, random, { trial, carrierHz }) {
    const user = scene.cell ? placeUser(scene.cell, trial, random) : { angleDeg: scene.angleDeg, lossDb: 0 };
    const azimuth = { angleDeg: user.angleDeg, spreadDeg: scene.spreadDeg };
    const elevation = { angleDeg: scene.elevationDeg, spreadDeg: scene.elevationSpreadDeg };
    const clouds = new RecentValues<string, Scatterer[]>(16);
    return {
      // The loss raises the noise and leaves the channel at unit power, so that every position counts alike in an NMSE.
      noisePower: dbToPower(user.lossDb - scene.snrDb),
      blockSamples: scene.blockSamples,
      rollOff: 0,
      arrivesAtLargerArray: true,
      paths(from, { name, positionsM }, block) {
        const cloud = clouds.get(name, () => {
          const aperture = apertureOf(positionsM, carrierHz);
          const [azimuths, elevations] = [azimuth, elevation].map((spread, axis) =>
            laplacianGrid(spread, aperture, random.fork(name, axis)),
          );
          requireRoom(azimuths.length * elevations.length, positionsM.length);
          return crossed(azimuths, elevations);
        });
        return rayleighPaths(cloud, 1, random.fork(from.name, name, block));
      },
      statistics: () => ({ power: 1, scattering: { azimuth, elevation } }),
    };
  },
});

function placeUser(
  { heightM, rangeM, positions, pathLossExponent, referenceM }: z.output<typeof cellSettings>,
  trial: number,
  random: Random,
): { angleDeg: number; lossDb: number } {
  const fraction = positions ? ((trial % positions) + 0.5) / positions : random.uniform();
  const groundM = rangeM[0] + fraction * (rangeM[1] - rangeM[0]);
  const distanceM = Math.sqrt(groundM * groundM + heightM * heightM);
  return {
    angleDeg: -360 * atan2Turns(heightM, groundM),
    lossDb: pathLossExponent * powerToDb(distanceM / referenceM),
  };
}

interface GridPoint {
  readonly angleDeg: number;
  readonly share: number;
}

/**
 * Even angles at a random offset, each with the density's share of the power. Two lie within what the aperture can
 * resolve, so the array cannot tell them from a continuum. Drawing the angles from the density instead would leave its
 * tails empty in most blocks, and those decide the error at a high SNR.
 */
function laplacianGrid({ angleDeg, spreadDeg }: AngularSpread, aperture: number, random: Random): GridPoint[] {
  if (spreadDeg === 0) return [{ angleDeg, share: 1 }];
  const stepDeg = Math.min(spreadDeg / STEPS_PER_SPREAD, 90 / (Math.PI * aperture), LARGEST_STEP_DEG);
  const reachDeg = REACH_IN_SPREADS * spreadDeg;
  const lowDeg = Math.max(-reachDeg, -90 - angleDeg);
  const widthDeg = Math.min(reachDeg, 90 - angleDeg) - lowDeg;
  const [count, offset] = [Math.ceil(widthDeg / stepDeg), random.uniform()];
  const points = Array.from({ length: count }, (_, index) => {
    const awayDeg = lowDeg + (widthDeg * (index + offset)) / count;
    return { angleDeg: angleDeg + awayDeg, share: exp((-Math.SQRT2 * Math.abs(awayDeg)) / spreadDeg) };
  });
  const total = points.reduce((sum, { share }) => sum + share, 0);
  return points.map((point) => ({ ...point, share: point.share / total }));
}

function crossed(azimuths: readonly GridPoint[], elevations: readonly GridPoint[]): Scatterer[] {
  return elevations.flatMap((elevation) =>
    azimuths.map((azimuth) => ({
      arrival: { azimuthDeg: azimuth.angleDeg, elevationDeg: elevation.angleDeg },
      share: azimuth.share * elevation.share,
    })),
  );
}

function requireRoom(paths: number, elements: number): void {
  if (paths * elements <= MAX_RESPONSE_VALUES) return;
  throw new RangeError(`${paths} paths to ${elements} elements are too many: use a smaller array or a narrower spread`);
}
