/** What all SCPI instruments share. A setting gets no reply and neither does a failed query, so the driver asks after each. */
import { isDeepStrictEqual } from 'node:util';
import type { Contact } from '../contact.js';
import { Dialogue } from '../dialogue/dialogue.js';
import { parseNumber } from '../dialogue/numbers.js';
import { BadReply, matched, quote, type Wire } from '../dialogue/wire.js';
import type { Device } from '../driver.js';

/** How a twin's serial number starts. */
const TWIN_SERIAL = 'beamrig-twin';
/** Query, device, execution and command errors, in the event status register. */
const ERROR_BITS = 0b111100;
/** SCPI writes infinity as 9.9e37, and no number as 9.91e37. */
const NOT_A_VALUE = 9.9e37;
const PROBE_FORMS = 8;

export interface Dialect {
  /** What ends a command. */
  readonly sendEnd: string;
  /** Whether `SYST:ERR?` puts an error in words. */
  readonly errorQueue: boolean;
}

/** Something named, which an instrument may refuse to define twice. */
export interface Definition {
  readonly name: string;
  /** The query that lists what is defined. */
  readonly catalog: string;
  readonly define: string;
}

export class ScpiSession {
  private constructor(
    readonly dialogue: Dialogue,
    private readonly dialect: Dialect,
  ) {}

  /** A probe differs from those before it in the number of answers that lead up to the instrument's name. */
  static async open(contact: Contact, dialect: Dialect): Promise<ScpiSession> {
    const probe = (wire: Wire, count: number): Promise<unknown> => {
      const leaders = 1 + (count % PROBE_FORMS);
      wire.send(`${'*ESE?;'.repeat(leaders)}*IDN?${dialect.sendEnd}`);
      return wire.skipTo(new RegExp(`(\\+?\\d+(;|\\r?\\n)){${leaders}}[^,;\\n]*[A-Za-z][^,;\\n]*(,[^,\\n]*){3,}\\n`));
    };
    return new ScpiSession(await Dialogue.open(contact, { probe }), dialect);
  }

  async identify(): Promise<Omit<Device, 'roles'>> {
    const [, maker, model, serial, firmware] = await this.query('*IDN?', async (wire) =>
      matched(await wire.line(), /^([^,]+),([^,]+),([^,]*),(.*)$/).map((field) => field.trim()),
    );
    return { identity: { maker, model, serial, firmware }, simulated: serial.startsWith(TWIN_SERIAL) };
  }

  query<Reply>(query: string, read: (wire: Wire) => Promise<Reply>, replyBytes?: number): Promise<Reply> {
    return this.dialogue.ask({ name: query, replyBytes, talk: (wire) => read(this.send(wire, query)) });
  }

  /** Asks for each setting by its header. */
  async numbers(headers: readonly string[]): Promise<number[]> {
    const values: number[] = [];
    for (const header of headers) values.push(await this.query(`${header}?`, readNumber));
    return values;
  }

  /**
   * Sends commands that do no harm when repeated, and waits until they have taken effect without an error.
   *
   * @param needed goes first, unless the instrument has it already
   */
  command(name: string, commands: readonly string[], needed?: Definition): Promise<void> {
    const talk = async (wire: Wire): Promise<void> => {
      const lacking =
        needed && !(await this.send(wire, needed.catalog).line()).toUpperCase().includes(`${needed.name},`);
      await this.execute(wire, lacking ? [needed.define, ...commands] : commands);
    };
    return this.dialogue.ask({ name, talk });
  }

  /** An instrument that was preset says nothing of it, and only has no result to give. */
  async unlessPreset<Result, State>(result: Promise<Result>, read: () => Promise<State>, held: State): Promise<Result> {
    try {
      return await result;
    } catch (error) {
      throw isDeepStrictEqual(await read(), held) ? error : this.dialogue.doubt('has lost its settings');
    }
  }

  /** Takes one sweep, and waits for its end. Without it, the instrument would give the sweep before. */
  sweep(command: string, busyMs: number): Promise<void> {
    return this.dialogue.ask({ name: command, busyMs, once: true, talk: (wire) => this.execute(wire, [command]) });
  }

  private async execute(wire: Wire, commands: readonly string[]): Promise<void> {
    matched(await this.send(wire, '*CLS', ...commands, '*OPC?').line(), /^\+?1$/);
    const status = await readNumber(this.send(wire, '*ESR?'));
    if ((status & ERROR_BITS) === 0) return;
    const error = this.dialect.errorQueue ? await this.send(wire, 'SYST:ERR?').line() : `event status ${status}`;
    throw new BadReply(`it reported ${error}`);
  }

  private send(wire: Wire, ...lines: string[]): Wire {
    wire.send(lines.map((line) => line + this.dialect.sendEnd).join(''));
    return wire;
  }
}

export async function readNumber(wire: Wire): Promise<number> {
  const line = await wire.line();
  const value = parseNumber(line);
  if (Math.abs(value) >= NOT_A_VALUE) throw new BadReply(`it has no value (${quote(line)})`);
  return value;
}
