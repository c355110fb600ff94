import { z } from 'zod';
import { matched } from '../dialogue/wire.js';
import { defineDriver } from '../driver.js';
import { rangeSchema, requireInBand, requireInRange } from '../ranges.js';
import { nowS, powerReading } from '../readings.js';
import type { MeterState } from '../roles/meter.js';
import type { Roles } from '../roles/roles.js';
import { betweenEdges, edgesHz, spectrumSettings, spectrumSpec, untuned } from '../sweeps.js';
import { Shell } from './shell.js';

const MODELS = {
  basic: { rangeHz: [100e3, 350e6], bandwidthsHz: [2e3, 600e3] },
  ultra: { rangeHz: [100e3, 800e6], bandwidthsHz: [200, 850e3] },
} as const;

const LEVEL_MASK = 2;
/** Between two points the instrument steps by itself, and keeps the highest level. */
const POINTS = 51;
/** For the time limit: what a step of half a bandwidth takes, besides the settling of the filter. */
const STEP_MS = 5;

export const tinySa = defineDriver({
  settings: z.strictObject({
    model: z.enum(['basic', 'ultra']).default('basic').describe('tinySA, or tinySA Ultra'),
    rangeHz: rangeSchema.optional().describe("For its high input or its ultra mode; by default the low input's"),
    meter: spectrumSettings,
  }),
  specs: ({ meter }) => ({ meter: spectrumSpec(meter) }),
  check({ model, meter, rangeHz }, tuning) {
    requireInBand(tuning, rangeHz ?? MODELS[model].rangeHz, meter.spanHz, 'rangeHz');
    requireInRange([...tuning.path, 'meter', 'bandwidthHz'], meter.bandwidthHz, MODELS[model].bandwidthsHz);
  },
  async connect(contact, { meter }) {
    const shell = await Shell.open(contact);
    const roles = { meter: meterRole(shell, untuned(spectrumSpec(meter))) };
    return {
      identify: async () => ({ ...(await shell.identify('tinySA')), roles }),
      close: () => shell.dialogue.close(),
    };
  },
});

/** Reads the highest point of one fresh scan. Not every firmware tells its bandwidth, so it is set before each. */
function meterRole(shell: Shell, held: MeterState): Roles['meter'] {
  const command = (line: string): Promise<unknown> => shell.run(line, (lines) => matched(lines.join(' '), /^$/));
  return {
    read: () => shell.run('version', () => held),
    async set(state) {
      // `scan` prints the display's first trace, in the display's unit.
      await command('trace dBm');
      await command('calc off');
      await shell.run('trace 1 freeze off', () => undefined); // firmware that cannot freeze a trace prints its usage
      return (held = { ...state, ...betweenEdges(...edgesHz(state)) });
    },
    async measure() {
      await command(`rbw ${held.bandwidthHz / 1000}`);
      const [startHz, stopHz] = edgesHz(held);
      const steps = Math.max(POINTS, (2 * held.spanHz) / held.bandwidthHz);
      const busyMs = steps * (STEP_MS + 10_000 / held.bandwidthHz);
      const timeS = nowS();
      const rows = await shell.scan({ startHz, stopHz, points: POINTS, mask: LEVEL_MASK }, busyMs);
      return powerReading(timeS, Math.max(...rows.map(([levelDbm]) => levelDbm)), 'dBm');
    },
  };
}
