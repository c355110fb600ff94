import { z } from 'zod';
import { MAX_FEEDBACK_BITS } from '../../core/signal/feedback.js';
import { elementCount, geometrySchema, resolveGeometry } from '../../core/antennas/geometry.js';
import { badSetting, section } from '../../core/validation.js';
import type { SpecContext } from '../driver.js';
import { checkWiring, SINGLE_ANTENNA, wiringSchema } from '../roles/antennas.js';
import {
  meterSettings,
  meterSpec,
  positionerSettings,
  positionerSpec,
  surfaceSettings,
  surfaceSpec,
} from '../roles/role-settings.js';
import type { RoleSpecs } from '../roles/roles.js';

export const beamformerSettings = z.strictObject({
  chains: z.int().min(1).max(255).default(1).describe('RF chains'),
  architecture: z
    .enum(['full', 'subarrays'])
    .default('full')
    .describe('Whether each chain reaches every port, or an equal run of ports of its own'),
  phaseBits: z.int().min(1).max(16).default(16).describe('Bits of each phase shifter; 16 is as good as ideal'),
  gainBits: z.int().min(0).max(8).default(0).describe('Bits of each attenuator; 0 for none'),
  gainStepDb: z.number().positive().default(0.5).describe('Attenuation per code'),
  settleS: z.number().min(0).max(60).default(0).describe('Wait after each change of state'),
  tableStates: z
    .int()
    .min(0)
    .max(65_536)
    .default(0)
    .describe('States that it can run through on its own clock while it transmits; 0 if it is only stepped'),
  sweepStates: z
    .int()
    .min(0)
    .max(65_536)
    .optional()
    .describe("States that it takes in one request, with a capture of its device's receiver at each"),
});

export const receiverSettings = z.strictObject({
  behind: z.string().optional().describe('Another device, whose beamformer feeds this receiver'),
  channels: z.int().min(1).optional().describe("By default the device's chains, or else its elements"),
  adcBits: z.int().min(2).max(16).optional().describe('Bits of I and of Q; leave out for floating-point samples'),
  gainDb: z.number().min(-200).max(200).default(0).describe('Gain before the ADC'),
  synchronized: z
    .boolean()
    .default(false)
    .describe("Whether it shares the transmitters' oscillator, sample clock and time zero"),
  staleCaptures: z.int().min(0).max(100).default(0).describe('Captures to throw away after each change of state'),
  feedbackBits: z
    .int()
    .min(0)
    .max(MAX_FEEDBACK_BITS)
    .default(0)
    .describe('For a user that demodulates OFDM itself: the bits of each I and Q that it reports'),
});

export const transmitterSettings = z.strictObject({
  powerDbm: z.number().min(-200).max(100).default(0).describe('Nominal power'),
});

export const nativeSettings = z.strictObject({
  geometry: geometrySchema.optional().describe('The antenna elements; one by default'),
  wiring: wiringSchema.optional(),
  beamformer: section(beamformerSettings).optional().describe('The device has phase shifters'),
  receiver: section(receiverSettings).optional().describe('The device captures IQ samples'),
  transmitter: section(transmitterSettings).optional().describe('The device plays waveforms'),
  surface: section(surfaceSettings).optional().describe('The device is a reflecting surface'),
  meter: section(meterSettings).optional().describe('The device reads power or S21'),
  positioner: section(positionerSettings).optional().describe('The device turns or shifts others'),
});

export function nativeSpecs(
  settings: z.output<typeof nativeSettings>,
  { name, path, designHz }: SpecContext,
): Partial<RoleSpecs> {
  const { beamformer, receiver, transmitter, surface, meter, positioner, wiring } = settings;
  if (!beamformer && !receiver && !transmitter && !surface && !meter && !positioner) {
    throw badSetting(
      path,
      'has no role.',
      'Give it a beamformer, receiver, transmitter, surface, meter or positioner, such as "transmitter: {}".',
    );
  }
  const geometry = settings.geometry ? resolveGeometry(settings.geometry, designHz) : SINGLE_ANTENNA;
  const antennas = { geometry, wiring };
  checkWiring(antennas, [...path, 'wiring']);

  const elements = elementCount(geometry);
  if (
    beamformer &&
    (beamformer.architecture === 'full' ? beamformer.chains > elements : elements % beamformer.chains !== 0)
  ) {
    const cure = 'An array has no more chains than elements, and subarrays are of equal size. Check geometry too.';
    throw badSetting([...path, 'beamformer', 'chains'], `is ${beamformer.chains}, for ${elements} elements.`, cure);
  }
  if (beamformer?.sweepStates && (!receiver || (receiver.behind ?? name) !== name)) {
    const cure = 'Only a device whose own receiver is behind its beamformer can sweep. Remove it.';
    throw badSetting([...path, 'beamformer', 'sweepStates'], `is ${beamformer.sweepStates}.`, cure);
  }
  const channels = beamformer?.chains ?? elements;
  return {
    ...(beamformer && { beamformer: { ...antennas, ...beamformer } }),
    ...(receiver && { receiver: { ...antennas, channels, behind: beamformer && name, ...receiver } }),
    ...(transmitter && { transmitter: { ...antennas, channels, ...transmitter } }),
    ...(surface && { surface: surfaceSpec(surface, antennas, path) }),
    ...(meter && { meter: meterSpec({ behind: beamformer && name, ...meter }, antennas, path) }),
    ...(positioner && { positioner: positionerSpec(positioner) }),
  };
}
