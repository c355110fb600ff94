/** SCPI's syntax, status register and error queue, which every instrument has. */
import type { ExpectedIdentity } from '../../../drivers/identity.js';
import type { Endpoint } from '../../../drivers/links/link.js';
import type { Simulation } from '../emulator.js';
import { lineByLine, saying, startCommands } from '../text.js';

const QUEUE_LENGTH = 10;
const [EXECUTION_ERROR, COMMAND_ERROR] = [16, 32];

const ERRORS = {
  [-104]: 'Data type error',
  [-109]: 'Missing parameter',
  [-113]: 'Undefined header',
  [-221]: 'Settings conflict',
  [-222]: 'Data out of range',
  [-224]: 'Illegal parameter value',
  [-230]: 'Data corrupt or stale',
  [-350]: 'Queue overflow',
} as const;

export class ScpiError extends Error {
  constructor(readonly number: keyof typeof ERRORS) {
    super(`${number},"${ERRORS[number]}"`);
  }
}

export interface Handler {
  set?(argument: string): void;
  get?(argument: string): string;
}

/** By header as manuals write it: the short form in capitals, `[optional]` nodes, and `#` for a suffix of 1. */
export type Handlers = Readonly<Record<string, Handler>>;

export interface Instrument {
  readonly maker: string;
  readonly model: string;
  /** Makes its commands, with every setting as after a preset. */
  preset(): Handlers;
  /** Keysight puts a sign before every number. */
  readonly signed?: boolean;
  /** LibreVNA has no error queue, answers joined queries on lines of their own, and serves only the latest client. */
  readonly libre?: boolean;
}

/** A comma or a semicolon in it would split the answer to `*IDN?`. */
export const serialOf = (name: string): string => `beamrig-twin-${encodeURIComponent(name)}`;

export const scpiIdentity = (name: string): ExpectedIdentity => ({ serial: serialOf(name) });

function headerPattern(header: string): RegExp {
  const source = header
    .replace(/\*/, '\\*')
    .replace(/\[/g, '(?:')
    .replace(/\]/g, ')?')
    .replace(/[a-z]+/g, '(?:$&)?')
    .replace(/#/g, '1?');
  return new RegExp(`^${source}$`, 'i');
}

class Interpreter {
  private commands: (readonly [RegExp, Handler])[] = [];
  private errors: string[] = [];
  private status = 0;

  constructor(
    private readonly instrument: Instrument,
    private readonly serial: string,
  ) {
    this.reset();
  }

  /** A command that fails gives no answer, and the rest of its line is passed over. */
  answer(line: string): string {
    const answers: string[] = [];
    let branch = '';
    try {
      for (const unit of line.split(';')) {
        const [written, ...words] = unit.trim().split(/\s+/);
        const header = /^[:*]/.test(written) ? written.replace(/^:/, '') : branch + written;
        if (!header.startsWith('*')) branch = header.slice(0, header.lastIndexOf(':') + 1);
        answers.push(...this.execute(header, words.join(' ')));
      }
    } catch (error) {
      if (!(error instanceof ScpiError)) throw error;
      this.status |= error.number > -200 ? COMMAND_ERROR : EXECUTION_ERROR;
      if (this.errors.length < QUEUE_LENGTH) this.errors.push(error.message);
      else this.errors[QUEUE_LENGTH - 1] = new ScpiError(-350).message;
    }
    return answers.length === 0 ? '' : `${answers.join(this.instrument.libre ? '\n' : ';')}\n`;
  }

  private execute(header: string, argument: string): string[] {
    const name = header.replace(/\?$/, '');
    const handler = this.commands.find(([pattern]) => pattern.test(name))?.[1];
    if (name !== header && handler?.get) return [handler.get(argument)];
    if (name !== header || !handler?.set) throw new ScpiError(-113);
    handler.set(argument);
    return [];
  }

  private reset(): void {
    const { maker, model, signed, libre } = this.instrument;
    const whole = (value: number): string => `${signed ? '+' : ''}${value}`;
    const takeStatus = (): string => {
      const { status } = this;
      this.status = 0;
      return whole(status);
    };
    const common: Handlers = {
      '*IDN': { get: () => `${maker},${model},${this.serial},1.0` },
      '*RST': { set: () => this.reset() },
      '*CLS': { set: () => ([this.errors, this.status] = [[], 0]) },
      '*OPC': { get: () => whole(1) },
      '*WAI': { set: () => undefined },
      '*ESE': { get: () => whole(0) },
      '*ESR': { get: takeStatus },
      ...(!libre && { 'SYSTem:ERRor[:NEXT]': { get: () => this.errors.shift() ?? `${whole(0)},"No error"` } }),
    };
    const handlers = Object.entries({ ...common, ...this.instrument.preset() });
    this.commands = handlers.map(([header, handler]) => [headerPattern(header), handler]);
  }
}

export function scpiEndpoint(name: string, simulation: Simulation, instrument: Instrument): Endpoint {
  const interpreter = new Interpreter(instrument, serialOf(name));
  for (const line of startCommands(name, simulation)) interpreter.answer(line);
  let evict: (() => void) | undefined;
  return (send, connection) => {
    if (instrument.libre) evict?.();
    evict = () => connection.closed.aborted || connection.hangUp();
    return lineByLine((line) => saying(send)(interpreter.answer(line)));
  };
}
