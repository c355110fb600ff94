/** GRBL 1.1h, as far as jogs go: its lock until it is homed, its steps, its status reports and its hard limits. */
import {
  fromMachine,
  grblSettings,
  LETTERS,
  motorsOf,
  toMachineMm,
  type GrblSettings,
} from '../../drivers/grbl/settings.js';
import { limitsOf, positionOf, withinLimits } from '../../drivers/roles/positioner.js';
import type { PositionerHardware } from '../hardware/positioner.js';
import type { Emulator, Simulation } from './emulator.js';
import { saying, textOf } from './text.js';

const STEPS_PER_MM = 250;
const MIN_TRAVEL_MM = 200;
const MAX_LINE_LENGTH = 79;
/** A report has the work offset only so often. */
const REPORTS_PER_OFFSET = 10;
const [RESET, JOG_CANCEL] = ['\x18', '\x85'];
const BANNER = "\r\nGrbl 1.1h ['$' for help]\r\n";
const LOCKED = "[MSG:'$H'|'$X' to unlock]\r\n";

const ERROR = {
  statement: 3,
  disabled: 5,
  notIdle: 8,
  locked: 9,
  overflow: 11,
  travel: 15,
  jog: 16,
  unsupported: 20,
  feed: 22,
};

/** The lines before `ok`, or an error's number. */
type Outcome = readonly string[] | number;

class Firmware {
  /** `critical` follows a hard limit, and lasts until a reset. */
  private lock: 'none' | 'alarm' | 'critical';
  private homed = false;
  private feed = 0;
  private reports = 0;
  private line = '';

  constructor(
    private readonly name: string,
    private readonly simulation: Simulation,
  ) {
    this.lock = this.settings.home ? 'alarm' : 'none';
  }

  greeting(): string {
    return BANNER + (this.lock === 'alarm' ? LOCKED : '');
  }

  /** Real-time commands act wherever they stand. CR ends a line as LF does, so CR LF is answered twice. */
  take(character: string): string {
    if (character === RESET) return this.reset();
    if (this.lock === 'critical') return '';
    if (character === '?') return this.report();
    if (character === JOG_CANCEL) this.stage.stop(this.simulation.world.timeline);
    if (character > ' ' && character < '\x80' && this.line.length <= MAX_LINE_LENGTH)
      this.line += character.toUpperCase();
    if (character !== '\n' && character !== '\r') return '';
    const outcome = this.line.length > MAX_LINE_LENGTH ? ERROR.overflow : this.execute(this.line);
    this.line = '';
    return `${(typeof outcome === 'number' ? [`error:${outcome}`] : [...outcome, 'ok']).join('\r\n')}\r\n`;
  }

  private get settings(): GrblSettings {
    return grblSettings.loose().parse(this.simulation.world.config.devices[this.name].settings);
  }

  private get stage(): PositionerHardware {
    return this.simulation.world.positioner(this.name);
  }

  /** Until it is homed, it counts from where it was switched on. */
  private get motors(): ReturnType<typeof motorsOf> {
    return motorsOf(this.homed ? this.settings : { ...this.settings, zeroMm: {} });
  }

  /** By letter: the machine positions of the rig's limits. */
  private get endsMm(): number[][] {
    const motors = motorsOf(this.settings);
    return LETTERS.map((_, letter) =>
      motors
        .filter(({ index }) => index === letter)
        .flatMap(({ axis, mmPerUnit, zeroMm }) =>
          limitsOf(this.stage.design.spec, axis).map((end) => zeroMm + mmPerUnit * end),
        ),
    );
  }

  /** The axes that the rig has above 0. They need the build that puts 0 at the switch, and a switch at their lower end. */
  private get upwardMask(): number {
    return this.endsMm.reduce((mask, [from, to], letter) => (from + to > 0 ? mask + (1 << letter) : mask), 0);
  }

  private execute(line: string): Outcome {
    if (line === '') return [];
    if (line.startsWith('$J=')) return this.lock === 'none' ? this.jog(line.slice(3)) : ERROR.notIdle;
    if (line === '$G') return [`[GC:G0 G54 G17 G21 G90 G94 M5 M9 T0 F${Math.round(this.feed)} S0]`];
    if (line === '$$') return this.listing();
    if (line === '$X') return this.unlock(this.lock === 'alarm' ? ['[MSG:Caution: Unlocked]'] : []);
    if (line.startsWith('$') && this.stage.slide) return ERROR.notIdle;
    if (line === '$I') return ['[VER:1.1h.20190830:BEAMRIGTWIN]', `[OPT:V${this.upwardMask ? 'Z' : ''},15,128]`];
    if (line === '$H') return this.settings.home ? this.home() : ERROR.disabled;
    if (line.startsWith('$')) return ERROR.statement;
    if (this.lock === 'alarm' || this.stage.slide) return ERROR.locked;
    const modes = /^(?:G21|G90|G94)*(?:F([\d.]+))?$/.exec(line);
    if (!modes) return ERROR.unsupported;
    this.feed = Number(modes[1] ?? this.feed);
    return [];
  }

