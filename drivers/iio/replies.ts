/** The replies of iiod's text protocol. Each opens with a line that holds a count, or a negative errno. */
import { BadReply, matched, quote, type Wire } from '../dialogue/wire.js';

/** Far more than any server's list of devices. */
const MAX_TEXT_BYTES = 1 << 24;

/** The server's "no", which is a sound reply. */
export class Refusal {
  constructor(readonly errno: number) {}
}

export async function readCount(wire: Wire): Promise<number | Refusal> {
  const count = Number(matched(await wire.line(), /^-?\d{1,10}$/)[0]);
  return count < 0 ? new Refusal(-count) : count;
}

/** The answer to PRINT or READ. An attribute's value ends in a zero byte, which is counted. */
export async function readText(wire: Wire): Promise<string | Refusal> {
  const count = await readCount(wire);
  if (count instanceof Refusal) return count;
  if (count > MAX_TEXT_BYTES) throw new BadReply(`it announced ${count} bytes of text`);
  const bytes = await wire.bytes(count);
  const rest = await wire.text(1);
  if (rest !== '\n') throw new BadReply(`it went on with ${quote(rest)} after the ${count} bytes that it announced`);
  return new TextDecoder().decode(bytes).replace(/\0$/, '');
}

/** The answer to READBUF: chunks with a count each, of which the first also names the channels. */
export async function readChunks(wire: Wire, byteCount: number, mask: string): Promise<Buffer | Refusal> {
  const chunks: Uint8Array[] = [];
  for (let due = byteCount; due > 0;) {
    const count = await readCount(wire);
    if (count instanceof Refusal) return count;
    if (count === 0 || count > due) throw new BadReply(`it announced ${count} bytes of samples, with ${due} due`);
    const sent = chunks.length === 0 ? await wire.line() : mask;
    if (sent !== mask) throw new BadReply(`it sent the channels ${quote(sent)} in place of ${mask}`);
    chunks.push(await wire.bytes(count));
    due -= count;
  }
  return Buffer.concat(chunks);
}

/** The rest of WRITEBUF: the server says that it is ready, and then how many bytes it took. */
export async function writeFrames(wire: Wire, frames: Uint8Array): Promise<Refusal | undefined> {
  const ready = await readCount(wire);
  if (ready instanceof Refusal) return ready;
  wire.send(frames);
  const taken = await readCount(wire);
  if (taken instanceof Refusal) return taken;
  if (taken !== frames.length) throw new BadReply(`it took ${taken} of ${frames.length} bytes`);
  return undefined;
}
