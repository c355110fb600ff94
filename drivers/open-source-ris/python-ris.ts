/**
 * The board behind MQTT_pattern_change.py of RISurfaces/Python_RIS. Any payload but its two queries and a pattern
 * hangs that script for good, so nothing else is ever sent.
 */
import { z } from 'zod';
import { Dialogue } from '../dialogue/dialogue.js';
import { matched, MESSAGE_END, type Wire } from '../dialogue/wire.js';
import { defineDriver, type Device } from '../driver.js';
import { boardDevice, boardSettings, boardSpecs, checkBand } from './board.js';

/** The script sleeps for 0.3 s a surface, and for over 1 s in some versions. */
const SURFACE_MS = 1500;
const PATTERN = /^(?:Pattern: )?([0-9A-F]{64})\s*$/;

export const pythonRis = defineDriver({
  settings: boardSettings.extend({
    surfaces: z
      .int()
      .min(1)
      .max(16)
      .default(1)
      .describe('Attached to the script, which gives them all the same pattern'),
  }),
  specs: boardSpecs,
  check: checkBand,
  async connect(contact, { surfaces }) {
    const last = new RegExp(`Serial: ${surfaces - 1} : [^${MESSAGE_END}]*${MESSAGE_END}`);
    const dialogue = await Dialogue.open(contact, {
      wholeMessages: true,
      async probe(wire) {
        wire.send('?Params');
        await wire.skipTo(last);
        await wire.until(MESSAGE_END);
      },
    });
    return { identify: () => identify(dialogue, surfaces), close: () => dialogue.close() };
  },
});

async function identify(dialogue: Dialogue, surfaces: number): Promise<Device> {
  /** Every surface answers in turn. */
  const askAll = <Reply>(name: string, payload: string, read: (wire: Wire) => Promise<Reply>): Promise<Reply[]> =>
    dialogue.ask({
      name,
      busyMs: surfaces * SURFACE_MS,
      async talk(wire) {
        wire.send(payload);
        const replies: Reply[] = [];
        while (replies.length < surfaces) replies.push(await read(wire));
        return replies;
      },
    });
  const [first] = await askAll('?Params', '?Params', readParameters);
  return boardDevice(dialogue, {
    ...first,
    announcesRestart: false,
    read: () =>
      dialogue.ask({
        name: '?Pattern',
        talk(wire) {
          wire.send('?Pattern');
          return message(wire, PATTERN);
        },
      }),
    async write(hex) {
      const held = await askAll('set pattern', hex, (wire) => message(wire, PATTERN));
      return held.find((each) => each !== hex) ?? hex;
    },
  });
}

async function readParameters(wire: Wire): Promise<{ voltage: string; serial: string }> {
  const voltage = await message(wire, /^Voltage: \d+ : #(\d\d\.\d\d) V\s*$/);
  const serial = await message(wire, /^Serial: \d+ : #SerNo: +(\d+)\s*$/);
  await message(wire, PATTERN);
  return { voltage, serial };
}

async function message(wire: Wire, pattern: RegExp): Promise<string> {
  return matched(await wire.until(MESSAGE_END), pattern)[1];
}
