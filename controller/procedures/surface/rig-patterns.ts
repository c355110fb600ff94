/** The ways in which an experiment writes the patterns of all its surfaces at once. */
import { z } from 'zod';
import { vector3Schema } from '../../../core/antennas/geometry.js';
import { directionOf, dot, frameOf, pointInFrame, type Pose } from '../../../core/antennas/pose.js';
import type { KeyPath } from '../../../core/errors.js';
import { suggestName } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import { change, type Bound, type Change } from '../../../drivers/roles/roles.js';
import type { Pattern } from '../../../drivers/roles/surface.js';
import { designSetting } from '../design-frequency.js';
import { beamMaker, illuminated, type Illuminated } from './beams.js';
import { patternSchema, resolvePattern } from './written-patterns.js';

const focusSchema = z.strictObject({ positionM: vector3Schema, designHz: designSetting });

export const rigPatternSchema = z
  .strictObject({
    ...patternSchema.shape,
    focus: focusSchema.optional(),
    surfaces: z.record(z.string(), patternSchema).optional(),
  })
  .refine((written) => Object.keys(written).length === 1, 'Give one of all, hex, codes, beam, focus and surfaces.');

export type RigPattern = z.output<typeof rigPatternSchema>;

export interface LitSurfaces {
  readonly surfaces: readonly Bound<'surface'>[];
  readonly sourcePose?: Pose;
  readonly carrierHz: number;
}

/** A change for every surface, so that no reading depends on the one before. */
export function rigPatternStep(
  written: RigPattern,
  { surfaces, sourcePose, carrierHz }: LitSurfaces,
  path: KeyPath,
): Change[] {
  const names = surfaces.map(({ device }) => device);
  const stray = Object.keys(written.surfaces ?? {}).find((name) => !names.includes(name));
  if (stray !== undefined)
    throw badSetting([...path, 'surfaces', stray], 'is no surface in use.', suggestName(stray, names));
  return surfaces.map((surface) => {
    const { device } = surface;
    const lit = illuminated(surface, sourcePose, carrierHz);
    if (written.focus)
      return change(surface, { codes: focused(written.focus, surface, lit, surfaces.length === 1, path) });
    if (!written.surfaces) return change(surface, { codes: resolvePattern(written, lit, path) });
    return change(surface, {
      codes: resolvePattern(written.surfaces[device] ?? { all: 0 }, lit, [...path, 'surfaces', device]),
    });
  });
}

/** The keys, below a pattern's own, of its beams that are designed anew for each carrier. */
export function keysFollowingCarrier({ beam, focus, surfaces = {} }: RigPattern): string[] {
  const named = Object.entries(surfaces).map(([device, each]) => [`surfaces.${device}.beam`, each.beam] as const);
  return [...Object.entries({ beam, focus }), ...named].flatMap(([key, aim]) =>
    aim && aim.designHz === undefined ? [key] : [],
  );
}

function focused(
  { positionM, designHz }: z.output<typeof focusSchema>,
  { device, pose }: Bound<'surface'>,
  lit: Illuminated,
  isAlone: boolean,
  path: KeyPath,
): Pattern {
  if (!pose || !lit.sourceM) {
    throw badSetting([...path, 'focus'], `needs the poses of "${device}" and of the source.`, 'Add them to the rig.');
  }
  const pointM = pointInFrame(frameOf(pose), positionM);
  if (pointM[2] <= 0) throw badSetting([...path, 'focus'], `is not in front of "${device}".`, 'Check its pose.');
  const aim = { ...directionOf(pointM), rangeM: Math.sqrt(dot(pointM, pointM)) };
  // Several surfaces must arrive in one phase, so none may choose its own.
  return beamMaker({ ...lit, carrierHz: designHz ?? lit.carrierHz }, isAlone ? undefined : 1)(aim);
}
