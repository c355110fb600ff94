/** A NanoVNA or NanoVNA-H with the NanoVNA-D firmware. The V2 has another protocol. */
import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { matched, quote } from '../dialogue/wire.js';
import { defineDriver } from '../driver.js';
import { rangeSchema, requireInBand, requireInRange } from '../ranges.js';
import { nowS, s21Reading } from '../readings.js';
import type { MeterState } from '../roles/meter.js';
import type { Roles } from '../roles/roles.js';
import { betweenEdges, edgesHz, networkSettings, networkSpec, requireTaken, untuned } from '../sweeps.js';
import { Shell } from './shell.js';

const MAX_POINTS = 401;
const HIGHEST_HZ = 2.7e9;
const BANDWIDTHS_HZ = [10, 4000] as const;
const S21_MASK = 4;
const RETUNE_MS = 10;

export const nanoVna = defineDriver({
  settings: z.strictObject({
    rangeHz: rangeSchema
      .refine(([, highHz]) => highHz <= HIGHEST_HZ, `No NanoVNA reaches above ${HIGHEST_HZ} Hz.`)
      .default([50e3, 1.5e9])
      .describe('In which this unit is of use'),
    meter: networkSettings(MAX_POINTS),
  }),
  specs: ({ meter }) => ({ meter: networkSpec(meter) }),
  check({ meter, rangeHz }, tuning) {
    requireInBand(tuning, rangeHz, meter.spanHz, 'rangeHz');
    requireInRange([...tuning.path, 'meter', 'bandwidthHz'], meter.bandwidthHz, BANDWIDTHS_HZ);
  },
  async connect(contact, { meter }) {
    const shell = await Shell.open(contact);
    const roles = { meter: meterRole(shell, untuned(meter)) };
    return {
      async identify() {
        const found = await shell.identify('NanoVNA');
        await requireFirmware(shell);
        return { ...found, roles };
      },
      close: () => shell.dialogue.close(),
    };
  },
});

/** A version does not say whose firmware it is. ttrftech's has another `bandwidth` command, or none. */
async function requireFirmware(shell: Shell): Promise<void> {
  const answer = await shell.run('bandwidth', (lines) => lines.join(' '));
  if (!/^(usage: bandwidth|bandwidth\?)/.test(answer)) return;
  throw new InputError({
    code: 'DEVICE_MISMATCH',
    problem: `${shell.dialogue.subject} has other firmware, such as ttrftech's: it answers "bandwidth" with ${quote(answer)}.`,
    cure: "Install DiSlord's NanoVNA-D firmware on it.",
  });
}

/** Every scan names its own range, so the bandwidth is all that the instrument holds. */
function meterRole(shell: Shell, held: MeterState): Roles['meter'] {
  const bandwidthAfter = (command: string): Promise<number> =>
    shell.run(command, (lines) => Number(matched(lines.join(), /^bandwidth \d+ \((\d+)Hz\)$/)[1]));
  return {
    read: async () => ({ ...held, bandwidthHz: await bandwidthAfter('bandwidth') }),
    async set(state) {
      // With a second argument, the first is in hertz.
      const bandwidthHz = await bandwidthAfter(`bandwidth ${Math.round(state.bandwidthHz)} 1`);
      return (held = requireTaken(shell.dialogue, state, {
        ...state,
        ...betweenEdges(...edgesHz(state)),
        bandwidthHz,
      }));
    },
    async measure() {
      const [startHz, stopHz] = edgesHz(held);
      const { points, bandwidthHz } = held;
      const timeS = nowS();
      const rows = await shell.scan(
        { startHz, stopHz, points, mask: S21_MASK },
        points * (2000 / bandwidthHz + RETUNE_MS),
      );
      return s21Reading(timeS, Float64Array.from(rows.flat()));
    },
  };
}
