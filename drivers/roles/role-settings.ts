/** How a rig describes surfaces, meters and positioners, whichever driver reaches them. */
import { z } from 'zod';
import type { KeyPath } from '../../core/errors.js';
import { badSetting, isRecord, oneOrMore } from '../../core/validation.js';
import type { Antennas } from './antennas.js';
import type { MeterSpec } from './meter.js';
import { LINEAR_AXES, type LinearSpec, type PositionerSpec } from './positioner.js';
import { idealStates, type ReflectionTable, type SurfaceSpec } from './surface.js';

export const reflectionTableSettings = z.strictObject({
  frequenciesHz: z.array(z.number().positive()).default([]).describe('At which the states were measured, ascending'),
  states: z
    .array(
      z.strictObject({
        gainDb: oneOrMore(z.number().min(-200).max(60)).default([0]),
        phaseDeg: oneOrMore(z.number()),
      }),
    )
    .optional()
    .describe('Measured `gainDb` and `phaseDeg` by code: each a value, or a list with one for each frequency'),
});

export const surfaceSettings = z.strictObject({
  bits: z.int().min(1).max(12).default(1).describe('Of each element; without `states`, code c is c / 2^bits turns'),
  ...reflectionTableSettings.shape,
  absorbing: z.boolean().default(false).describe('Whether there is a further code, which reflects nothing'),
  settleS: z.number().min(0).max(60).default(0).describe('Wait after each change of pattern'),
  tablePatterns: z
    .int()
    .min(0)
    .max(65_536)
    .default(0)
    .describe("Patterns that it can run through on the transmitters' clock; 0 if it is only stepped"),
});

export const meterSettings = z.strictObject({
  quantity: z.enum(['power', 's21']).default('power').describe('Power from the transmitters, or S21 from its source'),
  unit: z.enum(['dBm', 'dBFS']).default('dBm').describe('Of a power reading'),
  behind: z.string().optional().describe('Another device, whose beamformer feeds this meter'),
  spanHz: z.number().min(0).default(0).describe('Of an S21 sweep, about the carrier'),
  points: z.int().min(1).max(100_001).default(1).describe('In an S21 sweep'),
  bandwidthHz: z.number().min(0.01).default(1000).describe('IF or resolution bandwidth'),
  powerDbm: z.number().min(-200).max(100).default(0).describe('Of the source, for S21'),
});

const NO_TRAVEL: [number, number] = [0, 0];

const limitsDeg = z.tuple([z.number(), z.number()]).refine(([low, high]) => low <= high, 'Give the lower angle first.');

export const turntableSettings = z.strictObject({
  azimuthDeg: limitsDeg.default([-180, 180]).describe('Limits of travel'),
  elevationDeg: limitsDeg.default(NO_TRAVEL).describe('Limits of travel; by default it cannot tilt'),
  toleranceDeg: z.number().positive().default(0.1).describe('A move that ends farther than this from its target fails'),
  speedDegPerS: z
    .number()
    .min(0.001)
    .default(6)
    .describe('Sets the time limit of a move, and the wait for one that cannot be read back'),
  settleS: z.number().min(0).max(600).default(0).describe('Wait after each move'),
  carries: oneOrMore(z.string())
    .default([])
    .describe('The devices that move with it; NAME.source for a source antenna'),
});

const MAX_TRAVEL_M = 100;
const endM = z.number().min(-MAX_TRAVEL_M).max(MAX_TRAVEL_M);
const limitsM = z
  .tuple([endM, endM])
  .refine(([low, high]) => low <= high, 'Give the lower end first.')
  .optional();

const allAxesSettings = turntableSettings.extend({
  azimuthDeg: turntableSettings.shape.azimuthDeg.describe(
    'Limits of travel; by default none where it has a linear axis',
  ),
  xM: limitsM.describe("Limits of travel along its pose's x axis"),
  yM: limitsM.describe('The same along y, which is up'),
  zM: limitsM.describe('The same along z'),
  toleranceM: z.number().positive().default(1e-4).describe('As toleranceDeg, for the linear axes'),
  speedMPerS: z.number().min(1e-6).max(100).default(0.005).describe('Of a move of the linear axes, along its line'),
});

