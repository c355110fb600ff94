import { z } from 'zod';
import { range, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { angleSetting, azimuthSetting } from '../../core/antennas/geometry.js';
import { dbToAmplitude, dbToPower, phasor } from '../../core/portable-math.js';
import type { Random } from '../../core/signal/random.js';
import { suggestName } from '../../core/names.js';
import { rankDescending } from '../../core/sequences.js';
import { badSetting } from '../../core/validation.js';
import { sourceOf } from '../../drivers/roles/meter.js';
import { BEACON } from '../../drivers/roles/scene.js';
import { defineScene, snrSetting } from './scene.js';

const MAX_PATHS = 1000;

const pathSettings = z.strictObject({
  angleDeg: azimuthSetting.describe('Azimuth of arrival'),
  elevationDeg: angleSetting.default(0).describe('Elevation of arrival'),
  departureDeg: azimuthSetting.default(0).describe('Azimuth of departure, for a transmitting array'),
  departureElevationDeg: angleSetting.default(0).describe('Elevation of departure'),
  gainDb: z.number().max(200).default(0).describe('Gain, or mean gain under fading'),
  phaseDeg: z.number().default(0).describe("Phase at element 0, at the rig's carrier"),
  delayS: z.number().min(0).default(0).describe("Delays the envelope, and turns the phase away from the rig's carrier"),
  dopplerHz: z.number().default(0).describe('Frequency shift'),
});

const givenPath = pathSettings.extend({
  from: z.string().optional().describe('The one device whose signal takes this path; by default all do'),
});

const settings = z
  .strictObject({
    snrDb: snrSetting.default(20).describe('At one element, of one 0 dB path from a 0 dBm transmitter'),
    paths: z
      .union([z.int().min(0).max(MAX_PATHS), z.array(givenPath).max(MAX_PATHS)])
      .default(1)
      .describe('How many paths to draw in each trial, or the paths themselves'),
    gainsDb: z
      .array(z.number().max(200))
      .optional()
      .describe('Of the drawn paths, in a random order; by default 0 dB each'),
    rangeDeg: z
      .tuple([azimuthSetting, azimuthSetting])
      .refine(([low, high]) => high - low <= 360, 'It may span one turn at most.')
      .default([-60, 60])
      .describe('Drawn azimuths are uniform over this span'),
    elevationRangeDeg: z
      .tuple([angleSetting, angleSetting])
      .refine(([low, high]) => low <= high, 'Give the lower angle first.')
      .default([0, 0])
      .describe('Drawn elevations are uniform over this span'),
    separationDeg: z.number().min(0).default(0).describe('The least azimuth between two drawn paths'),
    fading: z
      .enum(['none', 'rayleigh'])
      .optional()
      .describe('By default rayleigh for drawn paths, and none for given ones'),
    blockSamples: z
      .int()
      .positive()
      .optional()
      .describe('Fading gains are drawn again this often; by default once a run'),
    rollOff: z.number().min(0).max(1).default(0.3).describe('Of the raised-cosine pulse, which shapes delayed paths'),
  })
  .refine(({ paths, ...spans }) => Array.isArray(paths) || slackDeg(paths, spans) >= 0, {
    path: ['rangeDeg'],
    error: 'It must ascend, and have room for the paths at their separationDeg.',
  })
  .refine(({ paths, gainsDb }) => !gainsDb || gainsDb.length === paths, {
    path: ['gainsDb'],
    error: 'It needs one gain for each drawn path. Listed paths have their own gainDb.',
  });

type Settings = z.output<typeof settings>;

export const multipath = defineScene({
  settings,
  check({ paths }, devices) {
    if (!Array.isArray(paths)) return;
    const names = [...Object.keys(devices), ...Object.keys(devices).map(sourceOf), BEACON];
    paths.forEach(({ from }, index) => {
      if (from === undefined || names.includes(from)) return;
      throw badSetting(['scene', 'paths', index, 'from'], `is "${from}".`, suggestName(from, Object.keys(devices)));
    });
  },
  draw(scene, random) {
    const fades = (scene.fading ?? (Array.isArray(scene.paths) ? 'none' : 'rayleigh')) === 'rayleigh';
    return {
      noisePower: dbToPower(-scene.snrDb),
      blockSamples: scene.blockSamples ?? Infinity,
      rollOff: scene.rollOff,
      paths(from, to, block) {
        const link = random.fork(from.name, to.name);
        const paths = Array.isArray(scene.paths)
          ? scene.paths.filter((path) => (path.from ?? from.name) === from.name)
          : drawPaths(scene.paths, scene, link);
        const fading = link.fork(block).complexNormals([paths.length]);
        return paths.map(({ gainDb, phaseDeg, delayS, dopplerHz, ...angles }, index) => ({
          gain: times(phasor(phaseDeg / 360, dbToAmplitude(gainDb)), fades ? valueAt(fading, index) : { re: 1, im: 0 }),
          delayS,
          dopplerHz,
          arrival: { azimuthDeg: angles.angleDeg, elevationDeg: angles.elevationDeg },
          departure: { azimuthDeg: angles.departureDeg, elevationDeg: angles.departureElevationDeg },
        }));
      },
    };
  },
});

interface Spans {
  readonly rangeDeg: readonly [number, number];
  readonly separationDeg: number;
}

/** The last path also keeps its distance from the first, round the back. */
function highestDeg({ rangeDeg: [low, high], separationDeg }: Spans, count: number): number {
  return count > 1 ? Math.min(high, low + 360 - separationDeg) : high;
}

/** What is left of the span once the gaps between the paths are taken out. */
function slackDeg(count: number, spans: Spans): number {
  return highestDeg(spans, count) - spans.rangeDeg[0] - Math.max(count - 1, 0) * spans.separationDeg;
}

/** Drawing on a shortened span and then opening the gaps is uniform over all sets of angles that keep their distance. */
function drawPaths(count: number, scene: Settings, random: Random): z.output<typeof pathSettings>[] {
  const {
    rangeDeg: [low, high],
    elevationRangeDeg,
    separationDeg,
  } = scene;
  // A stream of their own, so that a seed's azimuths and phases do not depend on the elevations.
  const elevations = random.fork('elevations');
  const { gainsDb = [] } = scene;
  const shuffledDb = rankDescending(gainsDb.map((_, path) => random.fork('gains', path).uniform())).map(
    (path) => gainsDb[path],
  );
  return range(count)
    .map(() => random.uniform(low, highestDeg(scene, count) - (count - 1) * separationDeg))
    .sort((a, b) => a - b)
    .map((packedDeg, index) => ({
      angleDeg: packedDeg + index * separationDeg,
      elevationDeg: elevations.uniform(...elevationRangeDeg),
      departureDeg: random.uniform(low, high),
      departureElevationDeg: elevations.uniform(...elevationRangeDeg),
      gainDb: shuffledDb.at(index) ?? 0,
      phaseDeg: random.uniform(0, 360),
      delayS: 0,
      dopplerHz: 0,
    }));
}
