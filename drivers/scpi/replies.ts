/** SCPI's replies. Some instruments end each with a zero byte, which may be seen only at the start of the next. */
import { parseNumber } from '../dialogue/numbers.js';
import { BadReply, matched, quote, type Wire } from '../dialogue/wire.js';

/** SCPI writes infinity as 9.9e37, and no number as 9.91e37. */
const NOT_A_VALUE = 9.9e37;

/** The reply itself shows that the instrument was preset, so asking again would prove nothing. */
export class PresetReply extends Error {}

export async function readLine(wire: Wire): Promise<string> {
  return (await wire.line()).replace(/^\0+|\r?\0+$/g, '');
}

export async function readNumber(wire: Wire): Promise<number> {
  return valueOf(await readLine(wire));
}

/** The answer to `QUERY?;*OPC?`, which a stray status such as `0` cannot pass for. Some instruments take two lines. */
export async function readMarkedNumber(wire: Wire): Promise<number> {
  const [text, ...rest] = (await readLine(wire)).split(';');
  matched(rest.length > 0 ? rest.join(';') : await readLine(wire), /^\+?1$/);
  return valueOf(text);
}

function valueOf(text: string): number {
  const value = parseNumber(text);
  if (Math.abs(value) >= NOT_A_VALUE) throw new BadReply(`it has no value (${quote(text)})`);
  return value;
}
