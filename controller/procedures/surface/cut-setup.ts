/** The settings of `pattern-cut`, and what they come to on a rig. */
import { z } from 'zod';
import { range, tabulate, toComplex, valueAt, type ComplexVector } from '../../../core/arrays.js';
import { steeredBeams } from '../../../core/antennas/codebooks.js';
import { Random } from '../../../core/signal/random.js';
import { badSetting } from '../../../core/validation.js';
import { frequenciesOf } from '../../../drivers/roles/meter.js';
import {
  AXES,
  axisBeyondLimits,
  HOME,
  limitsOf,
  positionOf,
  withinLimits,
  type Position,
  type PositionerSpec,
} from '../../../drivers/roles/positioner.js';
import type { Bound, Change } from '../../../drivers/roles/roles.js';
import { receivingSteps } from '../beams.js';
import type { NamedBeams } from '../design-frequency.js';
import type { Preparation } from '../procedure.js';
import { findMetering, sourcePoseOf, type Metering } from '../metering.js';
import { checkGate, type Gate } from './time-gate.js';
import { patternSteps, randomPatterns, surfacesInUse } from './patterns.js';
import { keysFollowingCarrier, rigPatternSchema, rigPatternStep, type RigPattern } from './rig-patterns.js';
import { beamSchema, rowsOfTable } from './written-patterns.js';

/** Analysers round their frequencies, and so do Touchstone files. */
const SAME_FREQUENCY = 1e-6;

const MAX_RANDOM_PATTERNS = 16_384;

const name = z.string().regex(/^[\w+-]+$/, 'Use only letters, digits, +, - and _.');

export const cutSettings = z.strictObject({
  azimuthDeg: z.number().default(0).describe("The positioner's; sweep it"),
  elevationDeg: z.number().default(0).describe("The positioner's"),
  approachDeg: z.number().default(2).describe('Each position is reached from this far below it; negative for above'),
  xM: z.number().default(0).describe("A linear stage's; sweep it"),
  yM: z.number().default(0).describe("A linear stage's"),
  zM: z.number().default(0).describe("A linear stage's"),
  approachM: z.number().default(0.001).describe('As approachDeg, for the linear axes'),
  patterns: z
    .record(name, rigPatternSchema)
    .default({})
    .describe(
      "The surfaces', by name: each `{ all }`, `{ hex }`, `{ codes }`, `{ beam }`, `{ focus }` or `{ surfaces }`",
    ),
  patternFiles: z
    .record(name, z.string())
    .default({})
    .describe('More of them, by name: each a table of Column, Row and State, as `plot --kind state` writes it'),
  randomPatterns: z
    .int()
    .min(0)
    .max(MAX_RANDOM_PATTERNS)
    .default(0)
    .describe('So many more, named 1, 2 and so on. They are the same at every position'),
  patternSeed: z.int().default(0).describe('Chooses the random patterns'),
  beams: z
    .record(name, beamSchema)
    .default({})
    .describe("A beamformer's, by name: each `{ azimuthDeg, elevationDeg, designHz }`"),
  background: z
    .union([z.string(), rigPatternSchema])
    .optional()
    .describe("S21 to subtract: a surface's pattern, read at each position, or a Touchstone file"),
  gateS: z
    .tuple([z.number().min(0), z.number()])
    .refine(([startS, stopS]) => startS < stopS, 'Give the earlier time first.')
    .optional()
    .describe('Keeps only the S21 that arrives between these delays'),
});

type Context = Preparation<z.output<typeof cutSettings>>;

export interface CutSetup extends Metering, NamedBeams {
  readonly positioner?: Bound<'positioner'>;
  /** Where the last move starts, and where it ends. */
  readonly runUp: Position;
  readonly target: Position;
  /** One reading each. A lone reading of the rig as it is has no name. */
  readonly curves: readonly { readonly name?: string; readonly step: readonly Change[] }[];
  readonly backgroundStep?: readonly Change[];
  /** Real and imaginary parts side by side, for each point of the sweep. */
  readonly storedBackground?: readonly number[];
  readonly gateS?: Gate;
}

