/** A stage with GRBL 1.1. It is moved by jogs in machine coordinates, which no mode or work offset can change. */
import { BeamrigError } from '../../core/errors.js';
import { badSetting } from '../../core/validation.js';
import type { Contact } from '../contact.js';
import { defineDriver, type Device } from '../driver.js';
import { limitsOf, travelS, type Position, type PositionerSpec, type PositionerState } from '../roles/positioner.js';
import { positionerSpec } from '../roles/role-settings.js';
import type { Roles } from '../roles/roles.js';
import { GrblClient, type Status } from './client.js';
import {
  fromMachine,
  grblSettings,
  LETTERS,
  motorsOf,
  toMachineMm,
  type GrblSettings,
  type Motor,
} from './settings.js';

const TWIN_BUILD = 'BEAMRIGTWIN';
/** A feed rate that no jog uses or changes, and that a restart clears. It shows that GRBL still knows its zero. */
const MARK = 'F1';
/** The build option HOMING_FORCE_SET_ORIGIN. */
const ZERO_AT_SWITCH = /\[OPT:[^,\]]*Z/;
/** The homing cycle searches 1.5 times an axis's travel, and then comes back slowly. */
const HOMING_SEARCH = 1.5;
const HOMING_SPARE_MS = 60_000;

/** The numbers of GRBL's settings. Those from 100 on are X's, and are followed by Y's and Z's. */
const SETTING = {
  report: 10,
  inches: 13,
  homing: 22,
  homingDirections: 23,
  homingMmPerMin: 25,
  maxMmPerMin: 110,
  travelMm: 130,
} as const;

export const grbl = defineDriver({
  settings: grblSettings,
  specs(settings, { path }) {
    if (motorsOf(settings, path).some(({ zeroMm }) => zeroMm !== 0) && !settings.home) {
      throw badSetting(
        [...path, 'zeroMm'],
        'is given, but the stage is not homed.',
        'Leave it out, or set home to true.',
      );
    }
    return { positioner: positionerSpec(settings.positioner) };
  },
  async connect(contact, settings) {
    const stage = new Stage(await GrblClient.open(contact), contact, settings);
    return {
      identify: ({ positioner = positionerSpec(settings.positioner) }) => stage.identify(positioner),
      close: () => stage.client.dialogue.close(),
    };
  },
});

class Stage {
  private readonly motors: readonly Motor[];
  private knowsZero = false;
  private homingMs = HOMING_SPARE_MS;
  private device?: Omit<Device, 'roles'>;

  constructor(
    readonly client: GrblClient,
    private readonly contact: Contact,
    private readonly settings: GrblSettings,
  ) {
    this.motors = motorsOf(settings);
    client.onRestart = () => this.knowsZero && this.loseZero();
  }

  /** GRBL refuses to describe itself while it moves, so it is asked only once. */
  async identify(spec: PositionerSpec): Promise<Device> {
    this.device ??= await this.describe(spec);
    return { ...this.device, roles: { positioner: this.role(spec) } };
  }

  private async describe(spec: PositionerSpec): Promise<Omit<Device, 'roles'>> {
    const { client, contact } = this;
    const info = (await client.command('$I')).join('\n');
    const [, version, build] = /\[VER:([^:\]]*):(.*)\]/.exec(info) ?? [];
    const listed = (await client.command('$$')).map((line) => line.slice(1).split('=').map(parseFloat));
    const stored = new Map(listed.map(([number, value]) => [number, value]));
    if (version === undefined || !stored.has(SETTING.report)) throw client.dialogue.doubt('did not list its settings');
    const setting = (number: number): number => stored.get(number) ?? NaN;
    this.requireFit(spec, setting);
    if (this.settings.home) this.requireWithinTravel(spec, setting, ZERO_AT_SWITCH.test(info));

