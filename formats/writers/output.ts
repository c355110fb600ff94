/** What the writers take. Values are asked for piece by piece, perhaps more than once, so none need fit in memory. */
import type { NumericArray, Shape } from '../../core/arrays.js';

export const OUTPUT_TYPES = {
  int32: { view: Int32Array, parts: 1 },
  float64: { view: Float64Array, parts: 1 },
  complex64: { view: Float32Array, parts: 2 },
  complex128: { view: Float64Array, parts: 2 },
} as const;

export type Numbers = Int16Array | Int32Array | Float32Array | Float64Array;

interface Items<Item> {
  /** A letter, then letters, digits and underscores. */
  readonly name: string;
  /** With it, the items are stacked along a new axis. Without it there is one. */
  readonly count?: number;
  readonly items: () => Iterable<Item>;
}

/** Each item is row-major, with real and imaginary parts side by side. */
export interface OutputNumbers extends Items<Numbers> {
  readonly type: keyof typeof OUTPUT_TYPES;
  readonly itemShape: Shape;
}

export interface OutputTexts extends Items<string> {
  readonly type: 'text' | 'json';
}

export type Output = OutputNumbers | OutputTexts;

export function arrayOutput(name: string, { kind, shape, data }: NumericArray): Output {
  return { name, type: kind === 'complex' ? 'complex128' : 'float64', itemShape: shape, items: () => [data] };
}

export function jsonOutput(name: string, json: string): Output {
  return { name, type: 'json', items: () => [json] };
}

/** The texts, with JSON escaped to ASCII, which every reader takes as it is. */
export function* textsOf({ type, items }: OutputTexts): Generator<string> {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  for (const text of items()) yield type === 'json' ? text.replace(/[\u007f-\uffff]/g, escape) : text;
}

/** A name for any text that MATLAB takes for a variable, with room for a suffix, and that is none of the `taken`. */
export function claimName(wanted: string, taken: Set<string>): string {
  const stem = wanted
    .replace(/\W+/g, '_')
    .replace(/^(?![a-z])/i, 'x')
    .slice(0, 40);
  let name = stem;
  for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}${copy}`;
  taken.add(name.toLowerCase());
  return name;
}

const BLOCK_BYTES = 1 << 16;

/** The same bytes in pieces that are worth a system call. */
export function* inBlocks(chunks: Iterable<Uint8Array | string>): Generator<Uint8Array> {
  let waiting: Uint8Array[] = [];
  let length = 0;
  for (const chunk of chunks) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    waiting.push(bytes);
    length += bytes.length;
    if (length < BLOCK_BYTES) continue;
    yield waiting.length === 1 ? bytes : Buffer.concat(waiting);
    [waiting, length] = [[], 0];
  }
  if (length > 0) yield Buffer.concat(waiting);
}
