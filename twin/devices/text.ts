/** What the emulators of text protocols share. Text is Latin-1, so a character is a byte. */
import type { Receive } from '../../drivers/links/link.js';
import type { Simulation } from './emulator.js';

/** A longer line overflows the input buffer, and loses its start. */
const LONGEST_LINE = 65_536;

export type Say = (text: string) => void;

export function textOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('latin1');
}

export function saying(send: Receive): Say {
  return (text) => text !== '' && send(Buffer.from(text, 'latin1'));
}

/** What an instrument's last user told it. It keeps those modes through a restart. */
export function startCommands(device: string, { world }: Simulation): readonly string[] {
  return world.config.devices[device].impairments.startCommands ?? [];
}

/** Calls `take` with each whole line. CR ends one as LF does, and empty ones are passed over. */
export function lineByLine(take: (line: string) => void): Receive {
  let unfinished = '';
  return (bytes) => {
    const lines = (unfinished + textOf(bytes)).split(/[\r\n]/);
    unfinished = (lines.pop() ?? '').slice(-LONGEST_LINE);
    for (const line of lines) if (line.trim() !== '') take(line);
  };
}