/** For the drivers that also have linear axes. A stage turns only if the rig says so. */
export const positionerSettings = z.preprocess(
  (written) =>
    isRecord(written) && LINEAR_AXES.some((axis) => axis in written) ? { azimuthDeg: NO_TRAVEL, ...written } : written,
  allAxesSettings,
);

/** Refuses a table that lacks a state, or a value for one of its frequencies. */
export function checkReflectionTable({ frequenciesHz, states }: ReflectionTable, bits: number, path: KeyPath): void {
  if (states.length !== 1 << bits) {
    const cure = `With bits at ${bits} it needs ${1 << bits}, in the order of their codes.`;
    throw badSetting([...path, 'states'], `lists ${states.length}.`, cure);
  }
  if (frequenciesHz.some((frequencyHz, index) => index > 0 && frequencyHz <= frequenciesHz[index - 1])) {
    throw badSetting([...path, 'frequenciesHz'], 'does not ascend.', 'Sort it, and the values of each state with it.');
  }
  states.forEach((state, code) => {
    for (const key of ['gainDb', 'phaseDeg'] as const) {
      const { length } = state[key];
      if (length === 1 || (length > 1 && length === frequenciesHz.length)) continue;
      const cure = `Give one value, or one for each of the ${frequenciesHz.length} in frequenciesHz.`;
      throw badSetting([...path, 'states', code, key], `has ${length} values.`, cure);
    }
  });
}

/** @param path of the device */
export function surfaceSpec(
  settings: z.output<typeof surfaceSettings>,
  antennas: Antennas,
  path: KeyPath,
): SurfaceSpec {
  const { geometry, wiring } = antennas;
  if (geometry.kind !== 'planar') {
    const cure = 'A surface needs one such as { kind: planar, rows: 16, columns: 16, spacing: 0.5 }.';
    throw badSetting([...path, 'geometry'], 'is not planar.', cure);
  }
  const spec = { ...settings, geometry, wiring, states: settings.states ?? idealStates(settings.bits) };
  checkReflectionTable(spec, spec.bits, [...path, 'surface']);
  return spec;
}

/** @param path of the device */
export function meterSpec(settings: z.output<typeof meterSettings>, antennas: Antennas, path: KeyPath): MeterSpec {
  const { quantity, points, spanHz, unit } = settings;
  if (quantity === 'power' && points > 1) {
    throw badSetting(
      [...path, 'meter', 'points'],
      `is ${points}.`,
      'Power has one point: set quantity to s21 to sweep.',
    );
  }
  if (points > 1 && spanHz === 0) {
    throw badSetting([...path, 'meter', 'spanHz'], `is 0, for ${points} points.`, 'Give the width of the sweep.');
  }
  return { ...antennas, ...settings, unit: quantity === 's21' ? 'ratio' : unit };
}

export function positionerSpec(
  settings: z.output<typeof turntableSettings> | z.output<typeof positionerSettings>,
): PositionerSpec {
  const { azimuthDeg, elevationDeg, toleranceDeg, speedDegPerS, settleS, carries } = settings;
  const linear = 'toleranceM' in settings ? linearSpec(settings) : undefined;
  return {
    limits: { azimuthDeg, elevationDeg },
    toleranceDeg,
    speedDegPerS,
    settleS,
    carries,
    ...(linear && { linear }),
  };
}

function linearSpec(settings: z.output<typeof positionerSettings>): LinearSpec | undefined {
  if (!LINEAR_AXES.some((axis) => settings[axis])) return undefined;
  const { xM = NO_TRAVEL, yM = NO_TRAVEL, zM = NO_TRAVEL, toleranceM, speedMPerS } = settings;
  return { limits: { xM, yM, zM }, toleranceM, speedMPerS };
}
