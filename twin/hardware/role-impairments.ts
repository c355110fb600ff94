/** What simulated surfaces, meters, positioners and free-running receivers get wrong. */
import { z } from 'zod';
import type { KeyPath } from '../../core/errors.js';
import { elementCount } from '../../core/antennas/geometry.js';
import { badSetting } from '../../core/validation.js';
import { LINEAR_AXES } from '../../drivers/roles/positioner.js';
import { checkReflectionTable, reflectionTableSettings } from '../../drivers/roles/role-settings.js';
import type { RoleSpecs } from '../../drivers/roles/roles.js';
import { neighbourCouplingSchema } from './neighbours.js';

export const roleImpairmentsSchema = z.strictObject({
  states: reflectionTableSettings.shape.states.describe(
    "A surface's true states; by default those that the rig gives it",
  ),
  frequenciesHz: reflectionTableSettings.shape.frequenciesHz.describe('Of those states'),
  efficiency: z.number().min(0).max(1).default(1).describe("The share of its states' power that a surface reflects"),
  neighbourCoupling: neighbourCouplingSchema
    .optional()
    .describe("Between a surface's neighbours in a `row` and in a `column`: each `{ gainDb, phaseDeg }`"),
  elementGainDb: z.array(z.number().min(-200).max(60)).optional().describe("Each surface element's own fixed gain"),
  elementPhaseDeg: z.array(z.number()).optional().describe("Each surface element's own fixed phase"),
  stuckElements: z
    .array(z.strictObject({ element: z.int().min(0), code: z.int().min(0).default(0) }))
    .default([])
    .describe('Each `element` of a surface that holds one `code`, whatever it is told'),
  stuckShare: z.number().min(0).max(1).default(0).describe('The chance that any other is stuck, at a random code'),
  stepTimeS: z.number().min(0).max(60).default(0).describe('The least time that a new pattern or beam takes'),
  stepJitterS: z.number().min(0).max(60).default(0).describe('It takes up to this much longer, at random'),
  clockErrorPpm: z
    .number()
    .min(-1000)
    .max(1000)
    .default(0)
    .describe("How fast an unsynchronized receiver's carrier and sample clock run"),
  startSpreadS: z
    .number()
    .min(0)
    .max(1000)
    .default(0)
    .describe('Its clock leads by up to this, and its phase is any; drawn for each trial'),
  leakageDb: z.number().max(0).optional().describe("From a two-port radio's transmitter to its receiver, inside it"),
  chainGainDb: z.array(z.number().min(-60).max(60)).default([]).describe("Each receiver channel's own fixed gain"),
  chainPhaseDeg: z.array(z.number()).default([]).describe("Each receiver channel's own fixed phase"),
  readingErrorDb: z.number().min(0).max(40).default(0).describe("Standard deviation of a meter's gain, point by point"),
  startCommands: z
    .array(z.string())
    .optional()
    .describe('What an SCPI instrument or a tinySA was told by its last user, and so the modes that it starts in'),
  backlashDeg: z.number().min(0).default(0).describe("The play between a positioner's encoder and its load"),
  stallDeg: z.number().optional().describe('An azimuth that it cannot pass on its way out from 0'),
  limitSwitchM: z
    .partialRecord(z.enum(LINEAR_AXES), z.number())
    .optional()
    .describe('By linear axis: where a limit switch stops it on its way out from 0'),
});

export function checkRoleImpairments(
  impairments: z.output<typeof roleImpairmentsSchema>,
  { surface, receiver, transmitter }: Partial<RoleSpecs>,
  path: KeyPath,
): void {
  const { states, frequenciesHz, stuckElements } = impairments;
  const drift = (['clockErrorPpm', 'startSpreadS'] as const).find((key) => impairments[key] !== 0);
  if (drift && receiver?.synchronized !== false) {
    const cure = 'Only a receiver that is not synchronized has a clock of its own: put the error there.';
    throw badSetting([...path, drift], `is ${impairments[drift]}.`, cure);
  }
  if (impairments.clockErrorPpm !== 0 && receiver?.sharesReference) {
    const cure = "This receiver runs from its own transmitter's crystal. Put the error on a radio that only receives.";
    throw badSetting([...path, 'clockErrorPpm'], `is ${impairments.clockErrorPpm}.`, cure);
  }
  if (impairments.leakageDb !== undefined && !transmitter?.separateAntenna) {
    const cure = 'Only a radio that sends and receives on two ports has it. Remove it.';
    throw badSetting([...path, 'leakageDb'], `is ${impairments.leakageDb}.`, cure);
  }
  for (const key of ['chainGainDb', 'chainPhaseDeg'] as const) {
    const [{ length }, channels] = [impairments[key], receiver?.channels ?? 0];
    if (length === 0 || length === channels) continue;
    const cure = `Give one for each channel of a receiver; this device has ${channels}.`;
    throw badSetting([...path, key], `has ${length} values.`, cure);
  }
  if (!surface) {
    const key = (['neighbourCoupling', 'elementGainDb', 'elementPhaseDeg'] as const).find((key) => impairments[key]);
    if (key) throw badSetting([...path, key], 'is given, but the device is no surface.', 'Remove it.');
    return;
  }
  if (states) checkReflectionTable({ states, frequenciesHz }, surface.bits, path);
  const [elements, codes] = [elementCount(surface.geometry), surface.states.length + Number(surface.absorbing)];
  for (const key of ['elementGainDb', 'elementPhaseDeg'] as const) {
    const length = impairments[key]?.length ?? elements;
    if (length === elements) continue;
    throw badSetting([...path, key], `has ${length} values.`, `Give one for each of the ${elements} elements.`);
  }
  const stray = stuckElements.findIndex(({ element, code }) => element >= elements || code >= codes);
  if (stray < 0) return;
  const cure = `Elements count from 0 to ${elements - 1}, and codes from 0 to ${codes - 1}.`;
  throw badSetting([...path, 'stuckElements', stray], 'is not on the surface.', cure);
}
