/** Hamlib's rotctld, in the extended form of its protocol: each reply repeats the command and ends in `RPRT code`. */
import type { Direction } from '../../core/antennas/geometry.js';
import { section } from '../../core/validation.js';
import type { Contact } from '../contact.js';
import { Dialogue, type Protocol } from '../dialogue/dialogue.js';
import { parseNumber } from '../dialogue/numbers.js';
import { BadReply, matched, quote, type Wire } from '../dialogue/wire.js';
import { defineDriver, type Device } from '../driver.js';
import { Arrival } from '../roles/arrival.js';
import { ANGLE_AXES, type PositionerSpec, type PositionerState } from '../roles/positioner.js';
import { turntableSettings, positionerSpec } from '../roles/role-settings.js';
import type { Roles } from '../roles/roles.js';
import { fromHamlib, mountingSettings, type Mounting } from './mounting.js';
import { AXIS_NAMES, Travel } from './travel.js';

const TWIN_INFO = 'beamrig twin';
const DECIMALS = 2;
/** Hamlib's "not implemented" and "not available". */
const UNSUPPORTED = [-4, -11];
/** What rotctld says for a back end that has no `get_info`. */
const NO_INFO = 'None';

type Fields = ReadonlyMap<string, string>;

const protocol: Protocol = {
  reconnects: true,
  probe(wire) {
    wire.send('+\\get_info\n');
    return wire.skipTo(/get_info:\n[^]*?RPRT -?\d+\n/);
  },
};

export const rotctld = defineDriver({
  settings: mountingSettings.extend({
    positioner: section(turntableSettings).prefault({}).describe('Its travel, and what it carries'),
  }),
  specs: ({ positioner }) => ({ positioner: positionerSpec(positioner) }),
  async connect(contact, settings) {
    const rotator = new Rotator(await Dialogue.open(contact, protocol), contact, settings);
    return {
      identify: ({ positioner = positionerSpec(settings.positioner) }) => rotator.identify(positioner),
      close: () => rotator.dialogue.close(),
    };
  },
});

class Rotator {
  /** Once it has run away, another move would only carry it farther, at whichever sweep point. */
  private runaway?: Error;

  constructor(
    readonly dialogue: Dialogue,
    private readonly contact: Contact,
    private readonly mounting: Mounting,
  ) {}

  async identify(spec: PositionerSpec): Promise<Device> {
    const info = await this.ask('get_info', (fields) => fields.get('Info') ?? NO_INFO, true);
    const state = await this.ask('dump_state', (fields) => fields, true);
    const travel = new Travel(this.dialogue, this.contact, this.mounting, spec, state);
    travel.requireReach();
    return {
      identity: { model: info === NO_INFO ? 'a rotator' : info, hamlibModel: state.get('Rotor Model') },
      simulated: info === TWIN_INFO,
      roles: { positioner: this.role(travel, new Arrival(spec)) },
    };
  }

  private role(travel: Travel, arrival: Arrival): Roles['positioner'] {
    const stop = (): Promise<void> => this.ask('stop', () => arrival.expect());
    const read = async (): Promise<PositionerState> => {
      const at = await this.ask('get_pos', anglesOf);
      this.runaway ??= travel.runaway(at);
      if (!this.runaway) return arrival.stateAt(fromHamlib(this.mounting, at));
      await stop();
      throw this.runaway;
    };
    const set = async (target: Direction): Promise<PositionerState> => {
      if (this.runaway) throw this.runaway;
      const command = travel.commandFor(target);
      await this.ask(`set_pos ${ANGLE_AXES.map((axis) => command[axis].toFixed(DECIMALS)).join(' ')}`, () => undefined);
      arrival.expect(fromHamlib(this.mounting, command));
      return read();
    };
    return { read, set, stop };
  }

  private ask<Reply>(command: string, read: (fields: Fields) => Reply, optional = false): Promise<Reply> {
    return this.dialogue.ask({ name: command, talk: async (wire) => read(await exchange(wire, command, optional)) });
  }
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
  const [azimuthDeg, elevationDeg] = ANGLE_AXES.map((axis) => parseNumber(fields.get(AXIS_NAMES[axis]) ?? ''));
  return { azimuthDeg, elevationDeg };
}
