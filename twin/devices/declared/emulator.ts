/** The firmware that a rig's description of a protocol implies. Like a real sketch, it frames only by what it is told. */
import { layoutOf, type Layout } from '../../../drivers/declared/layout.js';
import {
  commandsOf,
  TWIN,
  type Command,
  type CommandKey,
  type DeclaredProtocol,
} from '../../../drivers/declared/settings.js';
import { fieldsOf, literally, piecesOf, type Field } from '../../../drivers/declared/template.js';
import type { World } from '../../world.js';
import type { Emulator } from '../emulator.js';
import { saying, textOf, type Say } from '../text.js';
import { Actions, type Fields } from './actions.js';
import { codesNotation, numberNotation, type Notation } from './notation.js';

const MAX_UNREAD = 1 << 20;

interface Known {
  readonly key: CommandKey | 'init';
  readonly command: Command;
  readonly pattern: RegExp;
}

class Firmware {
  readonly protocol: DeclaredProtocol;
  private readonly layout?: Layout;
  private readonly actions: Actions;
  private readonly known: readonly Known[];
  /** Raw bytes may hold a line end, so a device that takes them counts instead. */
  private readonly byLine: boolean;

  constructor(
    device: string,
    readonly world: World,
  ) {
    const { settings, specs } = world.config.devices[device];
    this.protocol = settings?.protocol as DeclaredProtocol;
    const { sendEnd, codes, set } = this.protocol;
    this.layout = layoutOf(specs, this.protocol);
    this.actions = new Actions(device, world, this.protocol, this.layout);
    const commands = commandsOf(this.protocol);
    const rawField = commands.some(([, { send }]) => fieldsOf(send).some(({ format }) => format?.kind === 'byte'));
    this.byLine = sendEnd !== '' && !rawField && !(set && ['packed', 'bytes'].includes(codes.format));
    this.known = commands.map(([key, command]) => {
      const pieces = piecesOf(command.send + sendEnd);
      const source = pieces.map((piece) =>
        typeof piece === 'string' ? literally(piece) : `(${this.patternOf(piece)})`,
      );
      return { key, command, pattern: new RegExp((this.byLine ? '^' : '') + source.join('')) };
    });
  }

  /** Obeys the first whole command in the input, and gives how many bytes that used up. */
  step(input: string, say: Say): number {
    const { sendEnd, echo } = this.protocol;
    const found = this.known
      .flatMap((known) => {
        const match = known.pattern.exec(input);
        return match ? [{ known, match }] : [];
      })
      .sort((a, b) => a.match.index - b.match.index || b.match[0].length - a.match[0].length)
      .at(0);
    const lineEnd = this.byLine && input.includes(sendEnd) ? input.indexOf(sendEnd) + sendEnd.length : 0;
    const used = found ? found.match.index + found.match[0].length : lineEnd;
    if (used === 0) return 0;
    const reply = found && this.obey(found.known, found.match.slice(1));
    say((echo ? input.slice(0, used) : '') + (reply ?? this.refusal()));
    return used;
  }

  private obey({ key, command }: Known, texts: readonly string[]): string | undefined {
    const numbers: Record<string, number> = {};
    const lists: Record<string, readonly number[]> = {};
    fieldsOf(command.send).forEach(({ name, format }, index) => {
      const list = this.listNotation(name, this.protocol.partCodes);
      if (list) lists[name] = list.scan(texts[index]);
      else numbers[name] = numberNotation(format).scan(texts[index]);
    });
    const result = this.actions[key]({ ...lists, numbers });
    if (!result) return undefined;
    if (command.reply === undefined) return '';
    const text = this.print(command.reply, result);
    return command.replyBytes === undefined ? text + this.protocol.replyEnd : text.padEnd(command.replyBytes, '\0');
  }

  private refusal(): string {
    const { error, replyEnd } = this.protocol;
    return error === undefined ? '' : this.print(error, { numbers: {} }) + replyEnd;
  }

  private print(template: string, fields: Fields): string {
    const printField = ({ name, format }: Field): string => {
      if (name === '*' || name === 'serial') return name === '*' ? '' : '0';
      const list = name === 'codes' ? fields.codes : name === 'gains' ? fields.gains : undefined;
      return (
        (list && this.listNotation(name, list.length)?.print(list)) ??
        numberNotation(format).print(fields.numbers[name] ?? 0)
      );
    };
    return piecesOf(template)
      .map((piece) => (typeof piece === 'string' ? piece : printField(piece)))
      .join('');
  }

  private patternOf({ name, format }: Field): string {
    return (this.listNotation(name, this.protocol.partCodes) ?? numberNotation(format)).pattern;
  }

  private listNotation(name: string, count = this.layout?.count ?? 0): Notation<readonly number[]> | undefined {
    const { layout, protocol } = this;
    if (name === 'codes' && layout) return codesNotation(count, layout.codes, protocol.codes);
    if (name === 'gains' && layout?.gains)
      return codesNotation(count, layout.gains, { ...protocol.codes, symbols: undefined });
    return undefined;
  }
}

export const declared: Emulator = {
  usualLink: 'serial',
  driverSettings: { expectTwin: true },
  endpoint(name, simulation) {
    let firmware = new Firmware(name, simulation.world);
    let banner = firmware.protocol.banner ?? '';
    return (send) => {
      const say = saying(send);
      say(banner);
      banner = '';
      let unread = '';
      /** What may be the start of the twin's question. */
      let withheld = '';
      const take = (text: string): void => {
        const start = text.lastIndexOf(TWIN.question.slice(0, 2));
        withheld = start >= 0 && TWIN.question.startsWith(text.slice(start)) ? text.slice(start) : '';
        unread = (unread + text.slice(0, text.length - withheld.length)).slice(-MAX_UNREAD);
        for (let used = -1; used !== 0; unread = unread.slice(used)) used = firmware.step(unread, say);
      };
      return (bytes) => {
        if (firmware.world !== simulation.world) firmware = new Firmware(name, simulation.world);
        const [commands, ...afterQuestions] = (withheld + textOf(bytes)).split(TWIN.question);
        take(commands);
        for (const more of afterQuestions) {
          say(TWIN.answer);
          take(more);
        }
      };
    };
  },
};
