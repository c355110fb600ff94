/** Text as people's tools save it. */
import { isUtf8 } from 'node:buffer';
import type { Contents } from './contents.js';
import { formatBytes, MAX_TEXT_BYTES } from './limits.js';

const PEEK_BYTES = 1 << 16;

function encodingOf(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe' || (bytes[0] > 0 && bytes[1] === 0 && bytes[3] === 0)) return 'utf-16le';
  if (mark === 'feff' || (bytes[1] > 0 && bytes[0] === 0 && bytes[2] === 0)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/**
 * Windows tools save UTF-16 or their own code page, old Macs end lines with CR, and text that is pasted from a chat
 * has a code fence. Every line keeps its number.
 */
export function decodeText(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0;
  return new TextDecoder(encodingOf(bytes))
    .decode(bytes.subarray(start))
    .replace(/\r\n?/g, '\n')
    .replace(/^```[\w-]* *$/gm, '');
}

/** `decodeText` within the limit. */
export function readText(bytes: Buffer, contents: Contents): string {
  if (bytes.length > MAX_TEXT_BYTES) {
    throw contents.pastLimit(`is text, and larger than the limit of ${formatBytes(MAX_TEXT_BYTES)} for that.`);
  }
  return decodeText(bytes);
}

/** The start of a file, as text. */
export function peekText(bytes: Buffer): string {
  return decodeText(bytes.subarray(0, PEEK_BYTES));
}

/** A piece of a file, for a message. */
export function quote(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}
