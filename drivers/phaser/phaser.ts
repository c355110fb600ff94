/** The CN0566 board, by way of the iiod on its Raspberry Pi: eight elements in two subarrays, and their mixers. */
import { z } from 'zod';
import { defineDriver, type Device } from '../driver.js';
import { IioClient } from '../iio/client.js';
import { identityOf } from '../iio/context.js';
import { rangeSchema, requireInBand } from '../ranges.js';
import { checkWiring, wiringSchema } from '../roles/antennas.js';
import type { BeamformerState } from '../roles/beamformer.js';
import type { Roles } from '../roles/roles.js';
import { Adar1000, CHANNELS, GAIN_BITS, PHASE_BITS, type Weight } from './adar1000.js';
import { IF_HZ } from './kit.js';
import { Oscillator } from './oscillator.js';

const CHIPS = 2;

const settings = z.strictObject({
  pitchM: z.number().positive().default(0.014).describe('Distance between elements'),
  wiring: wiringSchema
    .default([6, 7, 4, 5, 2, 3, 0, 1])
    .describe("The element, from 0, on each of BEAM0's four channels and then BEAM1's"),
  phaseLags: z.boolean().default(false).describe("Whether a chip's positive phase delays the signal"),
  settleS: z.number().min(0).max(60).default(0.001).describe('Wait after each change of beam or carrier'),
  rangeHz: rangeSchema.default([10e9, 10.8e9]).describe('The carriers that it may be tuned to'),
  serial: z.coerce.string().optional().describe('A name for this board in the log, as it reports none'),
});

type Settings = z.output<typeof settings>;

export const phaser = defineDriver({
  settings,
  specs({ pitchM, wiring, settleS }, { path }) {
    const antennas = { geometry: { kind: 'line', elements: CHIPS * CHANNELS, pitchM }, wiring } as const;
    checkWiring(antennas, [...path, 'wiring']);
    const codes = { phaseBits: PHASE_BITS, gainBits: GAIN_BITS, gainStepDb: 0, linearGain: true };
    return { beamformer: { ...antennas, ...codes, chains: CHIPS, architecture: 'subarrays', settleS, ifHz: IF_HZ } };
  },
  check: ({ rangeHz }, tuning) => requireInBand(tuning, rangeHz),
  async connect(contact, chosen) {
    const client = await IioClient.open(contact);
    return { identify: () => identify(client, chosen), close: () => client.close() };
  },
});

/** The role that it gives assumes nothing of the board, so the next run after a fault starts the board up anew. */
async function identify(client: IioClient, { phaseLags, serial }: Settings): Promise<Device> {
  const context = await client.context();
  const chips: Adar1000[] = [];
  for (let chip = 0; chip < CHIPS; chip++) {
    chips.push(new Adar1000(client, await client.find(context, `adar1000_${chip}`, `BEAM${chip}`)));
  }
  const beamformer = beamformerRole(chips, await Oscillator.find(client, context), phaseLags);
  const { hw_serial: reported, hw_carrier: carrier } = context.attributes;
  return { ...identityOf(context, { model: 'CN0566', serial: reported ?? serial, carrier }), roles: { beamformer } };
}

function beamformerRole(chips: readonly Adar1000[], oscillator: Oscillator, phaseLags: boolean): Roles['beamformer'] {
  const turned = (code: number): number => (phaseLags ? -code & ((1 << PHASE_BITS) - 1) : code);
  let started = false;
  return {
    tune: (carrierHz) => oscillator.tune(carrierHz),

    async set({ phaseCodes, gainCodes }): Promise<BeamformerState> {
      if (!started) for (const chip of chips) await chip.startUp();
      started = true;
      const weights = phaseCodes.map((code, port) => ({ phase: turned(code), loss: gainCodes[port] }));
      for (const [index, chip] of chips.entries()) {
        await chip.stage(weights.slice(index * CHANNELS, (index + 1) * CHANNELS));
      }
      for (const chip of chips) await chip.latch();
      return { phaseCodes, gainCodes };
    },

    async read(): Promise<BeamformerState> {
      await oscillator.confirm();
      const weights: Weight[] = [];
      for (const chip of chips) weights.push(...(await chip.read()));
      return { phaseCodes: weights.map(({ phase }) => turned(phase)), gainCodes: weights.map(({ loss }) => loss) };
    },
  };
}
