/** The ADALM-Pluto behind a Phaser, by way of its own iiod: two receivers that share one oscillator. */
import { z } from 'zod';
import { section } from '../../core/validation.js';
import { CONVERTER_BITS, findRadio, queueSettings, radioIdentity, SAMPLE_RATES_HZ } from '../ad936x/radio.js';
import { Ad936xReceiver } from '../ad936x/receiver.js';
import { defineDriver, type Device } from '../driver.js';
import { IioClient } from '../iio/client.js';
import { requireInRange } from '../ranges.js';
import { SINGLE_ANTENNA } from '../roles/antennas.js';
import { IF_HZ } from './kit.js';

const RECEIVERS = 2;

const receiverSettings = z.strictObject({
  behind: z.string().describe('The Phaser that feeds it'),
  gainDb: z.int().min(-3).max(71).default(20).describe('Of both channels'),
  ...queueSettings.shape,
});

export const pluto = defineDriver({
  settings: z.strictObject({ receiver: section(receiverSettings).describe('Its role') }),
  specs({ receiver }) {
    const { behind, gainDb, queuedBuffers, staleCaptures = queuedBuffers } = receiver;
    const hardware = { geometry: SINGLE_ANTENNA, channels: RECEIVERS, adcBits: CONVERTER_BITS, ifHz: IF_HZ };
    return { receiver: { ...hardware, behind, gainDb, staleCaptures, synchronized: false, untimed: true } };
  },
  check: (_, { sampleRateHz }) => requireInRange(['sampleRateHz'], sampleRateHz, SAMPLE_RATES_HZ),
  async connect(contact, { receiver }) {
    const client = await IioClient.open(contact);
    return { identify: () => identify(client, receiver.queuedBuffers), close: () => client.close() };
  },
});

async function identify(client: IioClient, queuedBuffers: number): Promise<Device> {
  const radio = await findRadio(client);
  const receiver = await Ad936xReceiver.find(radio, { channels: RECEIVERS, queuedBuffers, ifHz: IF_HZ });
  return { ...radioIdentity(radio), roles: { receiver } };
}
