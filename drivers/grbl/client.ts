/** GRBL 1.1's lines and status reports, as in doc/markdown/interface.md of gnea/grbl. */
import { BeamrigError, codeOf } from '../../core/errors.js';
import type { Contact } from '../contact.js';
import { Dialogue } from '../dialogue/dialogue.js';
import { BadReply, matched, type Wire } from '../dialogue/wire.js';

const BANNER = /Grbl\w* \d\S* \[[^\]]*for help\]\r\n/;
const JOG_CANCEL = '\x85';
const NUMBER = String.raw`(-?\d+\.\d+)`;
const STATUS = new RegExp(String.raw`^<([A-Za-z]+)(?::\d)?\|[MW]Pos:${NUMBER},${NUMBER},${NUMBER}([^<>]*)>$`);
const ALARM = /ALARM:(\d+)\r/;
const MAX_ALARM_LENGTH = 10;
const MAX_REPLY_BYTES = 4096;

const ALARMS: Readonly<Record<string, string>> = {
  1: 'it ran into a limit switch',
  2: 'a target lay beyond its soft limits',
  3: 'it was reset while it moved',
  6: 'it was reset while it homed',
  7: 'its safety door was opened while it homed',
  8: 'a limit switch stayed pressed while it homed',
  9: 'it found no limit switch while it homed',
};

const ERRORS: Readonly<Record<string, string>> = {
  5: 'homing is switched off',
  8: 'it is not idle',
  9: 'it is locked by an alarm or a jog',
  15: 'the target is beyond its soft limits',
};

export interface Status {
  /** Such as `Idle`, `Jog` or `Alarm`. */
  readonly state: string;
  readonly machineMm: readonly number[];
  /** The letters of the inputs that are active. X, Y and Z are limit switches. */
  readonly pins: string;
  /** The parser's words, such as `G21` and `F0`, just after the report. */
  readonly modes: readonly string[];
}

export class GrblClient {
  dialogue!: Dialogue;
  /** Told when its greeting has shown a restart. */
  onRestart?: () => void;
  /** What has ended all motion until somebody has looked at the machine. */
  private halt?: BeamrigError;
  private overheard = '';

  /** An alarm is announced once, unasked. After that of a limit, GRBL answers nothing until it is reset. */
  static async open(contact: Contact): Promise<GrblClient> {
    const client = new GrblClient();
    const openLink: Contact['openLink'] = (receive, lost) =>
      contact.openLink((bytes) => (client.overhear(bytes), receive(bytes)), lost);
    const probe = async (wire: Wire): Promise<void> => {
      client.requireNoHalt();
      wire.send('$G\n');
      await wire.skipTo(/\[GC:[^\]]*\]\r\nok\r\n/);
    };
    client.dialogue = await Dialogue.open({ ...contact, openLink }, { banner: BANNER, probe });
    return client;
  }

  /** Sends a line that does no harm when repeated, and gives the lines before its `ok`. */
  command(line: string, busyMs?: number): Promise<string[]> {
    return this.ask(line, (wire) => this.exchange(wire, `${line}\n`), busyMs);
  }

  status(): Promise<Status> {
    return this.ask('?', async (wire) => {
      const lines = await this.exchange(wire, '?$G\n');
      const [, state, x, y, z, more] = matched(lines.find((line) => line.startsWith('<')) ?? '', STATUS);
      const [, modes] = matched(lines.at(-1) ?? '', /^\[GC:(.*)\]$/);
      const pins = /\|Pn:(\w+)/.exec(more)?.[1] ?? '';
      return { state, machineMm: [x, y, z].map(Number), pins, modes: modes.split(' ') };
    });
  }

  /** Brakes without losing steps. A feed hold would too, but would leave an idle machine suspended. */
  async cancelJog(): Promise<void> {
    if (!this.halt) await this.ask('jog cancel', (wire) => this.exchange(wire, `${JOG_CANCEL}$G\n`));
  }

  /** This and every later request fail with the cause. */
  haltFor(cause: string, cure: string): BeamrigError {
    return (this.halt ??= new BeamrigError({
      code: 'POSITIONER_ALARM',
      problem: `${this.dialogue.subject} ${cause}.`,
      cure,
    }));
  }

  private async ask<Reply>(name: string, talk: (wire: Wire) => Promise<Reply>, busyMs?: number): Promise<Reply> {
    this.requireNoHalt();
    try {
      return await this.dialogue.ask({ name, talk, busyMs, replyBytes: MAX_REPLY_BYTES });
    } catch (error) {
      if (codeOf(error) === 'DEVICE_RESET') this.onRestart?.();
      throw this.halt ?? error;
    }
  }

  private async exchange(wire: Wire, text: string): Promise<string[]> {
    const lines: string[] = [];
    wire.send(text);
    for (let line = await wire.line(); line !== 'ok'; line = await wire.line()) {
      this.requireNoHalt();
      const code = /^error:(\d+)$/.exec(line)?.[1];
      if (code) throw new BadReply(`it gave ${line}${code in ERRORS ? `, as ${ERRORS[code]}` : ''}`);
      lines.push(line);
    }
    return lines;
  }

  private overhear(bytes: Uint8Array): void {
    this.overheard = this.overheard.slice(-MAX_ALARM_LENGTH) + Buffer.from(bytes).toString('latin1');
    const code = ALARM.exec(this.overheard)?.[1];
    if (code === undefined) return;
    const cure = "Free the carriage, check the rig's limits and zeroMm against its travel, and reset the controller.";
    this.haltFor(`stopped with ALARM:${code}${code in ALARMS ? `: ${ALARMS[code]}` : ''}`, cure);
  }

  private requireNoHalt(): void {
    if (this.halt) throw this.halt;
  }
}
