/** A path that is weaker for a while, as when someone walks through it. */
import { z } from 'zod';
import { times, type Complex } from '../../core/complex.js';
import { suggestName } from '../../core/names.js';
import { dbToAmplitude } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';

const MAX_BLOCKAGES = 1000;

const blockageSchema = z
  .strictObject({
    between: z.tuple([z.string(), z.string()]).describe('The devices at the ends of the path, in either order'),
    path: z.int().min(0).default(0).describe("Which of that link's paths; in a room the line of sight comes first"),
    startS: z.number().min(0).describe('From the start of each run'),
    endS: z.number().describe('From the start of each run'),
    lossDb: z.number().min(0).max(300).default(30).describe('What the path loses meanwhile'),
  })
  .refine(({ startS, endS }) => endS > startS, { path: ['endS'], error: 'It must be later than startS.' })
  .refine(({ between: [a, b] }) => a !== b, { path: ['between'], error: 'Name two different devices.' });

export const blockagesSchema = z.array(blockageSchema).max(MAX_BLOCKAGES);

export interface Blockage {
  readonly between: readonly [string, string];
  readonly path: number;
  readonly startS: number;
  readonly endS: number;
  readonly lossDb: number;
}

/** @param antennas the names of all that can be at the end of a path */
export function checkBlockages(blockages: readonly Blockage[], antennas: readonly string[]): void {
  for (const [index, { between }] of blockages.entries()) {
    const stray = between.find((name) => !antennas.includes(name));
    if (stray === undefined) continue;
    const problem = `names "${stray}", which has no antenna in this rig.`;
    throw badSetting(['scene', 'blockages', index, 'between'], problem, suggestName(stray, antennas));
  }
}

/** Those that lie on a link at one time. */
export function blockagesOn(blockages: readonly Blockage[], from: string, to: string, timeS: number): Blockage[] {
  return blockages.filter(
    ({ between, startS, endS }) => startS <= timeS && timeS < endS && between.includes(from) && between.includes(to),
  );
}

/** One of a link's paths or routes, under the blockages that lie on that link. */
export function weakened<Way extends { readonly gain: Complex }>(
  way: Way,
  index: number,
  blockages: readonly Blockage[],
): Way {
  const lossDb = blockages.reduce((sum, { path, lossDb }) => (path === index ? sum + lossDb : sum), 0);
  return lossDb === 0 ? way : { ...way, gain: times(way.gain, { re: dbToAmplitude(-lossDb), im: 0 }) };
}

/** Only a scene's draw shows how many paths a link has. */
export function requirePaths(blockages: readonly Blockage[], count: number): void {
  const stray = blockages.find(({ path }) => path >= count);
  if (!stray) return;
  const [a, b] = stray.between;
  throw new RangeError(
    `scene.blockages names path ${stray.path} between "${a}" and "${b}", but they have ${count}, counted from 0`,
  );
}

/** When the next one starts or ends. */
export function nextBlockageEdgeS(blockages: readonly Blockage[], timeS: number): number {
  const edgesS = blockages.map(({ startS, endS }) => (startS > timeS ? startS : endS > timeS ? endS : Infinity));
  return Math.min(...edgesS);
}