  /** The carriage stays where it is, so that a run takes the same time whether it is a campaign's first or not. */
  private home(): Outcome {
    this.homed = true;
    return this.unlock([]);
  }

  private unlock(outcome: Outcome): Outcome {
    this.lock = 'none';
    return outcome;
  }

  private jog(block: string): Outcome {
    const { stage, motors } = this;
    const { spec } = stage.design;
    if (!/^(G53|G90|G21|[XYZF]-?\d+\.?\d*)+$/.test(block)) return ERROR.jog;
    if (!block.includes('F')) return ERROR.feed;
    const machineMm = this.machineMm().map((mm, index) =>
      Number(RegExp(`${LETTERS[index]}([-\\d.]+)`).exec(block)?.[1] ?? mm),
    );
    const asked = fromMachine(motors, spec, machineMm);
    // The rig's limits stand for its soft limits, give or take the rounding of a target to a micrometre.
    const allowedMm = toMachineMm(
      motors,
      positionOf(spec, (axis) => withinLimits(spec, axis, asked[axis] ?? 0)),
    );
    if (motors.some(({ index }, motor) => Math.abs(allowedMm[motor] - machineMm[index]) > 1e-3)) return ERROR.travel;
    const stepped = machineMm.map((mm) => Math.round(mm * STEPS_PER_MM) / STEPS_PER_MM);
    stage.start(fromMachine(motors, spec, stepped), this.simulation.world.timeline);
    return [];
  }

  private report(): string {
    const { moving } = this.stage.poll(this.simulation.world.timeline);
    if (this.stage.onSwitch && this.lock === 'none') {
      [this.lock, this.stage.onSwitch] = ['critical', false];
      return 'ALARM:1\r\n[MSG:Reset to continue]\r\n';
    }
    const state = this.lock === 'alarm' ? 'Alarm' : moving ? 'Jog' : 'Idle';
    const position = this.machineMm().map((mm) => mm.toFixed(3));
    const offset = this.reports++ % REPORTS_PER_OFFSET === 0 ? '|WCO:0.000,0.000,0.000' : '';
    return `<${state}|MPos:${position.join(',')}|FS:0,0${offset}>\r\n`;
  }

  private reset(): string {
    const wasMoving = this.stage.slide !== undefined;
    this.stage.stop(this.simulation.world.timeline);
    if (wasMoving || this.lock === 'critical') this.lock = 'alarm';
    [this.feed, this.reports, this.line] = [0, 0, ''];
    return (wasMoving ? 'ALARM:3\r\n' : '') + this.greeting();
  }

  private machineMm(): number[] {
    const { motors } = this;
    const values = toMachineMm(motors, this.stage.state);
    return LETTERS.map((_, letter) => values[motors.findIndex(({ index }) => index === letter)] ?? 0);
  }

  private listing(): string[] {
    const [home, { linear }] = [Number(this.settings.home), this.stage.design.spec];
    const maxMmPerMin = Math.ceil(Math.max(500, 60_000 * (linear?.speedMPerS ?? 0)) + 1);
    const common = [
      [10, 1],
      [13, 0],
      [20, home],
      [21, 1],
      [22, home],
      [23, this.upwardMask],
      [25, '500.000'],
    ];
    const byAxis = [
      [100, STEPS_PER_MM],
      [110, maxMmPerMin],
      [130, Math.max(MIN_TRAVEL_MM, ...this.endsMm.flat().map(Math.abs))],
    ].flatMap(([first, value]) => LETTERS.map((_, index) => [first + index, value.toFixed(3)]));
    return [...common, ...byAxis].map(([number, value]) => `$${number}=${value}`);
  }
}

export const grbl: Emulator = {
  usualLink: 'serial',
  endpoint(name, simulation) {
    const firmware = new Firmware(name, simulation);
    return (send) => {
      saying(send)(firmware.greeting());
      return (bytes) => saying(send)([...textOf(bytes)].map((character) => firmware.take(character)).join(''));
    };
  },
};
