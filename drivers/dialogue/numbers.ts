import { BadReply, quote } from './wire.js';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Stricter than `Number`, which reads an empty reply as 0. */
export function parseNumber(text: string): number {
  const value = DECIMAL.test(text.trim()) ? Number(text) : NaN;
  if (Number.isFinite(value)) return value;
  throw new BadReply(`it said ${quote(text)} in place of a number`);
}
