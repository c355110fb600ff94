/** The text of a command or a reply, with fields such as `{codes}` and `{part:d2}`. Other braces are plain text. */

/** Decimal or hexadecimal digits padded to a width, fixed decimals, or one raw byte. */
export type NumberFormat = { readonly kind: 'd' | 'x' | 'f'; readonly size: number } | { readonly kind: 'byte' };

export interface Field {
  /** `*` stands for any text. */
  readonly name: string;
  readonly format?: NumberFormat;
}

export type Piece = string | Field;

const FIELD = /(\{(?:[A-Za-z]+|\*)(?::\w+)?\})/;
const FORMAT = /^(?:byte|([dxf])(\d?))$/;

/** @throws RangeError for a format that does not exist */
export function piecesOf(template: string): Piece[] {
  return template.split(FIELD).map((piece, index) => (index % 2 === 0 ? piece : fieldOf(piece.slice(1, -1))));
}

function fieldOf(written: string): Field {
  const [name, format] = written.split(':') as [string, string?];
  if (format === undefined) return { name };
  const match = FORMAT.exec(format);
  if (!match) throw new RangeError(format);
  if (format === 'byte') return { name, format: { kind: format } };
  return { name, format: { kind: match[1] as 'd' | 'x' | 'f', size: Number(match[2]) } };
}

export function fieldsOf(template = ''): Field[] {
  return piecesOf(template).filter((piece) => typeof piece !== 'string');
}

/** A regular expression that matches just this text. */
export function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
