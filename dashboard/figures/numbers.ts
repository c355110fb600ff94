import { originOf, type Figure, type Origin } from './figure.js';

type Cell = string | number | null | undefined;

interface Numbers {
  readonly header: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** Of each row. */
  readonly origins: readonly (Origin | undefined)[];
}

/** The numbers behind a figure, a row for each datum or cell. */
export function numbersOf(figure: Figure): Numbers {
  if (figure.form === 'grid') {
    const { x, y, value, cells, campaign, points = [] } = figure;
    return {
      header: [x.title, y.title, value.title],
      rows: cells.flatMap((row, j) => row.map((cell, i) => [x.values[i], y.values[j], cell])),
      origins: points.flat().map((point) => (campaign && point !== null ? { campaign, point } : undefined)),
    };
  }
  return {
    header: ['series', 'group', figure.x.title, figure.y.title, 'low', 'high'],
    rows: figure.series.flatMap(({ name, group, data }) =>
      data.map(({ x, y, low, high }) => [name, group, x, y, low, high]),
    ),
    origins: figure.series.flatMap((series) => series.data.map((datum) => originOf(series, datum))),
  };
}

export interface NumbersPage extends Numbers, Pick<Figure, 'caption' | 'notes'> {
  readonly total: number;
  readonly offset: number;
  readonly size: number;
}

export function numbersPage(figure: Figure, offset: number, size: number): NumbersPage {
  const { header, rows, origins } = numbersOf(figure);
  const page = { rows: rows.slice(offset, offset + size), origins: origins.slice(offset, offset + size) };
  return { caption: figure.caption, notes: figure.notes, header, ...page, total: rows.length, offset, size };
}
