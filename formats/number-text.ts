/** Numbers as programs and spreadsheets spell them. */
import type { Complex } from '../core/complex.js';

const UNSIGNED = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const PLAIN = new RegExp(`^[+-]?${UNSIGNED}$`, 'i');
const COMPLEX = new RegExp(String.raw`^\(?(?:([+-]?${UNSIGNED})(?=[+-]))?\+?([+-]?${UNSIGNED})[ij]\)?$`, 'i');
const MAX_NUMBER_CHARACTERS = 400;

export type DecimalMark = '.' | ',';

/** Text that is pasted from a paper has the typeset minus sign, U+2212. */
const withHyphens = (text: string): string => text.replaceAll('−', '-');

/** A number with a decimal point and no grouping, or a spelling of NaN or infinity. */
export function parsePlainNumber(written: string): number | undefined {
  const text = withHyphens(written);
  if (PLAIN.test(text)) return Number(text);
  if (/^[+-]?nan$/i.test(text)) return NaN;
  if (/^[+-]?(inf|infinity|∞)$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return undefined;
}

/** `1+2j` from Python, `(1+-2j)` from NumPy or `1 - 2i` from MATLAB. */
export function parseComplex(text: string): Complex | undefined {
  const match = text.length <= MAX_NUMBER_CHARACTERS && COMPLEX.exec(withHyphens(text).replaceAll(' ', ''));
  return match ? { re: Number(match[1] ?? 0), im: Number(match[2]) } : undefined;
}

const GROUPED: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?$/,
};

/** The value of a number that is written with the given decimal mark, and perhaps with its thousands set apart. */
export function parseNumber(text: string, mark: DecimalMark): number | undefined {
  if (mark === '.' && PLAIN.test(text)) return Number(text);
  if (text.length > MAX_NUMBER_CHARACTERS) return undefined;
  const typed = withHyphens(text).normalize('NFKC'); // full-width digits, no-break spaces
  const other = mark === '.' ? ',' : '.';
  const digits = GROUPED[mark].test(typed) ? typed.replaceAll(other, '').replace(/[ '’]/g, '') : typed;
  return digits.includes(other) ? undefined : parsePlainNumber(digits.replace(',', '.'));
}
