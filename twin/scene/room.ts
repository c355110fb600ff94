import { z } from 'zod';
import { range } from '../../core/arrays.js';
import { distanceM, vector3Schema } from '../../core/antennas/geometry.js';
import { dbToAmplitude, dbToPower, phasor, powerToDb } from '../../core/portable-math.js';
import type { Random } from '../../core/signal/random.js';
import { requirePoses } from './checks.js';
import { checkMeasuredLink, measuredLinkSchema, withMeasuredLink } from './measured-link.js';
import { defineScene, isSurface, type Route, type SceneNode } from './scene.js';

const MAX_SCATTERERS = 1000;
const rcsDbsm = z.number().min(-200).max(100);

const scatterer = z.strictObject({
  positionM: vector3Schema,
  rcsDbsm: rcsDbsm.default(0).describe('Radar cross-section'),
  belowDirectDb: z
    .number()
    .min(-100)
    .max(300)
    .optional()
    .describe('In place of rcsDbsm: its path stays this far below the free line of sight, wherever the devices are'),
  phaseDeg: z.number().default(0),
  dopplerHz: z.number().default(0),
});

const clutter = z.strictObject({
  points: z.int().min(1).max(MAX_SCATTERERS).default(20),
  rcsDbsm: rcsDbsm.default(-20).describe('Radar cross-section of each'),
  cornersM: z.tuple([vector3Schema, vector3Schema]).describe('Two opposite corners of the box that they fill'),
});

const settings = z.strictObject({
  noiseDbm: z.number().min(-300).max(100).default(-90).describe("At each element, in a band of the rig's sample rate"),
  directLossDb: z.number().min(0).max(300).default(0).describe('On top of free space, on lines that pass no surface'),
  directBlocked: z.boolean().default(false).describe('Leaves those lines out'),
  scatterers: z
    .array(scatterer)
    .max(MAX_SCATTERERS)
    .default([])
    .describe('Points that every link meets: `positionM`, `rcsDbsm` or `belowDirectDb`, `phaseDeg`, `dopplerHz`'),
  clutter: clutter
    .optional()
    .describe('Weak points, drawn for each trial, on links that pass no surface: `points`, `rcsDbsm`, `cornersM`'),
  measured: measuredLinkSchema.optional().describe('The gain and background of one link, as `beamrig fit` writes them'),
  rollOff: z.number().min(0).max(1).default(0.3).describe('Of the raised-cosine pulse, which shapes delayed paths'),
});

/** Free space between the devices' poses. */
export const room = defineScene({
  settings,
  check({ measured }, devices) {
    requirePoses(devices, 'room', ({ positioner, ...others }) => Object.keys(others).length > 0);
    if (measured) checkMeasuredLink(measured, devices);
  },
  draw(scene, random, context) {
    const lineOfSight = (lossDb: number): Route => ({ gain: { re: dbToAmplitude(-lossDb), im: 0 }, dopplerHz: 0 });
    const direct = scene.directBlocked ? [] : [lineOfSight(scene.directLossDb)];
    const clutter = scene.clutter ? drawClutter(scene.clutter, random) : [];
    const routes = (from: SceneNode, to: SceneNode): Route[] => {
      const scattered = scene.scatterers.map((point) => routeVia({ ...point, rcsDbsm: rcsDbsmOf(point, from, to) }));
      return isSurface(from) || isSurface(to) ? [lineOfSight(0), ...scattered] : [...direct, ...scattered, ...clutter];
    };
    return {
      noisePower: dbToPower(scene.noiseDbm),
      blockSamples: Infinity,
      rollOff: scene.rollOff,
      paths: () => [],
      routes: scene.measured ? withMeasuredLink(routes, scene.measured, context) : routes,
    };
  },
});

/** By the radar equation, σ = 4π (d₁ d₂ / d)² makes a point's path as strong as the line of sight. */
function rcsDbsmOf(
  { positionM, rcsDbsm, belowDirectDb }: z.output<typeof scatterer>,
  from: SceneNode,
  to: SceneNode,
): number {
  if (belowDirectDb === undefined) return rcsDbsm;
  const [a, b] = [from.frame.originM, to.frame.originM];
  const ratioM = (distanceM(a, positionM) * distanceM(positionM, b)) / distanceM(a, b);
  return powerToDb(4 * Math.PI * ratioM * ratioM) - belowDirectDb;
}

function routeVia({ positionM, rcsDbsm, phaseDeg, dopplerHz }: z.output<typeof scatterer>): Route {
  return { viaM: positionM, gain: phasor(phaseDeg / 360, dbToAmplitude(rcsDbsm)), dopplerHz };
}

function drawClutter({ points, rcsDbsm, cornersM: [near, far] }: z.output<typeof clutter>, random: Random): Route[] {
  return range(points).map(() => {
    const [x, y, z] = range(3).map((axis) => random.uniform(near[axis], far[axis]));
    return routeVia({ positionM: [x, y, z], rcsDbsm, phaseDeg: random.uniform(0, 360), dopplerHz: 0 });
  });
}
