/** The ADALM-Pluto behind a Phaser, by way of its own iiod: two receivers that share one oscillator. */
import { z } from 'zod';
import { section } from '../../core/validation.js';
import { defineDriver, type Device } from '../driver.js';
import { IioClient } from '../iio/client.js';
import type { IioDevice } from '../iio/context.js';
import { requireInRange, type Range } from '../ranges.js';
import { SINGLE_ANTENNA } from '../roles/antennas.js';
import { identityOf, IF_HZ } from './kit.js';
import { ADC_BITS, MIN_RATE_HZ, PlutoReceiver, RECEIVERS } from './pluto-receiver.js';

const SAMPLE_RATES_HZ: Range = [MIN_RATE_HZ, 61_440_000];
const SAMPLE_FORMAT = 'le:S12/16>>0';

const receiverSettings = z.strictObject({
  behind: z.string().describe('The Phaser that feeds it'),
  gainDb: z.int().min(-3).max(71).default(20).describe('Of both channels'),
  queuedBuffers: z
    .int()
    .min(0)
    .max(64)
    .default(0)
    .describe('Buffers that the kernel keeps filling between captures; 0 starts and stops it for each'),
  staleCaptures: z
    .int()
    .min(0)
    .max(100)
    .optional()
    .describe('Captures to throw away after each change of state; by default queuedBuffers'),
});

export const pluto = defineDriver({
  settings: z.strictObject({ receiver: section(receiverSettings).describe('Its role') }),
  specs({ receiver }) {
    const { behind, gainDb, queuedBuffers, staleCaptures = queuedBuffers } = receiver;
    const hardware = { geometry: SINGLE_ANTENNA, channels: RECEIVERS, adcBits: ADC_BITS, ifHz: IF_HZ };
    return { receiver: { ...hardware, behind, gainDb, staleCaptures, synchronized: false, untimed: true } };
  },
  check: (_, { sampleRateHz }) => requireInRange(['sampleRateHz'], sampleRateHz, SAMPLE_RATES_HZ),
  async connect(contact, { receiver }) {
    const client = await IioClient.open(contact);
    return { identify: () => identify(client, receiver.queuedBuffers), close: () => client.close() };
  },
});

async function identify(client: IioClient, queuedBuffers: number): Promise<Device> {
  const context = await client.context();
  const radio = await client.find(context, 'ad9361-phy');
  const stream = await client.find(context, 'cf-ad9361-lpc');
  requireBothReceivers(client, stream);
  const { hw_model: model = 'AD9361', hw_serial: serial, fw_version: firmware } = context.attributes;
  return {
    ...identityOf(context, { model, serial, firmware }),
    roles: { receiver: new PlutoReceiver(client, { radio, stream, queuedBuffers }) },
  };
}

function requireBothReceivers({ dialogue }: IioClient, { channels }: IioDevice): void {
  const formats = channels.flatMap(({ scan }) => scan?.format ?? []);
  if (formats.length !== 2 * RECEIVERS) {
    const streams = `it streams ${formats.length} channels of I or Q, not ${2 * RECEIVERS}`;
    throw dialogue.mismatch(`${streams}, so it is not in its two-channel (2r2t) mode`);
  }
  const other = formats.find((format) => format !== SAMPLE_FORMAT);
  if (other) throw dialogue.mismatch(`its samples are ${other}, not ${SAMPLE_FORMAT}`);
}
