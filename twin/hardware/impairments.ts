import { z } from 'zod';
import type { KeyPath } from '../../core/errors.js';
import { elementCount } from '../../core/antennas/geometry.js';
import { badSetting } from '../../core/validation.js';
import { checkWiring, wiringSchema, type Antennas } from '../../drivers/roles/antennas.js';
import { codeTableSchema } from '../../drivers/roles/code-table.js';
import { driftSchema } from './drift.js';
import { placementErrorsSchema } from './placement.js';
import { roleImpairmentsSchema } from './role-impairments.js';

const MAX_COUPLED_ELEMENTS = 4096;

/** What a simulated device gets wrong, unknown to the controller. Each is off by default. */
export const impairmentsSchema = z.strictObject({
  gainErrorDb: z.number().min(0).max(40).default(0).describe("Standard deviation of each element's fixed gain error"),
  phaseErrorDeg: z.number().min(0).default(0).describe("Standard deviation of each element's fixed phase error"),
  shifterGainErrorDb: z
    .number()
    .min(0)
    .max(40)
    .default(0)
    .describe("Standard deviation of each phase shifter's own gain error"),
  shifterPhaseErrorDeg: z
    .number()
    .min(0)
    .default(0)
    .describe("Standard deviation of each phase shifter's own phase error"),
  trimmedLines: z
    .boolean()
    .default(false)
    .describe(
      'The lines to the shifters differ in length, and are trimmed by the nearest code: up to half a step is left',
    ),
  deadElements: z.array(z.int().min(0)).default([]).describe('Elements that pass nothing'),
  calibration: z.string().nullish().describe("A calibration file, whose errors replace the elements' and the chains'"),
  codeTable: codeTableSchema.optional().describe("Its shifters' true codes; by default as the device's codeTable says"),
  ...driftSchema.shape,
  couplingDb: z
    .number()
    .max(0)
    .optional()
    .describe('Mutual coupling between nearest elements; it falls as 1 / distance'),
  couplingPhaseDeg: z.number().default(0).describe('Its phase between nearest elements'),
  wiring: wiringSchema.optional().describe("How the cables really run; by default as the device's wiring says"),
  settlingTimeS: z
    .number()
    .min(0)
    .default(0)
    .describe('Time constant with which weights or reflections follow a new state'),
  carrierOffsetHz: z.number().default(0).describe('How far above its nominal frequency a signal appears'),
  linewidthHz: z
    .number()
    .min(0)
    .default(0)
    .describe("3 dB linewidth of the receiver's oscillator (Wiener phase noise)"),
  iqGainDb: z.number().min(-20).max(20).default(0).describe('Gain of the Q branch over the I branch'),
  iqPhaseDeg: z.number().min(-45).max(45).default(0).describe('Departure of the Q branch from quadrature'),
  dcOffsetDbfs: z.number().max(0).optional().describe('Power of the constant that each channel adds'),
  noiseAt: z
    .enum(['elements', 'chains'])
    .default('elements')
    .describe("Where a beamformer's noise is drawn; `chains` is faster, with the same statistics but other samples"),
  ...placementErrorsSchema.shape,
  ...roleImpairmentsSchema.shape,
});

export type Impairments = z.output<typeof impairmentsSchema>;

/** Refuses impairments that do not fit the device's array. */
export function checkImpairments(
  { deadElements, wiring, couplingDb }: Impairments,
  { geometry }: Antennas,
  path: KeyPath,
): void {
  const elements = elementCount(geometry);
  checkWiring({ geometry, wiring }, [...path, 'wiring']);
  const absent = deadElements.find((element) => element >= elements);
  if (absent !== undefined) {
    throw badSetting(
      [...path, 'deadElements'],
      `names element ${absent}.`,
      `Elements count from 0 to ${elements - 1}.`,
    );
  }
  if (couplingDb !== undefined && elements > MAX_COUPLED_ELEMENTS) {
    const cure = `Coupling is modelled for at most ${MAX_COUPLED_ELEMENTS} elements: leave it out.`;
    throw badSetting([...path, 'couplingDb'], `is set on ${elements} elements.`, cure);
  }
}
