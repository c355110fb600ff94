/** SCPI's replies. Some instruments end each with a zero byte, which may be seen only at the start of the next. */
import { parseNumber } from '../dialogue/numbers.js';
import { BadReply, quote, type Wire } from '../dialogue/wire.js';

/** SCPI writes infinity as 9.9e37, and no number as 9.91e37. */
const NOT_A_VALUE = 9.9e37;

export async function readLine(wire: Wire): Promise<string> {
  return (await wire.line()).replace(/^\0+|\r?\0+$/g, '');
}

export async function readNumber(wire: Wire): Promise<number> {
  const line = await readLine(wire);
  const value = parseNumber(line);
  if (Math.abs(value) >= NOT_A_VALUE) throw new BadReply(`it has no value (${quote(line)})`);
  return value;
}
