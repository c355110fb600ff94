/**
 * The channel of Zhou, Yang, Zhang and Jiang's RIS paper: plane waves from each user to the surface and straight to the
 * receiver, and spherical waves from the surface to the receiver, whose power sums to 1 over the surface.
 */
import { z } from 'zod';
import { range } from '../../core/arrays.js';
import { angleSetting } from '../../core/antennas/geometry.js';
import { suggestName } from '../../core/names.js';
import { dbToPower, phasor } from '../../core/portable-math.js';
import type { Random } from '../../core/signal/random.js';
import { badSetting } from '../../core/validation.js';
import { sourceOf } from '../../drivers/roles/meter.js';
import type { Path } from '../../drivers/roles/scene.js';
import { requirePoses } from './checks.js';
import { defineScene, isSurface, snrSetting } from './scene.js';

const MAX_PATHS = 1000;
const BROADSIDE = { azimuthDeg: 0, elevationDeg: 0 };
const count = z.int().min(0).max(MAX_PATHS);

const anyPath = z.strictObject({
  user: z.string().optional().describe('The transmitter; by default each one'),
  delaySamples: z.number().min(0).default(0),
  dopplerHz: z.number().default(0),
  elevationDeg: angleSetting.default(0),
  gain: z.number().min(0).default(1).describe('Amplitude'),
  phaseDeg: z.number().optional().describe('By default drawn in each trial'),
});

const surfacePath = anyPath.extend({ azimuthDeg: angleSetting.default(0) });
const directPath = anyPath.extend({ angleDeg: angleSetting.default(0) });

const settings = z.strictObject({
  snrDb: snrSetting.default(20).describe('Of a direct path of gain 1 from 0 dBm, at one element'),
  paths: z
    .union([count, z.array(surfacePath).max(MAX_PATHS)])
    .default(1)
    .describe('To the surface: how many of gain 1 to draw for each user in each trial, or the paths themselves'),
  directPaths: z
    .union([count, z.array(directPath).max(MAX_PATHS)])
    .default(0)
    .describe('The same, straight to the receiver'),
  maxDelaySamples: z.number().min(0).default(8).describe('Drawn delays are uniform up to this'),
  maxDopplerHz: z.number().min(0).default(0).describe('Drawn Dopplers are uniform within ± this'),
  maxAngleDeg: z.number().min(0).max(90).default(60).describe('Drawn angles are uniform within ± this'),
  rollOff: z.number().min(0).max(1).default(0.3).describe('Of the raised-cosine pulse'),
});

type Settings = z.output<typeof settings>;
type Written = z.output<typeof surfacePath> | z.output<typeof directPath>;

export const risPaths = defineScene({
  settings,
  check(scene, devices) {
    requirePoses(devices, 'ris-paths', ({ surface, receiver, meter }) => Boolean(surface ?? receiver ?? meter));
    const users = Object.keys(devices).filter((name) => devices[name].specs.transmitter);
    for (const key of ['paths', 'directPaths'] as const) {
      if (typeof scene[key] === 'number') continue;
      for (const [index, { user }] of scene[key].entries()) {
        if (user === undefined || users.includes(user)) continue;
        throw badSetting(
          ['scene', key, index, 'user'],
          `is "${user}", which is no transmitter.`,
          suggestName(user, users),
        );
      }
    }
  },
  draw: (scene, random, { sampleRateHz }) => ({
    noisePower: dbToPower(-scene.snrDb),
    blockSamples: Infinity,
    rollOff: scene.rollOff,
    paths(from, to) {
      if (isSurface(from)) return [];
      const link = random.fork(from.name, to.name);
      const given = isSurface(to) ? scene.paths : scene.directPaths;
      const written: Written[] =
        typeof given === 'number' ? range(given).map(() => drawPath(scene, isSurface(to), link)) : given;
      return written
        .filter(({ user = from.name }) => [user, sourceOf(user)].includes(from.name))
        .map((path) => pathOf(path, sampleRateHz, link));
    },
    routes: (from) =>
      isSurface(from)
        ? [{ gain: { re: 1 / Math.sqrt(from.positionsM.length), im: 0 }, dopplerHz: 0, phaseOnly: true }]
        : [],
  }),
});

function drawPath(
  { maxDelaySamples, maxDopplerHz, maxAngleDeg }: Settings,
  toSurface: boolean,
  random: Random,
): Written {
  return {
    delaySamples: random.uniform(0, maxDelaySamples),
    dopplerHz: random.uniform(-maxDopplerHz, maxDopplerHz),
    azimuthDeg: random.uniform(-maxAngleDeg, maxAngleDeg),
    elevationDeg: toSurface ? random.uniform(-maxAngleDeg, maxAngleDeg) : 0,
    gain: 1,
  };
}

function pathOf(written: Written, sampleRateHz: number, random: Random): Path {
  const drawnDeg = random.uniform(0, 360);
  const { gain, phaseDeg = drawnDeg, delaySamples, dopplerHz, elevationDeg } = written;
  return {
    gain: phasor(phaseDeg / 360, gain),
    delayS: delaySamples / sampleRateHz,
    dopplerHz,
    arrival: { azimuthDeg: 'angleDeg' in written ? written.angleDeg : written.azimuthDeg, elevationDeg },
    departure: BROADSIDE,
  };
}
