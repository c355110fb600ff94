/** The board's own protocol. It meets every bad line with silence, and has room for one command at a time. */
import { z } from 'zod';
import { Dialogue, type Protocol } from '../dialogue/dialogue.js';
import { matched, type Wire } from '../dialogue/wire.js';
import { defineDriver, type Device } from '../driver.js';
import { boardDevice, boardSettings, boardSpecs, checkBand } from './board.js';

const PATTERN = /^#0X([0-9A-F]{64})$/;

const protocol: Protocol = {
  banner: /#READY!?\n/,
  probe(wire) {
    wire.send('\n?Vext\n'); // the first LF clears a half-sent line
    return wire.skipTo(/#\d\d\.\d\d V\n/);
  },
};

export const openSourceRis = defineDriver({
  settings: boardSettings.extend({
    firmware: z.literal([1, 1.1]).default(1.1).describe('Version 1.0 cannot be asked for its serial number'),
    readBack: z
      .boolean()
      .default(true)
      .describe('Read each pattern back. Without that, patterns change twice as fast, and a damaged digit goes unseen'),
  }),
  specs: boardSpecs,
  check: checkBand,
  async connect(contact, { firmware, readBack }) {
    const dialogue = await Dialogue.open(contact, protocol);
    return { identify: () => identify(dialogue, firmware > 1, readBack), close: () => dialogue.close() };
  },
});

async function identify(dialogue: Dialogue, hasSerial: boolean, readBack: boolean): Promise<Device> {
  const query = (line: string, reply: RegExp): Promise<string> =>
    dialogue.ask({ name: line, talk: (wire) => exchange(wire, line, reply) });
  const read = (): Promise<string> => query('?Pattern', PATTERN);
  return boardDevice(dialogue, {
    voltage: await query('?Vext', /^#(\d\d\.\d\d) V$/),
    serial: hasSerial ? await query('?SerialNo', /^#SerNo: +(\d+)$/) : undefined,
    announcesRestart: true,
    read,
    async write(hex) {
      await dialogue.ask({
        name: 'set pattern',
        async talk(wire, retry) {
          if (retry > 0 && (await exchange(wire, '?Pattern', PATTERN)) === hex) return; // only the #OK was lost
          await exchange(wire, `!0x${hex}`, /^#(OK)$/);
        },
      });
      return readBack ? read() : hex; // a damaged digit is still a digit, and gets its #OK
    },
  });
}

async function exchange(wire: Wire, line: string, reply: RegExp): Promise<string> {
  wire.send(`${line}\n`);
  return matched(await wire.line(), reply)[1];
}
