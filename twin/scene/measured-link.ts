/** What a fit has measured of the link between two antennas: its gain, and its background at each position. */
import { z } from 'zod';
import { distanceM, wavelengthM, type Direction } from '../../core/antennas/geometry.js';
import { times, type Complex } from '../../core/complex.js';
import { suggestName } from '../../core/names.js';
import { dbToAmplitude, phaseTurns, phasor } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';
import { sourceOf } from '../../drivers/roles/meter.js';
import { HOME } from '../../drivers/roles/positioner.js';
import type { Route, SceneContext, SceneDevice, SceneNode } from './scene.js';

const gainDb = z.number().min(-400).max(200);
const backgroundRow = z.tuple([z.number(), z.number(), gainDb, z.number(), z.number()]);

export const measuredLinkSchema = z.strictObject({
  between: z.tuple([z.string(), z.string()]).describe('The antenna that sent, and the one that was read'),
  frequencyHz: z.number().positive().describe('At which it was measured'),
  gainDb: gainDb.default(0).describe('Of the cables and antennas, on every simulated path to the second antenna'),
  phaseDeg: z.number().default(0).describe('The same'),
  background: z
    .array(backgroundRow)
    .optional()
    .describe('Replaces the paths that pass no surface. Rows of azimuthDeg, elevationDeg, gainDb, phaseDeg, driftDeg'),
});

export type MeasuredLink = z.output<typeof measuredLinkSchema>;
export type BackgroundRow = z.output<typeof backgroundRow>;

type Routes = (from: SceneNode, to: SceneNode) => readonly Route[];

export function checkMeasuredLink({ between }: MeasuredLink, devices: Readonly<Record<string, SceneDevice>>): void {
  const antennas = Object.entries(devices).flatMap(([name, { source }]) => (source ? [name, sourceOf(name)] : [name]));
  const stray = between.find((name) => !antennas.includes(name));
  if (stray === undefined) return;
  const problem = `names "${stray}", which the rig lacks.`;
  throw badSetting(['scene', 'measured', 'between'], problem, suggestName(stray, antennas));
}

/** The nearest of some positions and the nearest on the other side, each with its share in a linear interpolation. */
export function positionsAround(positions: readonly Direction[], at: Direction): { index: number; share: number }[] {
  const offsets = positions.map(({ azimuthDeg, elevationDeg }, index) => {
    const [x, y] = [azimuthDeg - at.azimuthDeg, elevationDeg - at.elevationDeg];
    return { index, x, y, distance: Math.sqrt(x * x + y * y) };
  });
  const nearestOf = (some: typeof offsets): (typeof offsets)[number] | undefined =>
    some.length > 0 ? some.reduce((best, next) => (next.distance < best.distance ? next : best)) : undefined;
  const near = nearestOf(offsets);
  if (!near) return [];
  const far = nearestOf(offsets.filter(({ x, y }) => x * near.x + y * near.y < 0));
  if (!far) return [{ index: near.index, share: 1 }];
  const share = far.distance / (near.distance + far.distance);
  return [
    { index: near.index, share },
    { index: far.index, share: 1 - share },
  ];
}

export function positionsOf(rows: readonly BackgroundRow[]): Direction[] {
  return rows.map(([azimuthDeg, elevationDeg]) => ({ azimuthDeg, elevationDeg }));
}

/** A scene's routes, corrected by what was measured. */
export function withMeasuredLink(routes: Routes, link: MeasuredLink, { position }: SceneContext): Routes {
  const { between, background, frequencyHz } = link;
  const positions = positionsOf(background ?? []);
  return (from, to) => {
    const names = [from.name, to.name];
    if (!names.includes(between[1])) return routes(from, to);
    const around = positionsAround(positions, position?.() ?? HOME);
    const rows = around.flatMap(({ index, share }) => (background ? [{ row: background[index], share }] : []));
    if (background && names.includes(between[0])) {
      const field = blend(rows.map(({ row, share }) => [row[3], share * dbToAmplitude(row[2])]));
      // The route adds the phase of its own length, which the measurement already holds.
      const turns = distanceM(from.frame.originM, to.frame.originM) / wavelengthM(frequencyHz);
      return [{ gain: times(field, phasor(turns)), dopplerHz: 0, phaseOnly: true }];
    }
    const driftTurns = phaseTurns(blend(rows.map(({ row, share }) => [row[4], share])));
    const factor = phasor(link.phaseDeg / 360 + driftTurns, dbToAmplitude(link.gainDb));
    return routes(from, to).map((route) => ({ ...route, gain: times(route.gain, factor) }));
  };
}

/** The sum's phase, with the sum of the sizes: two fields that differ in phase have no null between them. */
function blend(fields: readonly (readonly [phaseDeg: number, size: number])[]): Complex {
  let [re, im, total] = [0, 0, 0];
  for (const [phaseDeg, size] of fields) {
    const field = phasor(phaseDeg / 360, size);
    [re, im, total] = [re + field.re, im + field.im, total + size];
  }
  return phasor(phaseTurns({ re, im }), total);
}
