/** Any radio that GNU Radio drives, by way of a flowgraph like examples/gnuradio/radio.grc. */
import { z } from 'zod';
import { badSetting, section } from '../../core/validation.js';
import { defineDriver, type Device } from '../driver.js';
import { loadZeroMq } from '../links/zeromq.js';
import { rangeSchema, requireInBand } from '../ranges.js';
import { SINGLE_ANTENNA } from '../roles/antennas.js';
import { Flowgraph, TWIN_MARK } from './flowgraph.js';
import { GnuRadioReceiver } from './receiver.js';
import { GnuRadioTransmitter } from './transmitter.js';

const receiverSettings = z.strictObject({
  gainDb: z.number().default(20).describe("The flowgraph's rx_gain"),
  sharesReference: z
    .boolean()
    .default(false)
    .describe("Whether it runs from its own transmitter's reference, so that the phase between the two holds"),
});

const transmitterSettings = z.strictObject({
  powerDbm: z.number().default(-10).describe('Nominal power'),
  gainDb: z.number().default(0).describe("The flowgraph's tx_gain"),
  fullScaleDbm: z.number().default(0).describe('The power of a tone of amplitude 1 at that gain, as you measure it'),
});

export const gnuRadioSettings = z.strictObject({
  rangeHz: rangeSchema.optional().describe('The carriers that its radio takes; by default any'),
  queuedSamples: z
    .int()
    .min(0)
    .max(2 ** 30)
    .default(2 ** 18)
    .describe('The most that the flowgraph and its radio hold in one direction. So many are dropped before a capture'),
  receiver: section(receiverSettings).optional().describe('It captures IQ samples'),
  transmitter: section(transmitterSettings).optional().describe('It loops waveforms'),
});

type Settings = z.output<typeof gnuRadioSettings>;

export const gnuRadio = defineDriver({
  settings: gnuRadioSettings,
  specs({ receiver, transmitter }, { path }) {
    if (!receiver && !transmitter) throw badSetting(path, 'has no role.', 'Give it a receiver, a transmitter or both.');
    if (transmitter && transmitter.powerDbm > transmitter.fullScaleDbm) {
      const problem = `is ${transmitter.powerDbm}, which is above fullScaleDbm.`;
      throw badSetting([...path, 'transmitter', 'powerDbm'], problem, 'Lower it, or raise gainDb and fullScaleDbm.');
    }
    const antenna = { geometry: SINGLE_ANTENNA, channels: 1 };
    return {
      ...(receiver && { receiver: { ...antenna, ...receiver, staleCaptures: 0, synchronized: false, untimed: true } }),
      ...(transmitter && {
        transmitter: { ...antenna, powerDbm: transmitter.powerDbm, separateAntenna: Boolean(receiver) },
      }),
    };
  },
  check({ rangeHz }, tuning) {
    if (rangeHz) requireInBand(tuning, rangeHz, 0, 'rangeHz');
  },
  async connect(contact, settings) {
    if (contact.socketAt) await loadZeroMq(); // if it is missing, that is said at once
    const flowgraph = await Flowgraph.reach(contact);
    return { identify: () => identify(flowgraph, settings), close: () => flowgraph.close() };
  },
});

async function identify(flowgraph: Flowgraph, { receiver, transmitter, queuedSamples }: Settings): Promise<Device> {
  const name = await flowgraph.find('radio_name');
  return {
    identity: { model: 'GNU Radio', serial: name?.toString() },
    simulated: (await flowgraph.find(TWIN_MARK)) !== undefined,
    roles: {
      ...(receiver && { receiver: new GnuRadioReceiver(flowgraph, await flowgraph.get('rx_port'), queuedSamples) }),
      ...(transmitter && {
        transmitter: new GnuRadioTransmitter(flowgraph, {
          ...transmitter,
          queuedSamples,
          port: await flowgraph.get('tx_port'),
        }),
      }),
    },
  };
}
