import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { BeamrigError, InputError } from '../../core/errors.js';
import { defineDriver, type Device } from '../driver.js';
import { requireInBand, requireInRange } from '../ranges.js';
import { nowS, s21Reading } from '../readings.js';
import type { MeterState } from '../roles/meter.js';
import type { Roles } from '../roles/roles.js';
import { betweenEdges, edgesHz, networkSettings, networkSpec, requireTaken } from '../sweeps.js';
import { NETWORK_DIALECTS, type NetworkDialect } from './network-dialects.js';
import { ScpiSession } from './session.js';
import { rangeDbmSetting, scpiSettings } from './settings.js';

const MAX_POINTS = 100_001;
const MAX_LIBREVNA_POINTS = 4501;
/** A calibrated sweep runs in both directions, and the source settles at each point. */
const SWEEPS_A_READING = 4;
const RETUNE_MS = 1;
const MAX_POINT_BYTES = 64;

const settings = scpiSettings.extend({
  dialect: z.enum(['rohde-schwarz', 'keysight', 'librevna']).describe('ZNB and ZVA; PNA; or LibreVNA-GUI'),
  rangeDbm: rangeDbmSetting,
  meter: networkSettings(MAX_POINTS),
  readTwice: z.boolean().default(false).describe('Fetches each trace twice, to catch damage on a serial line'),
});

export const networkAnalyser = defineDriver({
  settings,
  specs: ({ meter }) => ({ meter: networkSpec(meter) }),
  check({ dialect, meter, rangeHz, rangeDbm }, tuning) {
    const path = [...tuning.path, 'meter'];
    requireInBand(tuning, rangeHz, meter.spanHz);
    requireInRange([...path, 'powerDbm'], meter.powerDbm, rangeDbm);
    if (dialect === 'librevna') requireInRange([...path, 'points'], meter.points, [2, MAX_LIBREVNA_POINTS]);
  },
  async connect(contact, { dialect: name, sendEnd, readTwice }) {
    const dialect: NetworkDialect = NETWORK_DIALECTS[name];
    const session = await ScpiSession.open(contact, { sendEnd, errorQueue: dialect.errorQueue });
    return { identify: () => identify(session, dialect, readTwice), close: () => session.dialogue.close() };
  },
});

async function identify(session: ScpiSession, dialect: NetworkDialect, readTwice: boolean): Promise<Device> {
  const { leastVersion } = dialect;
  const found = await session.identify().catch((error: unknown) => {
    if (!leastVersion || !(error instanceof BeamrigError)) throw error;
    throw new BeamrigError({ code: error.code, problem: error.problem, cure: `${leastVersion.cure} ${error.cure}` });
  });
  const { maker, model, serial, firmware } = found.identity;
  if (!dialect.maker.test(String(maker))) throw session.dialogue.mismatch(`it is a ${model} by ${String(maker)}`);
  if (serial === 'Not connected') throw session.dialogue.mismatch('its program runs, but has no analyser attached');
  if (!found.simulated && leastVersion?.tooOld.test(String(firmware))) {
    const problem = `${session.dialogue.subject} has version ${String(firmware)}.`;
    throw new InputError({ code: 'DEVICE_MISMATCH', problem, cure: leastVersion.cure });
  }
  return { ...found, roles: { meter: meterRole(session, dialect, readTwice) } };
}

function meterRole(session: ScpiSession, dialect: NetworkDialect, readTwice: boolean): Roles['meter'] {
  const { dialogue } = session;
  let held: MeterState | undefined;
  const read = async (): Promise<MeterState> => {
    const [startHz, stopHz, points, bandwidthHz, powerDbm] = await session.numbers(dialect.settings);
    return { ...betweenEdges(startHz, stopHz), points, bandwidthHz, powerDbm };
  };
  const fetch = (points: number): Promise<Float64Array> => {
    const trace = session.query(dialect.fetch, (wire) => dialect.readTrace(wire, points), points * MAX_POINT_BYTES);
    return session.unlessPreset(trace, read, held);
  };
  return {
    read,
    async set(state) {
      const values = [...edgesHz(state), state.points, state.bandwidthHz, state.powerDbm];
      const commands = dialect.settings.map((header, index) => `${header} ${values[index]}`);
      await session.command('set sweep', [...dialect.prepare, ...commands, ...dialect.finish], dialect.trace);
      return (held = requireTaken(dialogue, state, await read()));
    },
    async measure() {
      const { points, bandwidthHz } = (held ??= await read());
      const timeS = nowS();
      await session.sweep(dialect.sweep, SWEEPS_A_READING * points * (1000 / bandwidthHz + RETUNE_MS));
      const parts = await fetch(points);
      if (readTwice && !isDeepStrictEqual(parts, await fetch(points))) throw dialogue.doubt('gave one trace two ways');
      return s21Reading(timeS, parts);
    },
    switchOff: () => session.command('switch off', [dialect.switchOff]),
  };
}