    const simulated = build === TWIN_BUILD;
    if (!this.settings.home && !simulated) {
      const problem = `${client.dialogue.subject} is not homed, so its 0 is wherever it stood when GRBL started.`;
      contact.report('DEVICE_SETUP', `${problem} Put it there before each campaign, and before each resume.`);
    }
    return { identity: { model: 'GRBL', version, build, settings: Object.fromEntries(stored) }, simulated };
  }

  private requireFit(spec: PositionerSpec, setting: (number: number) => number): void {
    const { linear } = spec;
    const { dialogue } = this.client;
    if (setting(SETTING.report) % 2 === 0) throw dialogue.mismatch('it reports work positions, until it is sent $10=1');
    if (setting(SETTING.inches) === 1) throw dialogue.mismatch('it reports inches, until it is sent $13=0');
    if (this.settings.home && setting(SETTING.homing) === 0) {
      throw dialogue.mismatch('home is true, but its homing cycle is switched off ($22=0)');
    }
    for (const { axis, index } of this.motors) {
      const number = SETTING.maxMmPerMin + index;
      const maxMPerS = setting(number) / 60_000;
      if (linear && axis.endsWith('M') && linear.speedMPerS > maxMPerS) {
        throw dialogue.mismatch(`$${number} holds ${axis} to ${+maxMPerS.toPrecision(3)} m/s, below its speedMPerS`);
      }
    }
    const searchMm = HOMING_SEARCH * LETTERS.reduce((sum, _, index) => sum + setting(SETTING.travelMm + index), 0);
    this.homingMs = HOMING_SPARE_MS + ((60_000 * searchMm) / setting(SETTING.homingMmPerMin) || 0);
  }

  /**
   * Without soft limits GRBL takes any target, and with them it refuses one only when the campaign gets there. Homing
   * puts 0 at the upper end of an axis, or in some builds at its switch, as in `system_check_travel_limits`.
   */
  private requireWithinTravel(spec: PositionerSpec, setting: (number: number) => number, zeroAtSwitch: boolean): void {
    for (const { axis, index, mmPerUnit, zeroMm } of this.motors.filter((motor) => motor.axis.endsWith('M'))) {
      const number = SETTING.travelMm + index;
      const homesDownward = (setting(SETTING.homingDirections) >> index) % 2 === 1;
      const [lowMm, highMm] = zeroAtSwitch && homesDownward ? [0, setting(number)] : [-setting(number), 0];
      const endsMm = limitsOf(spec, axis).map((end) => +(zeroMm + mmPerUnit * end).toFixed(3));
      if (endsMm.every((mm) => lowMm <= mm && mm <= highMm)) continue;
      throw this.client.dialogue.mismatch(
        `with its zeroMm, ${axis} runs from ${endsMm.join(' to ')} mm, but the homed ${LETTERS[index]} axis runs from ${lowMm} to ${highMm} mm ($${number})`,
      );
    }
  }

  private role(spec: PositionerSpec): Roles['positioner'] {
    const { client, motors } = this;
    let last: Position | undefined;
    const read = async (): Promise<PositionerState> => {
      const status = await client.status();
      await this.requireSound(status);
      last = fromMachine(motors, spec, status.machineMm);
      return { ...last, moving: status.state === 'Jog' || status.state === 'Run' };
    };
    const set = async (target: Position): Promise<PositionerState> => {
      if (!this.knowsZero) throw client.dialogue.doubt('does not know its zero');
      const from = last ?? (await read());
      const [fromMm, toMm] = [from, target].map((position) => toMachineMm(motors, position));
      const lengthMm = Math.hypot(...toMm.map((mm, motor) => mm - fromMm[motor]));
      const mmPerMin = Math.max((60 * lengthMm) / travelS(spec, from, target) || 0, 1);
      const words = motors.map(({ index }, motor) => `${LETTERS[index]}${toMm[motor].toFixed(3)}`);
      await client.command(`$J=G53 G90 G21 ${words.join(' ')} F${mmPerMin.toFixed(1)}`);
      return read();
    };
    return { read, set, stop: () => client.cancelJog(), home: () => this.home() };
  }

  private async home(): Promise<void> {
    const { client, settings } = this;
    if (this.knowsZero) return;
    if (settings.home) await client.command('$H', this.homingMs);
    await client.command(`G21 G94 ${MARK}`);
    this.knowsZero = true;
  }

  /** A machine that can be homed has only the present run to lose. */
  private loseZero(): BeamrigError {
    this.knowsZero = false;
    if (this.settings.home) return this.client.dialogue.doubt('has restarted, and must be homed again');
    const cure = 'Put it back at 0 by hand, or fit switches and set home to true.';
    return this.client.haltFor('has restarted, and has lost its zero', cure);
  }

  private async requireSound({ state, pins, modes }: Status): Promise<void> {
    const { client, settings } = this;
    const { subject } = client.dialogue;
    const isMarked = modes.some((word) => word.replace(/\.0*$/, '') === MARK);
    if (this.knowsZero && (!isMarked || state === 'Alarm')) {
      throw this.loseZero();
    }
    const pressed = this.motors.map(({ index }) => LETTERS[index]).find((letter) => pins.includes(letter));
    if (pressed && this.knowsZero) {
      await client.cancelJog();
      const cure =
        "Check the rig's limits and zeroMm against its travel. If the switch is free, check its wiring and $5.";
      throw client.haltFor(`has run into the limit switch of its ${pressed} axis`, cure);
    }
    // With homing switched on, GRBL starts in an alarm, which the homing cycle ends.
    if (['Idle', 'Jog', 'Run'].includes(state) || (state === 'Alarm' && settings.home)) return;
    const cure = 'Close its door, release its hold or its lock, or reset it.';
    throw new BeamrigError({
      code: 'POSITIONER_ALARM',
      problem: `${subject} cannot move in its state ${state}.`,
      cure,
    });
  }
}
