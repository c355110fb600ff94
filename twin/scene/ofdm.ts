/** The channel of González-Coma et al., eqs 4 to 6: paths keep their angles, delays and mean powers, and fade by blocks. */
import { z } from 'zod';
import { range, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { angleSetting, angleSpanSetting, type Direction } from '../../core/antennas/geometry.js';
import { RecentValues } from '../../core/memo.js';
import { dbToPower } from '../../core/portable-math.js';
import { pulseTaps } from '../../core/signal/pulse.js';
import type { Random } from '../../core/signal/random.js';
import { evenlySpaced } from '../../core/sequences.js';
import { defineScene, snrSetting, type SceneNode } from './scene.js';

const MAX_PATHS = 1000;

const pathSettings = z.strictObject({
  angleDeg: angleSetting.describe('Azimuth at the array, whichever end of the link that is'),
  delaySamples: z.number().min(0).default(0).describe('From 0 to taps − 1'),
  gainDb: z.number().min(-200).max(200).default(0).describe('Mean power, against the other paths'),
});

const settings = z
  .strictObject({
    snrDb: snrSetting.default(20).describe('At one antenna, of all paths together, when one element radiates 0 dBm'),
    paths: z
      .union([z.int().min(1).max(MAX_PATHS), z.array(pathSettings).min(1).max(MAX_PATHS)])
      .default(15)
      .describe('How many paths of equal power to draw in each trial, or the paths themselves'),
    rangeDeg: angleSpanSetting.default([-30, 30]).describe('Drawn angles are uniform over this span'),
    grid: z.int().min(1).max(1_000_000).optional().describe('Draw distinct angles from so many evenly spaced ones'),
    taps: z.int().min(1).max(4096).default(8).describe('Length of the impulse response; delays are uniform within it'),
    rollOff: z.number().min(0).max(1).default(0.8).describe('Of the raised-cosine pulse'),
    squint: z.boolean().default(true).describe("Whether an array's response follows the frequency within the band"),
    blockSamples: z.int().positive().default(8192).describe('The gains are drawn again this often'),
  })
  .refine(({ paths, grid = Infinity }) => Array.isArray(paths) || paths <= grid, {
    path: ['grid'],
    error: 'It needs an angle for each of the paths.',
  })
  .refine(({ paths, taps }) => !Array.isArray(paths) || paths.every(({ delaySamples }) => delaySamples <= taps - 1), {
    path: ['paths'],
    error: 'No delaySamples may exceed taps − 1.',
  });

type Settings = z.output<typeof settings>;
type PathSettings = z.output<typeof pathSettings>;

/** What a path keeps from block to block. */
interface LastingPath {
  readonly amplitude: number;
  readonly delaySamples: number;
  readonly direction: Direction;
}

export const ofdm = defineScene({
  settings,
  draw(scene, random, { sampleRateHz }) {
    const { blockSamples, rollOff, taps, squint } = scene;
    const links = new RecentValues<string, LastingPath[]>(64);
    const pathsOf = (from: SceneNode, to: SceneNode): LastingPath[] =>
      links.get(`${from.name} ${to.name}`, () => lastingPaths(scene, random.fork(from.name, to.name)));
    return {
      noisePower: dbToPower(-scene.snrDb),
      blockSamples,
      rollOff,
      taps,
      squint,
      paths(from, to, block) {
        const paths = pathsOf(from, to);
        const fading = random.fork(from.name, to.name, block).complexNormals([paths.length]);
        return paths.map(({ amplitude, delaySamples, direction }, index) => ({
          gain: times(valueAt(fading, index), { re: amplitude, im: 0 }),
          delayS: delaySamples / sampleRateHz,
          dopplerHz: 0,
          arrival: direction,
          departure: direction,
        }));
      },
      statistics(from, to) {
        const rmsTaps = pathsOf(from, to).map(({ amplitude, delaySamples }) =>
          pulseTaps(delaySamples, rollOff, taps).map((tap) => amplitude * tap),
        );
        const power = rmsTaps.flat().reduce((sum, tap) => sum + tap * tap, 0);
        return { power, profile: { taps: rmsTaps, squint } };
      },
    };
  },
});

/** The mean powers sum to 1. */
function lastingPaths(scene: Settings, random: Random): LastingPath[] {
  const paths = Array.isArray(scene.paths) ? scene.paths : drawPaths(scene.paths, scene, random);
  const total = paths.reduce((sum, { gainDb }) => sum + dbToPower(gainDb), 0);
  return paths.map(({ angleDeg: azimuthDeg, delaySamples, gainDb }) => ({
    amplitude: Math.sqrt(dbToPower(gainDb) / total),
    delaySamples,
    direction: { azimuthDeg, elevationDeg: 0 },
  }));
}

function drawPaths(count: number, { rangeDeg, grid, taps }: Settings, random: Random): PathSettings[] {
  const free = grid === undefined ? undefined : evenlySpaced(...rangeDeg, grid);
  return range(count).map(() => ({
    angleDeg: free ? free.splice(random.integer(free.length), 1)[0] : random.uniform(...rangeDeg),
    delaySamples: random.uniform(0, taps - 1),
    gainDb: 0,
  }));
}