export async function prepareCut(context: Context): Promise<CutSetup> {
  const { settings, roles } = context;
  const { background, gateS } = settings;
  const [metering, positioner] = [findMetering(roles), findPositioner(context)];
  const { meter } = metering;
  const axis = positioner && axisBeyondLimits(positioner.spec, settings);
  if (positioner && axis) {
    const cure = `"${positioner.device}" travels from ${limitsOf(positioner.spec, axis).join(' to ')}.`;
    throw badSetting(['settings', axis], `is ${settings[axis]}.`, cure);
  }
  const needsPhase = (['background', 'gateS'] as const).find((key) => settings[key] !== undefined);
  if (needsPhase && meter.spec.quantity !== 's21') {
    const problem = `needs phase, and "${meter.device}" reads only power.`;
    throw badSetting(['settings', needsPhase], problem, 'Leave it out, or measure with a network analyser.');
  }
  if (gateS) checkGate(gateS, meter.spec, meter.device);

  const patternStep = (written: RigPattern, ...keys: string[]): Change[] => {
    const lit = { surfaces: surfacesInUse(roles), sourcePose: sourcePoseOf(metering), carrierHz: context.carrierHz };
    return rigPatternStep(written, lit, ['settings', ...keys]);
  };
  const patterns = Object.entries(settings.patterns).map(([name, written]) => ({
    name,
    step: patternStep(written, 'patterns', name),
  }));
  for (const [name, file] of Object.entries(settings.patternFiles)) {
    const path = ['settings', 'patternFiles', name];
    const codes = rowsOfTable(await context.readArrays(file, path), path);
    patterns.push({ name, step: patternStep({ codes }, 'patternFiles', name) });
  }
  const beams = Object.entries(settings.beams).map(([name, beam]) => ({ name, step: beamStep(beam, context) }));
  const curves = [...patterns, ...randomCurves(context), ...beams];
  if (new Set(curves.map(({ name }) => name)).size < curves.length && beams.length === 0) {
    const cure = 'Rename one. Random patterns are named 1, 2 and so on.';
    throw badSetting(['settings', 'patterns'], 'and the other patterns repeat a name.', cure);
  }
  if (beams.length > 0 && curves.length > beams.length) {
    throw badSetting(['settings', 'beams'], 'is given together with patterns.', 'Cut the one, and then the other.');
  }
  return {
    ...metering,
    positioner,
    runUp: positioner ? runUpTo(settings, settings.approachDeg, positioner.spec, settings.approachM) : HOME,
    target: positioner ? positionOf(positioner.spec, (each) => settings[each]) : HOME,
    curves: curves.length > 0 ? curves : [{ step: [] }],
    backgroundStep: typeof background === 'object' ? patternStep(background, 'background') : undefined,
    storedBackground:
      typeof background === 'string' ? [...(await readBackground(background, meter, context)).data] : undefined,
    gateS,
    followingCarrier: beamsFollowingCarrier(settings),
  };
}

/** Only a rig that is to stay where it is may lack one. */
function findPositioner({ settings, roles }: Context): Bound<'positioner'> | undefined {
  return AXES.some((axis) => settings[axis]) ? roles.one('positioner') : roles.optional('positioner');
}

function randomCurves({ settings, roles }: Context): CutSetup['curves'] {
  if (settings.randomPatterns === 0) return [];
  const surface = roles.one('surface');
  const patterns = randomPatterns(
    settings.randomPatterns,
    surface.spec,
    new Random(['patterns', settings.patternSeed]),
  );
  return patternSteps(surface, patterns).map((step, index) => ({ name: String(index + 1), step }));
}

function beamsFollowingCarrier({ patterns, beams, background }: Context['settings']): string[] {
  const below = (key: string, written: RigPattern): string[] =>
    keysFollowingCarrier(written).map((inner) => `${key}.${inner}`);
  return [
    ...Object.entries(patterns).flatMap(([name, written]) => below(`patterns.${name}`, written)),
    ...Object.entries(beams).flatMap(([name, { designHz }]) => (designHz === undefined ? [`beams.${name}`] : [])),
    ...(typeof background === 'object' ? below('background', background) : []),
  ];
}

/** It never passes a limit, so a position at the limit itself is reached from the other side. */
export function runUpTo(target: Position, approachDeg: number, spec: PositionerSpec, approachM = 0): Position {
  return positionOf(spec, (axis) =>
    withinLimits(spec, axis, (target[axis] ?? 0) - (axis.endsWith('Deg') ? approachDeg : approachM)),
  );
}

function beamStep(beam: z.output<typeof beamSchema>, { roles, carrierHz }: Context): readonly Change[] {
  const beamformer = roles.one('beamformer');
  const beams = steeredBeams(beamformer.spec.geometry, beam.designHz ?? carrierHz, [beam]);
  return receivingSteps(beamformer, beams, [range(beamformer.spec.chains).fill(0)])[0];
}

async function readBackground(
  file: string,
  { spec }: Bound<'meter'>,
  { readArrays, carrierHz }: Context,
): Promise<ComplexVector> {
  const path = ['settings', 'background'];
  const { frequencyHz, s } = await readArrays(file, path);
  if (frequencyHz?.kind !== 'real' || s?.shape.length !== 3 || s.shape[1] < 2 || !s.data.every(Number.isFinite)) {
    throw badSetting(path, `names ${file}, which holds no S21.`, 'Give a Touchstone file of two ports.');
  }
  const wantedHz = frequenciesOf({ ...spec, centerHz: carrierHz });
  const [parameters, ports] = [toComplex(s), s.shape[1]];
  return tabulate([wantedHz.length], (point) => {
    const found = frequencyHz.data.findIndex((storedHz) => Math.abs(storedHz / wantedHz[point] - 1) < SAME_FREQUENCY);
    if (found >= 0) return valueAt(parameters, (found * ports + 1) * ports);
    throw badSetting(path, `names ${file}, which lacks ${wantedHz[point]} Hz.`, "Record it with the rig's own sweep.");
  });
}
