/** Hamlib's rotctld, in the extended form of its protocol: each reply repeats the command and ends in `RPRT code`. */
import { z } from 'zod';
import type { Direction } from '../../core/antennas/geometry.js';
import { section } from '../../core/validation.js';
import { Dialogue, type Protocol } from '../dialogue/dialogue.js';
import { parseNumber } from '../dialogue/numbers.js';
import { BadReply, matched, quote, type Wire } from '../dialogue/wire.js';
import { defineDriver, type Device } from '../driver.js';
import { Arrival } from '../roles/arrival.js';
import { AXES, type PositionerSpec } from '../roles/positioner.js';
import { positionerSettings, positionerSpec } from '../roles/role-settings.js';

const TWIN_INFO = 'beamrig twin';
const DECIMALS = 2;
/** Hamlib's "not implemented" and "not available". */
const UNSUPPORTED = [-4, -11];
const AXIS_NAMES = { azimuthDeg: 'Azimuth', elevationDeg: 'Elevation' } as const;

type Fields = ReadonlyMap<string, string>;

const protocol: Protocol = {
  reconnects: true,
  probe(wire) {
    wire.send('+\\get_info\n');
    return wire.skipTo(/get_info:\n[^]*?RPRT -?\d+\n/);
  },
};

export const rotctld = defineDriver({
  settings: z.strictObject({
    positioner: section(positionerSettings).prefault({}).describe('Its travel, and what it carries'),
  }),
  specs: ({ positioner }) => ({ positioner: positionerSpec(positioner) }),
  async connect(contact, settings) {
    const dialogue = await Dialogue.open(contact, protocol);
    return {
      identify: ({ positioner = positionerSpec(settings.positioner) }) => identify(dialogue, positioner),
      close: () => dialogue.close(),
    };
  },
});

async function identify(dialogue: Dialogue, spec: PositionerSpec): Promise<Device> {
  const ask = <Reply>(command: string, read: (fields: Fields) => Reply, optional = false): Promise<Reply> =>
    dialogue.ask({ name: command, talk: async (wire) => read(await exchange(wire, command, optional)) });
  const info = await ask('get_info', (fields) => fields.get('Info'), true);
  const state = await ask('dump_state', (fields) => fields, true);
  requireReach(dialogue, spec, state);

  const arrival = new Arrival(spec);
  const read = async () => arrival.stateAt(await ask('get_pos', anglesOf));
  return {
    identity: { model: info ?? 'a rotator', hamlibModel: state.get('Rotor Model') },
    simulated: info === TWIN_INFO,
    roles: {
      positioner: {
        read,
        async set(target) {
          const [azimuth, elevation] = AXES.map((axis) => target[axis].toFixed(DECIMALS));
          await ask(`set_pos ${azimuth} ${elevation}`, () => undefined);
          arrival.expect({ azimuthDeg: Number(azimuth), elevationDeg: Number(elevation) });
          return read();
        },
        stop: () => ask('stop', () => arrival.expect()),
      },
    },
  };
}

/** @param optional whether the rotator may lack the command */
export async function exchange(wire: Wire, command: string, optional = false): Promise<Fields> {
  wire.send(`+\\${command}\n`);
  const echo = await wire.line();
  if (echo.replace(':', '').trim() !== command) throw new BadReply(`it answered ${quote(echo)}`);
  const fields = new Map<string, string>();
  let line = await wire.line();
  for (; !line.startsWith('RPRT'); line = await wire.line()) {
    const colon = line.indexOf(': ');
    if (colon > 0) fields.set(line.slice(0, colon), line.slice(colon + 2).trim());
  }
  const code = Number(matched(line, /^RPRT (-?\d+)$/)[1]);
  if (code === 0 || (optional && UNSUPPORTED.includes(code))) return fields;
  throw new BadReply(`it gave Hamlib's error ${code}`);
}

function anglesOf(fields: Fields): Direction {
  const [azimuthDeg, elevationDeg] = AXES.map((axis) => parseNumber(fields.get(AXIS_NAMES[axis]) ?? ''));
  return { azimuthDeg, elevationDeg };
}

function requireReach(dialogue: Dialogue, { limits }: PositionerSpec, state: Fields): void {
  for (const axis of AXES) {
    const [least, most] = ['Minimum', 'Maximum'].map((end) => Number(state.get(`${end} ${AXIS_NAMES[axis]}`)));
    if (limits[axis][0] < least || limits[axis][1] > most) {
      throw dialogue.mismatch(`its ${axis} runs from ${least} to ${most}, not ${limits[axis].join(' to ')}`);
    }
  }
}
