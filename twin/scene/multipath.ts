import { z } from 'zod';
import { range, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { angleSetting } from '../../core/antennas/geometry.js';
import { dbToAmplitude, dbToPower, phasor } from '../../core/portable-math.js';
import type { Random } from '../../core/signal/random.js';
import { defineScene, snrSetting } from './scene.js';

const MAX_PATHS = 1000;

export const pathSettings = z.strictObject({
  angleDeg: angleSetting.describe('Azimuth of arrival'),
  elevationDeg: angleSetting.default(0).describe('Elevation of arrival'),
  departureDeg: angleSetting.default(0).describe('Azimuth of departure, for a transmitting array'),
  gainDb: z.number().max(200).default(0).describe('Gain, or mean gain under fading'),
  phaseDeg: z.number().default(0).describe("Phase at element 0, at the rig's carrier"),
  delayS: z.number().min(0).default(0).describe("Delays the envelope, and turns the phase away from the rig's carrier"),
  dopplerHz: z.number().default(0).describe('Frequency shift'),
});

const settings = z
  .strictObject({
    snrDb: snrSetting.default(20).describe('At one element, of one 0 dB path from a 0 dBm transmitter'),
    paths: z
      .union([z.int().min(0).max(MAX_PATHS), z.array(pathSettings).max(MAX_PATHS)])
      .default(1)
      .describe('How many 0 dB paths to draw in each trial, or the paths themselves'),
    rangeDeg: z
      .tuple([angleSetting, angleSetting])
      .default([-60, 60])
      .describe('Drawn angles are uniform over this span'),
    separationDeg: z.number().min(0).default(0).describe('The least angle between two drawn paths'),
    fading: z
      .enum(['none', 'rayleigh'])
      .optional()
      .describe('By default rayleigh for drawn paths, and none for given ones'),
    blockSamples: z
      .int()
      .positive()
      .optional()
      .describe('Fading gains are drawn anew this often; by default once a run'),
    rollOff: z.number().min(0).max(1).default(0.3).describe('Of the raised-cosine pulse, which shapes delayed paths'),
  })
  .refine(
    ({ paths, rangeDeg: [low, high], separationDeg }) =>
      Array.isArray(paths) || Math.max(paths - 1, 0) * separationDeg <= high - low,
    {
      path: ['rangeDeg'],
      error: 'It must ascend, and have room for the paths at their separationDeg.',
    },
  );

type Settings = z.output<typeof settings>;

export const multipath = defineScene({
  settings,
  draw(scene, random) {
    const fades = (scene.fading ?? (Array.isArray(scene.paths) ? 'none' : 'rayleigh')) === 'rayleigh';
    return {
      noisePower: dbToPower(-scene.snrDb),
      blockSamples: scene.blockSamples ?? Infinity,
      rollOff: scene.rollOff,
      paths(from, to, block) {
        const link = random.fork(from.name, to.name);
        const paths = Array.isArray(scene.paths) ? scene.paths : drawPaths(scene.paths, scene, link);
        const fading = link.fork(block).complexNormals([paths.length]);
        return paths.map(({ angleDeg, elevationDeg, departureDeg, gainDb, phaseDeg, delayS, dopplerHz }, index) => ({
          gain: times(phasor(phaseDeg / 360, dbToAmplitude(gainDb)), fades ? valueAt(fading, index) : { re: 1, im: 0 }),
          delayS,
          dopplerHz,
          arrival: { azimuthDeg: angleDeg, elevationDeg },
          departure: { azimuthDeg: departureDeg, elevationDeg: 0 },
        }));
      },
    };
  },
});

/** Drawing on a shortened span and then opening the gaps is uniform over all sets of angles that keep their distance. */
function drawPaths(
  count: number,
  { rangeDeg: [low, high], separationDeg }: Settings,
  random: Random,
): z.output<typeof pathSettings>[] {
  return range(count)
    .map(() => random.uniform(low, high - (count - 1) * separationDeg))
    .sort((a, b) => a - b)
    .map((packedDeg, index) => ({
      angleDeg: packedDeg + index * separationDeg,
      elevationDeg: 0,
      departureDeg: random.uniform(low, high),
      gainDb: 0,
      phaseDeg: random.uniform(0, 360),
      delayS: 0,
      dopplerHz: 0,
    }));
}
