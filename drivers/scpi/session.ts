/** What all SCPI instruments share. A setting gets no reply and neither does a failed query, so the driver asks after each. */
import { isDeepStrictEqual } from 'node:util';
import type { Contact } from '../contact.js';
import { Dialogue } from '../dialogue/dialogue.js';
import { BadReply, matched, type Wire } from '../dialogue/wire.js';
import type { Device } from '../driver.js';
import { PresetReply, readLine, readNumber } from './replies.js';

/** How a twin's serial number starts. */
const TWIN_SERIAL = 'beamrig-twin';
/** Query, device, execution and command errors, in the event status register. */
const ERROR_BITS = 0b111100;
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
      return wire.skipTo(
        new RegExp(`(\\+?\\d+(;|[\\0\\r]*\\n\\0*)){${leaders}}[^,;\\n]*[A-Za-z][^,;\\n]*(,[^,\\n]*){3,}\\n`),
      );
    };
    return new ScpiSession(await Dialogue.open(contact, { probe }), dialect);
  }

  async identify(): Promise<Omit<Device, 'roles'>> {
    const [, maker, model, serial, firmware] = await this.query('*IDN?', async (wire) =>
      matched(await readLine(wire), /^([^,]+),([^,]+),([^,]*),(.*)$/).map((field) => field.trim()),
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
        needed && !(await readLine(this.send(wire, needed.catalog))).toUpperCase().includes(`${needed.name},`);
      await this.execute(wire, lacking ? [needed.define, ...commands] : commands);
    };
    return this.dialogue.ask({ name, talk });
  }

  /** Whether the instrument executes a command. It is tried twice, so that no damaged line or restart decides that. */
  accepts(command: string): Promise<boolean> {
    const attempt = async (wire: Wire): Promise<boolean> =>
      ((await readNumber(this.send(wire, '*CLS', command, '*ESR?'))) & ERROR_BITS) === 0;
    const talk = async (wire: Wire): Promise<boolean> => {
      const accepted = await attempt(wire);
      if (accepted !== (await attempt(wire))) throw new BadReply('it took the command once, and refused it once');
      return accepted;
    };
    return this.dialogue.ask({ name: command, talk });
  }

  /** An instrument that was preset says nothing of it, and only has no result to give. */
  async unlessPreset<Result, State>(result: Promise<Result>, read: () => Promise<State>, held: State): Promise<Result> {
    try {
      return await result;
    } catch (error) {
      const wasPreset = error instanceof PresetReply || !isDeepStrictEqual(await read(), held);
      throw wasPreset ? this.dialogue.doubt('has lost its settings') : error;
    }
  }

  /** Takes one sweep, and waits for its end. Without it, the instrument would give the sweep before. */
  sweep(commands: readonly string[], busyMs: number): Promise<void> {
    const name = commands.join(';');
    return this.dialogue.ask({ name, busyMs, once: true, talk: (wire) => this.execute(wire, commands) });
  }

  private async execute(wire: Wire, commands: readonly string[]): Promise<void> {
    matched(await readLine(this.send(wire, '*CLS', ...commands, '*OPC?')), /^\+?1$/);
    const status = await readNumber(this.send(wire, '*ESR?'));
    if ((status & ERROR_BITS) === 0) return;
    const error = this.dialect.errorQueue ? await readLine(this.send(wire, 'SYST:ERR?')) : `event status ${status}`;
    throw new BadReply(`it reported ${error}`);
  }

  private send(wire: Wire, ...lines: string[]): Wire {
    wire.send(lines.map((line) => line + this.dialect.sendEnd).join(''));
    return wire;
  }
}
