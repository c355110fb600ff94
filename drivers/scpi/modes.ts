/** Modes that stay as an instrument's last user left them, and that each maker spells in its own way. */
import type { Contact } from '../contact.js';
import type { ScpiSession } from './session.js';

export interface Mode {
  /** The commands that set it. The first that the instrument accepts is used. */
  readonly spellings: readonly string[];
  /** What may be left on, for a warning if none is accepted. Without it, such an instrument is taken to lack the mode. */
  readonly risk?: string;
}

export class Modes {
  private accepted?: readonly string[];

  /** @param setUp the rig's own commands, which come last and answer for whatever the modes leave out */
  constructor(
    private readonly session: ScpiSession,
    private readonly contact: Contact,
    private readonly modes: readonly Mode[],
    private readonly setUp: readonly string[] = [],
  ) {}

  /** The commands that set them all. The first call tries the spellings on the instrument. */
  async commands(): Promise<string[]> {
    this.accepted ??= await this.findSpellings();
    return [...this.accepted, ...this.setUp];
  }

  private async findSpellings(): Promise<string[]> {
    const { session, contact } = this;
    const accepted: string[] = [];
    for (const { spellings, risk } of this.modes) {
      const spelling = await this.firstAccepted(spellings);
      if (spelling) accepted.push(spelling);
      if (spelling || !risk || this.setUp.length > 0) continue;
      const problem = `${session.dialogue.subject} refuses ${spellings.join(' and ')}, so ${risk} may be on.`;
      contact.report('DEVICE_SETUP', `${problem} Give its own command in ${contact.path.join('.')}.setUp.`);
    }
    return accepted;
  }

  private async firstAccepted(spellings: readonly string[]): Promise<string | undefined> {
    for (const spelling of spellings) if (await this.session.accepts(spelling)) return spelling;
    return undefined;
  }
}
