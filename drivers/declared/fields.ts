/** Fills in a command's fields, and takes a reply's out. */
import { BeamrigError } from '../../core/errors.js';
import { parseNumber } from '../dialogue/numbers.js';
import { matched } from '../dialogue/wire.js';
import { fieldsOf, literally, piecesOf, type Field } from './template.js';

export type Values = Readonly<Record<string, string | number>>;

const TEXT_FIELDS = ['*', 'serial', 'codes', 'gains'];
/** Of a number without a format, so that no rounding error of a double is sent. */
const SIGNIFICANT_DIGITS = 12;

export function fill(template: string, values: Values): string {
  return piecesOf(template)
    .map((piece) => (typeof piece === 'string' ? piece : write(piece, values[piece.name])))
    .join('');
}

/** The number that a device gets, where a template has a field for it. */
export function asSent(template: string, name: string, value: number): number {
  const field = fieldsOf(template).find((each) => each.name === name);
  return field ? Number(read(field, write(field, value))) : value;
}

/** A regular expression with a group for each field. */
export function patternOf(template: string): string {
  const group = ({ name, format }: Field): string => {
    if (format?.kind === 'byte') return '[^]';
    if (TEXT_FIELDS.includes(name)) return '[^]*?';
    if (format?.kind === 'x') return `[0-9A-Fa-f]{${format.size || '1,'}}`;
    return format?.kind === 'd' && format.size > 0 ? `-?\\d{${format.size},}` : ' *[-+.\\dEe]+';
  };
  return piecesOf(template)
    .map((piece) => (typeof piece === 'string' ? literally(piece) : `(${group(piece)})`))
    .join('');
}

/** @throws BadReply unless the whole text fits */
export function extract(template: string, text: string): Values {
  const [, ...groups] = matched(text, new RegExp(`^${patternOf(template)}$`));
  return Object.fromEntries(fieldsOf(template).map((field, index) => [field.name, read(field, groups[index])]));
}

function read({ name, format }: Field, text: string): string | number {
  if (TEXT_FIELDS.includes(name)) return text;
  return format?.kind === 'byte' ? text.charCodeAt(0) : format?.kind === 'x' ? parseInt(text, 16) : parseNumber(text);
}

function write({ name, format }: Field, value: string | number): string {
  if (typeof value === 'string') return value;
  if (!format) return String(Number(value.toPrecision(SIGNIFICANT_DIGITS)));
  if (format.kind === 'f') return value.toFixed(format.size);
  const whole = Math.round(value);
  if (format.kind === 'd') return (whole < 0 ? '-' : '') + String(Math.abs(whole)).padStart(format.size, '0');
  const limit = format.kind === 'byte' ? 256 : format.size > 0 ? 16 ** format.size : Infinity;
  if (whole < 0 || whole >= limit) {
    const problem = `The field {${name}} cannot hold ${whole}, so its command was not sent.`;
    throw new BeamrigError({ code: 'DEVICE_REFUSED', problem, cure: 'Give it another format in the rig.' });
  }
  return format.kind === 'byte'
    ? String.fromCharCode(whole)
    : whole.toString(16).toUpperCase().padStart(format.size, '0');
}
