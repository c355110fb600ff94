/** The Open Source RIS with firmware 1.1 or 1.0, on its own port and behind the MQTT script of Python_RIS. */
import { sha256Hex } from '../../core/hash.js';
import { patternAt } from '../../drivers/roles/surface.js';
import type { Emulator, Simulation } from './emulator.js';
import { saying, textOf } from './text.js';

const SIDE = 16;
const MAX_STORED = 128;
const BOOT_MS = 500;
/** No real board reads this, so it tells the driver that this is a twin. */
const VOLTAGE = '#99.99 V';
const ALLOWED: Readonly<Record<string, RegExp>> = { '!': /[A-Z0-9=-]/, '?': /[A-Z]/ };

/** The firmware has room for three digits. They follow from the name, so that two twins differ. */
const serialOf = (name: string): string => String(parseInt(sha256Hex(name).slice(0, 8), 16) % 1000);
const printedSerial = (name: string): string => serialOf(name).padStart(3);

/** The switches. Each row is four digits, the top row first, and its highest bit is the leftmost column. */
class Switches {
  constructor(
    private readonly name: string,
    private readonly simulation: Simulation,
  ) {}

  get digits(): string {
    const codes = patternAt(this.simulation.world.read(this.name, 'surface'));
    let digits = '';
    for (let row = SIDE - 1; row >= 0; row--) {
      const word = codes.slice(row * SIDE, (row + 1) * SIDE).reduce((bits, code) => 2 * bits + code, 0);
      digits += word.toString(16).toUpperCase().padStart(4, '0');
    }
    return digits;
  }

  set digits(digits: string) {
    const codes = Array.from({ length: SIDE * SIDE }, (_, element) => {
      const fromTop = SIDE - 1 - Math.floor(element / SIDE);
      return (parseInt(digits.slice(4 * fromTop, 4 * fromTop + 4), 16) >> (SIDE - 1 - (element % SIDE))) & 1;
    });
    this.simulation.world.set({ device: this.name, role: 'surface', state: { codes } });
  }
}

/** A character that does not belong drops the line, without opening another. */
function extended(line: string, character: string): string {
  if (line === '') return character in ALLOWED ? character : '';
  return ALLOWED[line[0]].test(character) && line.length < MAX_STORED ? line + character : '';
}

/**
 * @param line in capitals, from its `!` or `?` on
 * @param serial unless the firmware is too old to be asked for it
 */
function answer(line: string, switches: Switches, serial?: string): string {
  if (line === '?PATTERN') return `#0X${switches.digits}\n`;
  if (line === '?VEXT') return `${VOLTAGE}\n`;
  if (line === '?SERIALNO' && serial) return `#SerNo: ${serial}\n`;
  if (/^!BT-KEY=\d{6}$/.test(line)) return '#OK\n';
  if (!/^!0X[0-9A-F]{64}$/.test(line)) return '';
  switches.digits = line.slice(3);
  return '#OK\n';
}

function banner(firmware: number, serial: string): string {
  const facts = [
    `Firmware version: ${firmware.toFixed(1)}`,
    `Serial no.: ${serial}`,
    'Row count: 16',
    'Column count: 16',
  ];
  return ['', 'Open Source RIS', ...facts, '', '#READY!', ''].join('\n');
}

export const openSourceRis: Emulator = {
  usualLink: 'serial',
  identity: (name, { firmware }) => (Number(firmware) > 1 ? { serial: serialOf(name) } : undefined),
  endpoint(name, simulation, power) {
    const switches = new Switches(name, simulation);
    const firmware = Number(simulation.world.config.devices[name].settings?.firmware);
    const serial = printedSerial(name);
    let greeted = false;
    let booting = false;
    return (send) => {
      const say = saying(send);
      const restart = (): void => {
        booting = true;
        switches.digits = '0'.repeat(4 * SIDE);
        setTimeout(() => {
          booting = false;
          if (!power.aborted) say(banner(firmware, serial));
        }, BOOT_MS).unref();
      };
      if (!greeted) say(banner(firmware, serial));
      greeted = true;

      let line = '';
      return (bytes) => {
        if (booting) return;
        for (const character of textOf(bytes).replace(/[a-z]+/g, (letters) => letters.toUpperCase())) {
          const finished = character === '\n' ? line : '';
          line = extended(line, character);
          if (finished === '!RESET' && firmware > 1) return restart();
          const reply = answer(finished, switches, firmware > 1 ? serial : undefined);
          if (reply !== '') return say(reply); // it is deaf to whatever was sent before its reply
        }
      };
    };
  },
};

export const pythonRis: Emulator = {
  usualLink: 'mqtt',
  needsUsualLink: true,
  identity: (name) => ({ serial: serialOf(name) }),
  endpoint(name, simulation) {
    const switches = new Switches(name, simulation);
    const surfaces = Number(simulation.world.config.devices[name].settings?.surfaces);
    let hung = false;
    return (send) => (bytes) => {
      const [publish, payload] = [saying(send), textOf(bytes)];
      if (hung) return;
      if (payload === '?Pattern') return publish(switches.digits);
      if (payload !== '?Params') {
        // The script waits without end for a reply that a bad pattern never gets.
        hung = answer(`!0X${payload.toUpperCase()}`, switches) === '';
        if (hung) return;
      }
      for (let surface = 0; surface < surfaces; surface++) {
        const parameters = [
          `Voltage: ${surface} : ${VOLTAGE}`,
          `Serial: ${surface} : #SerNo: ${printedSerial(name)}`,
          `Pattern: ${switches.digits}`,
        ];
        (payload === '?Params' ? parameters : [switches.digits]).forEach((message) => publish(message));
      }
    };
  },
};
