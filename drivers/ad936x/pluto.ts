/** An ADALM-Pluto, or another radio with an AD936x and the maker's FPGA design, by way of its own iiod. */
import { z } from 'zod';
import { elementCount, geometrySchema, resolveGeometry } from '../../core/antennas/geometry.js';
import { badSetting, section } from '../../core/validation.js';
import { defineDriver, type Device } from '../driver.js';
import { IioClient } from '../iio/client.js';
import { rangeSchema, requireInBand, requireInRange, type Range } from '../ranges.js';
import { SINGLE_ANTENNA } from '../roles/antennas.js';
import type { RoleSpecs } from '../roles/roles.js';
import { CHANNEL_IDS, CONVERTER_BITS, findRadio, queueSettings, radioIdentity, SAMPLE_RATES_HZ } from './radio.js';
import { Ad936xReceiver } from './receiver.js';
import { Ad936xTransmitter, HEADROOM_DB, MIN_GAIN_DB } from './transmitter.js';

const receiverSettings = z.strictObject({
  geometry: geometrySchema.optional().describe('Of two antennas, for a radio in its two-channel (2r2t) mode'),
  gainDb: z.int().default(20).describe('−1 to 73 up to 1.3 GHz, −3 to 71 up to 4 GHz, and −10 to 62 above'),
  ...queueSettings.shape,
});

const transmitterSettings = z.strictObject({
  powerDbm: z.number().default(-10).describe('Nominal power'),
  fullScaleDbm: z.number().default(7).describe('The power of a full-scale tone with no attenuation, as you measure it'),
});

export const plutoSettings = z.strictObject({
  rangeHz: rangeSchema
    .default([325e6, 3.8e9])
    .describe('The carriers that it takes; [70e6, 6e9] for an AD9361 or AD9364'),
  receiver: section(receiverSettings).optional().describe('It captures IQ samples'),
  transmitter: section(transmitterSettings).optional().describe('It loops waveforms'),
});

/** The chip has a table of receive gains for each of three bands. */
export function gainsDbAt(carrierHz: number): Range {
  return carrierHz <= 1.3e9 ? [-1, 73] : carrierHz <= 4e9 ? [-3, 71] : [-10, 62];
}

export const pluto = defineDriver({
  settings: plutoSettings,
  specs({ receiver, transmitter }, { path, designHz }) {
    if (!receiver && !transmitter) throw badSetting(path, 'has no role.', 'Give it a receiver, a transmitter or both.');
    const specs: { -readonly [Name in 'receiver' | 'transmitter']?: RoleSpecs[Name] } = {};
    if (receiver) {
      const { gainDb, queuedBuffers, staleCaptures = queuedBuffers } = receiver;
      const geometry = receiver.geometry ? resolveGeometry(receiver.geometry, designHz) : SINGLE_ANTENNA;
      const channels = elementCount(geometry);
      if (channels > CHANNEL_IDS.length) {
        throw badSetting([...path, 'receiver', 'geometry'], `has ${channels} elements.`, 'The radio has two at most.');
      }
      const timing = { synchronized: false, untimed: true, sharesReference: Boolean(transmitter) };
      specs.receiver = { geometry, channels, adcBits: CONVERTER_BITS, gainDb, staleCaptures, ...timing };
    }
    if (transmitter) {
      const { powerDbm, fullScaleDbm } = transmitter;
      const maxDbm = fullScaleDbm - HEADROOM_DB;
      requireInRange([...path, 'transmitter', 'powerDbm'], powerDbm, [maxDbm + MIN_GAIN_DB, maxDbm]);
      specs.transmitter = { geometry: SINGLE_ANTENNA, channels: 1, powerDbm, separateAntenna: Boolean(receiver) };
    }
    return specs;
  },
  check({ rangeHz, receiver }, tuning) {
    requireInBand(tuning, rangeHz, 0, 'rangeHz');
    requireInRange(['sampleRateHz'], tuning.sampleRateHz, SAMPLE_RATES_HZ);
    if (receiver) requireInRange([...tuning.path, 'receiver', 'gainDb'], receiver.gainDb, gainsDbAt(tuning.carrierHz));
  },
  async connect(contact, settings) {
    const client = await IioClient.open(contact);
    return { identify: (specs) => identify(client, settings, specs), close: () => client.close() };
  },
});

async function identify(
  client: IioClient,
  { receiver, transmitter }: z.output<typeof plutoSettings>,
  specs: Partial<RoleSpecs>,
): Promise<Device> {
  const radio = await findRadio(client);
  const use = { channels: specs.receiver?.channels ?? 1, transmits: Boolean(transmitter) };
  return {
    ...radioIdentity(radio),
    roles: {
      ...(receiver && {
        receiver: await Ad936xReceiver.find(radio, { ...use, queuedBuffers: receiver.queuedBuffers }),
      }),
      ...(transmitter && { transmitter: await Ad936xTransmitter.find(radio, transmitter.fullScaleDbm) }),
    },
  };
}
