/** A list of codes as the text or bytes of `{codes}`, and back. */
import { range } from '../../core/arrays.js';
import { BadReply, quote } from '../dialogue/wire.js';
import type { Alphabet } from './layout.js';
import type { CodeFormat } from './settings.js';

export function writeCodes(codes: readonly number[], alphabet: Alphabet, how: CodeFormat): string {
  if (how.format === 'text') return codes.map((code, place) => gapBefore(place, how) + symbolOf(code, how)).join('');
  const written = codes.map((code) => inOrder(code.toString(2).padStart(alphabet.bits, '0'), how));
  if (how.format === 'bytes') return written.map((bits) => String.fromCharCode(parseInt(bits, 2))).join('');
  const stream = written.join('');
  const byteAt = (at: number): number => parseInt(inOrder(stream.slice(8 * at, 8 * at + 8).padEnd(8, '0'), how), 2);
  const packed = Buffer.from(range(Math.ceil(stream.length / 8)).map(byteAt));
  return how.format === 'hex' ? packed.toString('hex').toUpperCase() : packed.toString('latin1');
}

/** @throws BadReply unless the text is just what some codes would be written as */
export function readCodes(text: string, count: number, alphabet: Alphabet, how: CodeFormat): number[] {
  const codes = how.format === 'text' ? readText(text, count, alphabet, how) : readBits(text, count, alphabet, how);
  const sound = codes.every((code) => code >= 0 && code < alphabet.size);
  if (sound && writeCodes(codes, alphabet, how) === (how.format === 'hex' ? text.toUpperCase() : text)) return codes;
  throw new BadReply(`it gave ${quote(text)} in place of ${count} codes`);
}

function readBits(text: string, count: number, { bits }: Alphabet, how: CodeFormat): number[] {
  const bytes = [...Buffer.from(text, how.format === 'hex' ? 'hex' : 'latin1')].map((byte) => byte.toString(2));
  const stream = bytes
    .map((byte) => (how.format === 'bytes' ? byte.padStart(bits, '0') : inOrder(byte.padStart(8, '0'), how)))
    .join('');
  return range(count).map((place) => parseInt(inOrder(stream.slice(place * bits, (place + 1) * bits), how), 2));
}

function readText(text: string, count: number, { size }: Alphabet, how: CodeFormat): number[] {
  const longestFirst = range(size).sort((a, b) => symbolOf(b, how).length - symbolOf(a, how).length);
  let at = 0;
  return range(count).map((place) => {
    at += gapBefore(place, how).length;
    const code = longestFirst.find((each) => text.startsWith(symbolOf(each, how), at)) ?? -1;
    at += symbolOf(code, how).length;
    return code;
  });
}

function symbolOf(code: number, { symbols }: CodeFormat): string {
  return symbols?.[code] ?? String(code);
}

function gapBefore(place: number, { separator, rowCodes = Infinity, rowSeparator }: CodeFormat): string {
  return place === 0 ? '' : place % rowCodes === 0 ? rowSeparator : separator;
}

function inOrder(bits: string, { bitOrder }: CodeFormat): string {
  return bitOrder === 'msb-first' ? bits : bits.split('').reverse().join('');
}
