import type { Figure } from './figure.js';

type Cell = string | number | null | undefined;

/** The numbers behind a figure, a row for each datum or cell. */
export function numbersOf(figure: Figure): { header: string[]; rows: Cell[][] } {
  if (figure.form === 'grid') {
    const { x, y, value, cells } = figure;
    const rows = cells.flatMap((row, j) => row.map((cell, i) => [x.values[i], y.values[j], cell]));
    return { header: [x.title, y.title, value.title], rows };
  }
  const rows = figure.series.flatMap(({ name, group, data }) =>
    data.map(({ x, y, low, high }) => [name, group, x, y, low, high]),
  );
  return { header: ['series', 'group', figure.x.title, figure.y.title, 'low', 'high'], rows };
}

export interface NumbersPage extends ReturnType<typeof numbersOf> {
  readonly caption?: string;
  readonly total: number;
  readonly offset: number;
  readonly size: number;
}

export function numbersPage(figure: Figure, offset: number, size: number): NumbersPage {
  const { header, rows } = numbersOf(figure);
  return { caption: figure.caption, header, rows: rows.slice(offset, offset + size), total: rows.length, offset, size };
}
