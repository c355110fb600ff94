/**
 * Users of several cells as one base station hears them, as in de Figueiredo et al., "Channel Estimation for Massive
 * MIMO TDD Systems Assuming Pilot Contamination and Flat Fading". Each user's waves arrive from all directions alike,
 * which on a half-wavelength line is the paper's uncorrelated Rayleigh fading.
 */
import { z } from 'zod';
import { range } from '../../core/arrays.js';
import { cellOf, homeCellSetting } from '../../core/cells.js';
import type { Vector3 } from '../../core/antennas/geometry.js';
import { RecentValues } from '../../core/memo.js';
import { cosTurns, dbToPower, phasor, powerToDb } from '../../core/portable-math.js';
import { directionOf } from '../../core/antennas/pose.js';
import type { Random } from '../../core/signal/random.js';
import { apertureOf, blockSamplesSetting, rayleighPaths, type Scatterer } from './diffuse.js';
import { defineScene, snrSetting, type SceneNode } from './scene.js';

const GOLDEN_TURNS = (Math.sqrt(5) - 1) / 2;
/** Off a line, no count of directions is exact. This many times as many keep the correlation close to isotropic. */
const OFF_LINE_FACTOR = 8;

const lengthM = z.number().positive();

const dropSettings = z.strictObject({
  ringM: z
    .tuple([lengthM, lengthM])
    .refine(([inner, outer]) => inner <= outer, 'Give the inner radius first.')
    .default([100, 1000])
    .describe('Users are uniform over the area between these radii round their own base station'),
  siteDistanceM: lengthM.optional().describe('To every other base station; by default √3 outer radii'),
  pathLossExponent: z.number().min(0).max(10).default(3.8).describe('Power is 1 at the inner radius, and falls so'),
  shadowingDb: z.number().min(0).max(40).default(8).describe('Standard deviation of the log-normal shadowing'),
});

const settings = z.strictObject({
  snrDb: snrSetting.default(10).describe('At one element, from 0 dBm through a channel of power 1'),
  home: homeCellSetting,
  ownPower: z.number().positive().default(1).describe("Channel power of the home cell's users, linear"),
  crossPower: z.number().min(0).default(0.05).describe('Channel power of all other users, linear'),
  drops: dropSettings.optional().describe('Places the users at random in each trial, in place of those two powers'),
  blockSamples: blockSamplesSetting,
});

export const multiCell = defineScene({
  settings,
  draw(scene, random, { carrierHz }) {
    const scattererCache = new RecentValues<string, Scatterer[]>(16);
    const powerOf = (from: SceneNode, to: SceneNode): number => {
      const atHome = cellOf(from.name) === scene.home;
      if (scene.drops) return droppedPower(scene.drops, atHome, random.fork(from.name, to.name));
      return atHome ? scene.ownPower : scene.crossPower;
    };
    return {
      noisePower: dbToPower(-scene.snrDb),
      blockSamples: scene.blockSamples,
      rollOff: 0,
      arrivesAtLargerArray: true,
      paths(from, to, block) {
        const sky = scattererCache.get(to.name, () => isotropicSky(directionsFor(to.positionsM, carrierHz)));
        return rayleighPaths(sky, powerOf(from, to), random.fork(from.name, to.name, block));
      },
      statistics: (from, to) => ({ power: powerOf(from, to) }),
    };
  },
});

/** All neighbours are equally far away and their users lie on rings, so it does not matter which way each lies. */
function droppedPower(drops: z.output<typeof dropSettings>, atHome: boolean, random: Random): number {
  const [innerM, outerM] = drops.ringM;
  const siteM = atHome ? 0 : (drops.siteDistanceM ?? Math.sqrt(3) * outerM);
  const radiusM = Math.sqrt(random.uniform(innerM * innerM, outerM * outerM));
  const squaredM = siteM * siteM + radiusM * radiusM + 2 * siteM * radiusM * cosTurns(random.uniform());
  const lossDb = (drops.pathLossExponent / 2) * powerToDb(squaredM / (innerM * innerM));
  return dbToPower(drops.shadowingDb * random.normal() - lossDb);
}

/** On a line, one direction for each half wavelength makes elements that far apart exactly uncorrelated. */
function directionsFor(positionsM: readonly Vector3[], carrierHz: number): number {
  const count = Math.max(positionsM.length, Math.round(2 * apertureOf(positionsM, carrierHz)) + 1);
  return positionsM.every(([, y, z]) => y === 0 && z === 0) ? count : OFF_LINE_FACTOR * count;
}

/** A Fibonacci lattice on the sphere: even along the x axis, and a golden angle further round it at each step. */
function isotropicSky(count: number): Scatterer[] {
  return range(count).map((index) => {
    const x = (2 * index + 1) / count - 1;
    const { re: y, im: z } = phasor(index * GOLDEN_TURNS, Math.sqrt(1 - x * x));
    return { arrival: directionOf([x, y, z]), share: 1 / count };
  });
}
