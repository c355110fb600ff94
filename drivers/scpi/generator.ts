import { z } from 'zod';
import { BeamrigError } from '../../core/errors.js';
import { section } from '../../core/validation.js';
import { defineDriver } from '../driver.js';
import { requireInBand, requireInRange, type Range } from '../ranges.js';
import { SINGLE_ANTENNA } from '../roles/antennas.js';
import type { Roles } from '../roles/roles.js';
import type { TransmitterState } from '../roles/transmitter.js';
import { requireTaken } from '../sweeps.js';
import { Modes, type Mode } from './modes.js';
import { ScpiSession } from './session.js';
import { rangeDbmSetting, scpiSettings, setUpSetting } from './settings.js';

/** A plain carrier. The spellings are Rohde & Schwarz's, and then those of Keysight or Siglent where they differ. */
const MODES: readonly Mode[] = [
  { spellings: ['MOD:STAT OFF', 'OUTP:MOD OFF'], risk: 'a modulation' },
  { spellings: ['FREQ:MODE CW', 'SWE:STAT OFF'], risk: 'a sweep' },
  { spellings: ['POW:MODE FIX'] },
];

export const generator = defineDriver({
  settings: scpiSettings.extend({
    rangeDbm: rangeDbmSetting,
    setUp: setUpSetting,
    transmitter: section(z.strictObject({ powerDbm: z.number().default(-10).describe('Nominal power') }))
      .prefault({})
      .describe('Its carrier, which is not modulated'),
  }),
  specs: ({ transmitter }) => ({
    transmitter: { geometry: SINGLE_ANTENNA, channels: 1, carrierOnly: true, ...transmitter },
  }),
  check({ transmitter, rangeHz, rangeDbm }, tuning) {
    requireInBand(tuning, rangeHz);
    requireInRange([...tuning.path, 'transmitter', 'powerDbm'], transmitter.powerDbm, rangeDbm);
  },
  async connect(contact, { sendEnd, rangeDbm, setUp }) {
    const session = await ScpiSession.open(contact, { sendEnd, errorQueue: true });
    const transmitter = transmitterRole(session, new Modes(session, contact, MODES, setUp), rangeDbm);
    return {
      identify: async () => ({ ...(await session.identify()), roles: { transmitter } }),
      close: () => session.dialogue.close(),
    };
  },
});

function transmitterRole(session: ScpiSession, modes: Modes, [minDbm, maxDbm]: Range): Roles['transmitter'] {
  const { dialogue } = session;
  const refusal = (what: string, cure: string): BeamrigError =>
    new BeamrigError({ code: 'DEVICE_REFUSED', problem: `${dialogue.subject} cannot ${what}.`, cure });
  const read = async (): Promise<TransmitterState> => {
    const [output, carrierHz, powerDbm] = await session.numbers(['OUTP', 'FREQ', 'POW']);
    return { on: output !== 0, carrierHz, powerDbm };
  };
  /** The output goes on only once frequency and power have been read back. */
  const tune = async (state: TransmitterState): Promise<void> => {
    const { carrierHz, powerDbm } = state;
    if (!(powerDbm >= minDbm && powerDbm <= maxDbm)) {
      throw refusal(`give ${powerDbm} dBm`, `Keep the level between ${minDbm} and ${maxDbm} dBm.`);
    }
    await session.command('tune', [
      'UNIT:POW DBM',
      ...(await modes.commands()),
      `FREQ ${carrierHz}`,
      `POW ${powerDbm}`,
    ]);
    requireTaken(dialogue, state, { ...(await read()), on: true });
  };
  let last: TransmitterState | undefined;
  return {
    read: async () => (last = await read()),
    async set(state) {
      const before = last;
      last = undefined;
      // A new level would cover up a preset. Switching off waits for no such check.
      if (state.on && before?.on) requireTaken(dialogue, before, await read());
      if (state.on) await tune(state);
      await session.command('switch output', [state.on ? 'OUTP ON' : 'OUTP OFF']);
      const held = await read();
      return (last = requireTaken(dialogue, state.on ? state : { ...held, on: false }, held));
    },
    load({ data }) {
      if (data.every((part, index) => part === (index % 2 === 0 ? 1 : 0))) return Promise.resolve();
      return Promise.reject(refusal('play a waveform', 'Use a procedure that needs only a carrier, or a radio.'));
    },
  };
}
