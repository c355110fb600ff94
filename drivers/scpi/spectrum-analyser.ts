import { defineDriver } from '../driver.js';
import { requireInBand } from '../ranges.js';
import { nowS, powerReading } from '../readings.js';
import type { MeterState } from '../roles/meter.js';
import type { Roles } from '../roles/roles.js';
import { requireTaken, spectrumSettings, spectrumSpec } from '../sweeps.js';
import { Modes, type Mode } from './modes.js';
import { readMarkedNumber } from './replies.js';
import { ScpiSession } from './session.js';
import { scpiSettings, setUpSetting } from './settings.js';

/** The time that an analyser states leaves out its processing. */
const SWEEP_TIME_MARGIN = 2;

/** A plain marker on a trace of the last sweep's peaks. The spellings are of Rohde & Schwarz, Keysight, Rigol and Siglent. */
const MODES: readonly Mode[] = [
  { spellings: ['DISP:TRAC1:MODE WRIT', 'TRAC1:TYPE WRIT', 'TRAC1:MODE WRIT'], risk: 'max-hold or averaging' },
  { spellings: ['AVER OFF'] },
  { spellings: ['DET POS', 'DET:TRAC1 POS'], risk: 'a detector that misses peaks' },
  { spellings: ['CALC:MARK1:TRAC 1'] },
  { spellings: ['CALC:MARK1:MODE POS'] },
  { spellings: ['CALC:MARK1:FUNC:NOIS OFF', 'CALC:MARK1:FUNC OFF'] },
];

export const spectrumAnalyser = defineDriver({
  settings: scpiSettings.extend({ setUp: setUpSetting, meter: spectrumSettings }),
  specs: ({ meter }) => ({ meter: spectrumSpec(meter) }),
  check: ({ meter, rangeHz }, tuning) => requireInBand(tuning, rangeHz, meter.spanHz),
  async connect(contact, { sendEnd, setUp }) {
    const session = await ScpiSession.open(contact, { sendEnd, errorQueue: true });
    const modes = new Modes(session, contact, MODES, setUp);
    return {
      identify: async () => ({ ...(await session.identify()), roles: { meter: meterRole(session, modes) } }),
      close: () => session.dialogue.close(),
    };
  },
});

/** Reads the highest point of one fresh sweep. */
function meterRole(session: ScpiSession, modes: Modes): Roles['meter'] {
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
      await session.command('set sweep', ['INIT:CONT OFF', 'UNIT:POW DBM', ...(await modes.commands()), ...tuning]);
      [sweepS] = await session.numbers(['SWE:TIME']);
      return (held = requireTaken(session.dialogue, state, await read()));
    },
    async measure() {
      const timeS = nowS();
      await session.sweep(['INIT'], 1000 * sweepS * SWEEP_TIME_MARGIN);
      await session.command('find the peak', ['CALC:MARK1:MAX']);
      const peak = session.query('CALC:MARK1:Y?;*OPC?', readMarkedNumber);
      const levelDbm = await session.unlessPreset(peak, read, held);
      return powerReading(timeS, levelDbm, 'dBm');
    },
  };
}
