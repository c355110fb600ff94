/** The USB shell of NanoVNA and tinySA: CR ends a command, which is echoed, and a prompt ends its output. */
import type { Contact } from '../contact.js';
import { Dialogue, type Request } from '../dialogue/dialogue.js';
import { parseNumber } from '../dialogue/numbers.js';
import { BadReply, quote, type Wire } from '../dialogue/wire.js';
import type { Device } from '../driver.js';

const PROMPT = 'ch> ';
const TWIN_VERSION = 'beamrig-twin';
const MAX_ROW_BYTES = 64;

export interface Scan {
  readonly startHz: number;
  readonly stopHz: number;
  readonly points: number;
  /** Chooses the columns after the frequency. Each choice has two. */
  readonly mask: number;
}

export class Shell {
  private constructor(readonly dialogue: Dialogue) {}

  /** The shell repeats a word that it does not know, so each probe has an answer of its own. */
  static async open(contact: Contact): Promise<Shell> {
    const probe = (wire: Wire, count: number): Promise<unknown> => {
      wire.send(`\rprobe${count}\r`);
      return wire.until(`probe${count}?\r\n${PROMPT}`);
    };
    return new Shell(await Dialogue.open(contact, { probe, banner: /(NanoVNA|tinySA) Shell\r\n/ }));
  }

  /** Both kinds have the same USB id, and only a tinySA names itself in its version. */
  async identify(model: 'NanoVNA' | 'tinySA'): Promise<Omit<Device, 'roles'>> {
    const [firmware = ''] = await this.run('version', (lines) => lines);
    if (firmware.startsWith('tinySA') !== (model === 'tinySA')) {
      throw this.dialogue.mismatch(`it is no ${model}: its version is ${quote(firmware)}`);
    }
    return { identity: { model, firmware }, simulated: firmware.includes(TWIN_VERSION) };
  }

  run<Reply>(command: string, read: (lines: string[]) => Reply, timing?: Partial<Request<Reply>>): Promise<Reply> {
    return this.dialogue.ask({ ...timing, name: command, talk: async (wire) => read(await exchange(wire, command)) });
  }

  /** Measures anew, and gives each point's two values. */
  scan(scan: Scan, busyMs: number): Promise<number[][]> {
    const { startHz, stopHz, points, mask } = scan;
    const timing = { busyMs, once: true, replyBytes: points * MAX_ROW_BYTES };
    return this.run(`scan ${startHz} ${stopHz} ${points} ${mask | 1}`, (lines) => parseScan(lines, scan), timing);
  }
}

export async function exchange(wire: Wire, command: string): Promise<string[]> {
  wire.send(`${command}\r`);
  const [echo, ...lines] = (await wire.until(PROMPT)).split('\r\n');
  if (echo !== command || lines.pop() !== '') throw new BadReply(`it echoed ${quote(echo)}`);
  return lines;
}

/** Errors are plain lines too, so the rows are counted, and each one's frequency is checked. */
export function parseScan(lines: readonly string[], { startHz, stopHz, points }: Scan): number[][] {
  if (lines.length !== points) throw new BadReply(`it said ${quote(lines.join(' '))} in place of ${points} points`);
  const stepHz = (stopHz - startHz) / (points - 1);
  return lines.map((line, point) => {
    const [frequencyHz, ...values] = line.trim().split(/ +/).map(parseField);
    if (values.length === 2 && Math.abs(frequencyHz - startHz - point * stepHz) <= 1 + stepHz / 2) return values;
    throw new BadReply(`it gave ${quote(line)} as point ${point}`);
  });
}

/** Some tinySA firmware prints a mantissa of 10 as the character after 9: `-:.000000e+01` is −100. */
function parseField(field: string): number {
  return parseNumber(field.replace(':.000000e', '10e'));
}
