/** How a described device's firmware reads and prints codes and numbers. */
import { range } from '../../../core/arrays.js';
import type { Alphabet } from '../../../drivers/declared/layout.js';
import type { CodeFormat } from '../../../drivers/declared/settings.js';
import { literally, type NumberFormat } from '../../../drivers/declared/template.js';

export interface Notation<Value> {
  /** A regular expression without groups, for what it reads. */
  readonly pattern: string;
  scan(text: string): Value;
  print(value: Value): string;
}

export function numberNotation(format?: NumberFormat): Notation<number> {
  if (format?.kind === 'byte') {
    return {
      pattern: '[^]',
      scan: (text) => text.charCodeAt(0),
      print: (value) => String.fromCharCode(Math.round(value) & 255),
    };
  }
  const size = format?.size ?? 0;
  if (format?.kind === 'x') {
    const print = (value: number): string => (Math.round(value) >>> 0).toString(16).padStart(size, '0');
    return { pattern: size > 0 ? `[\\dA-Fa-f]{${size}}` : '[\\dA-Fa-f]+', scan: (text) => parseInt(text, 16), print };
  }
  if (format?.kind === 'd') {
    const print = (value: number): string => value.toFixed(0).replace(/\d+/, (digits) => digits.padStart(size, '0'));
    return { pattern: `-?\\d{${Math.max(size, 1)},}`, scan: Number, print };
  }
  return {
    pattern: '-?\\d+(?:\\.\\d+)?',
    scan: Number,
    print: (value) => (format ? value.toFixed(size) : String(Number(value.toFixed(6)))),
  };
}

export function codesNotation(count: number, alphabet: Alphabet, how: CodeFormat): Notation<readonly number[]> {
  return how.format === 'text' ? textNotation(count, alphabet, how) : binaryNotation(count, alphabet, how);
}

function textNotation(count: number, { size }: Alphabet, how: CodeFormat): Notation<readonly number[]> {
  const { symbols, separator, rowCodes = count, rowSeparator } = how;
  const joined = (words: readonly string[], escape: (text: string) => string = String): string =>
    range(Math.ceil(count / rowCodes))
      .map((row) => words.slice(row * rowCodes, (row + 1) * rowCodes).join(escape(separator)))
      .join(escape(rowSeparator));
  const word =
    symbols
      ?.toSorted((a, b) => b.length - a.length)
      .map(literally)
      .join('|') ?? (size > 10 ? '\\d+' : '\\d');
  const all = (opening: string): string => joined(new Array<string>(count).fill(`${opening}${word})`), literally);
  const words = new RegExp(`^${all('(')}$`);
  return {
    pattern: all('(?:'),
    scan: (text) => (words.exec(text) ?? []).slice(1).map((each) => symbols?.indexOf(each) ?? Number(each)),
    print: (codes) => joined(codes.map((code) => symbols?.[code] ?? String(code))),
  };
}

function binaryNotation(count: number, { bits }: Alphabet, how: CodeFormat): Notation<readonly number[]> {
  const [lsbFirst, packed] = [how.bitOrder === 'lsb-first', how.format !== 'bytes'];
  const length = packed ? Math.ceil((count * bits) / 8) : count;
  const encoding = how.format === 'hex' ? 'hex' : 'latin1';
  /** The byte that holds one bit of one code, and that bit's weight in it. */
  const locate = (place: number, bit: number): [byte: number, weight: number] => {
    if (!packed) return [place, 1 << (lsbFirst ? bits - 1 - bit : bit)];
    const at = place * bits + (lsbFirst ? bit : bits - 1 - bit);
    return [at >> 3, lsbFirst ? 1 << (at & 7) : 128 >> (at & 7)];
  };
  const eachBit = (visit: (place: number, bit: number, byte: number, weight: number) => void): void => {
    for (let place = 0; place < count; place++)
      for (let bit = 0; bit < bits; bit++) visit(place, bit, ...locate(place, bit));
  };
  return {
    pattern: how.format === 'hex' ? `[\\dA-Fa-f]{${2 * length}}` : `[^]{${length}}`,
    scan(text) {
      const [bytes, codes] = [Buffer.from(text, encoding), range(count).fill(0)];
      eachBit((place, bit, byte, weight) => (codes[place] |= bytes[byte] & weight ? 1 << bit : 0));
      return codes;
    },
    print(codes) {
      const bytes = Buffer.alloc(length);
      eachBit((place, bit, byte, weight) => (bytes[byte] |= (codes[place] >> bit) & 1 ? weight : 0));
      return bytes.toString(encoding);
    },
  };
}
