import { defineDriver } from '../driver.js';
import { requireInBand } from '../ranges.js';
import { nowS, powerReading } from '../readings.js';
import type { MeterState } from '../roles/meter.js';
import type { Roles } from '../roles/roles.js';
import { requireTaken, spectrumSettings, spectrumSpec } from '../sweeps.js';
import { readNumber, ScpiSession } from './session.js';
import { scpiSettings } from './settings.js';

/** The time that an analyser states leaves out its processing. */
const SWEEP_TIME_MARGIN = 2;

export const spectrumAnalyser = defineDriver({
  settings: scpiSettings.extend({ meter: spectrumSettings }),
  specs: ({ meter }) => ({ meter: spectrumSpec(meter) }),
  check: ({ meter, rangeHz }, tuning) => requireInBand(tuning, rangeHz, meter.spanHz),
  async connect(contact, { sendEnd }) {
    const session = await ScpiSession.open(contact, { sendEnd, errorQueue: true });
    return {
      identify: async () => ({ ...(await session.identify()), roles: { meter: meterRole(session) } }),
      close: () => session.dialogue.close(),
    };
  },
});

/** Reads the highest point of one fresh sweep. */
function meterRole(session: ScpiSession): Roles['meter'] {
  let held: MeterState | undefined;
  let sweepS = 0;
  const read = async (): Promise<MeterState> => {
    const [centerHz, spanHz, bandwidthHz] = await session.numbers(['FREQ:CENT', 'FREQ:SPAN', 'BAND']);
    return { centerHz, spanHz, points: 1, bandwidthHz, powerDbm: 0 };
  };
  return {
    read,
    async set(state) {
      const { centerHz, spanHz, bandwidthHz } = state;
      const tuning = [`FREQ:CENT ${centerHz}`, `FREQ:SPAN ${spanHz}`, `BAND ${bandwidthHz}`];
      await session.command('set sweep', ['INIT:CONT OFF', 'UNIT:POW DBM', ...tuning]);
      [sweepS] = await session.numbers(['SWE:TIME']);
      return (held = requireTaken(session.dialogue, state, await read()));
    },
    async measure() {
      const timeS = nowS();
      await session.sweep('INIT', 1000 * sweepS * SWEEP_TIME_MARGIN);
      await session.command('find the peak', ['CALC:MARK1:MAX']);
      const levelDbm = await session.unlessPreset(session.query('CALC:MARK1:Y?', readNumber), read, held);
      return powerReading(timeS, levelDbm, 'dBm');
    },
  };
}
