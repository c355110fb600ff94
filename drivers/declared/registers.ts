/** The codes of a declared surface or beamformer, in the order of the wire. */
import { isDeepStrictEqual } from 'node:util';
import { range } from '../../core/arrays.js';
import { cosTurns, sinTurns } from '../../core/portable-math.js';
import { BadReply } from '../dialogue/wire.js';
import type { ShifterCodes } from '../roles/beamformer.js';
import type { Stateful } from '../roles/rules.js';
import { readCodes, writeCodes } from './codes.js';
import type { Values } from './fields.js';
import type { Layout } from './layout.js';
import type { Command } from './settings.js';
import type { DeclaredClient } from './client.js';

export class Registers implements Stateful<ShifterCodes> {
  /** A device that cannot be asked is taken to start at zero. */
  private held: ShifterCodes;

  constructor(
    private readonly client: DeclaredClient,
    private readonly layout: Layout,
    private readonly setCommand: Command,
  ) {
    this.held = this.withoutLoss(range(layout.count).fill(0));
  }

  async read(): Promise<ShifterCodes> {
    const { client } = this;
    if (client.protocol.read) return client.ask(client.protocol.read, { read: (fields) => this.parse(fields) });
    await client.listen();
    return this.held;
  }

  /** A device with stored beams takes the one most like the codes, and acknowledges that one's. */
  async set({ phaseCodes, gainCodes }: ShifterCodes): Promise<ShifterCodes> {
    const { client, layout } = this;
    const { latch, read } = client.protocol;
    const sent =
      layout.beams.length > 0 ? await this.sendBeam(phaseCodes) : await this.sendParts({ phaseCodes, gainCodes });
    if (latch) await client.tell(latch);
    if (read && !isDeepStrictEqual(await this.read(), sent))
      throw client.dialogue.doubt('holds other codes than it was sent');
    return (this.held = sent);
  }

  private async sendBeam(wanted: readonly number[]): Promise<ShifterCodes> {
    const { beams, codes } = this.layout;
    const likeness = beams.map((beam) => coherence(beam, wanted, codes.size));
    const exact = beams.findIndex((beam) => isDeepStrictEqual(beam, wanted));
    const index = exact >= 0 ? exact : likeness.indexOf(Math.max(...likeness));
    await this.client.tell(this.setCommand, { beam: this.client.protocol.firstIndex + index });
    return this.withoutLoss(beams[index]);
  }

  private async sendParts(state: ShifterCodes): Promise<ShifterCodes> {
    const { count, codes, gains } = this.layout;
    const { partCodes = count, firstIndex, codes: how } = this.client.protocol;
    for (const part of range(count / partCodes)) {
      const share = (all: readonly number[]): number[] => all.slice(part * partCodes, (part + 1) * partCodes);
      await this.client.tell(this.setCommand, {
        part: firstIndex + part,
        codes: writeCodes(share(state.phaseCodes), codes, how),
        ...(gains && { gains: writeCodes(share(state.gainCodes), gains, { ...how, symbols: undefined }) }),
      });
    }
    return state;
  }

  private parse(fields: Values): ShifterCodes {
    const { count, codes, gains, beams } = this.layout;
    const { firstIndex, codes: how } = this.client.protocol;
    if (beams.length > 0) {
      const beam = beams.find((_, index) => firstIndex + index === fields.beam);
      if (!beam) throw new BadReply(`it holds beam ${fields.beam}, which the rig does not list`);
      return this.withoutLoss(beam);
    }
    return {
      phaseCodes: readCodes(String(fields.codes), count, codes, how),
      gainCodes: gains ? readCodes(String(fields.gains), count, gains, { ...how, symbols: undefined }) : [],
    };
  }

  private withoutLoss(phaseCodes: readonly number[]): ShifterCodes {
    return { phaseCodes, gainCodes: this.layout.gains ? phaseCodes.map(() => 0) : [] };
  }
}

/** How alike two lists of phase codes steer, whatever phase they have in common. */
function coherence(first: readonly number[], second: readonly number[], levels: number): number {
  const sum = (wave: (turns: number) => number): number =>
    first.reduce((total, code, place) => total + wave((code - second[place]) / levels), 0);
  const [re, im] = [sum(cosTurns), sum(sinTurns)];
  return re * re + im * im;
}
