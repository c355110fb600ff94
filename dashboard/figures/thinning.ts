/** Bounds what is sent and drawn, however large the campaign, and says so on the figure. */
import { greatest, greatestIndex, groups, leastIndex, range } from 'd3-array';
import { count, theoryOf } from '../../db/summary-tables.js';
import {
  MAX_SERIES,
  withNotes,
  type Datum,
  type Figure,
  type GridAxis,
  type GridFigure,
  type Series,
} from './figure.js';
import { levelsOf } from './polar.js';
import { DEPTH_DB, spanOf } from './scales.js';

const MAX_POINTS = 600;
const MAX_CELLS_A_SIDE = 128;
const ALL_THERE = 'The table and the CSV file have them all.';

/** Keeps the ends, and the lowest and highest of each stretch, so that no peak or null is lost. */
function thinLine(data: readonly Datum[]): Datum[] {
  const stretch = Math.ceil(data.length / (MAX_POINTS / 2 - 1));
  const kept = new Set([0, data.length - 1]);
  for (let start = 0; start < data.length; start += stretch) {
    const heights = data.slice(start, start + stretch).map(({ y }) => y);
    kept.add(start + (leastIndex(heights) ?? 0)).add(start + (greatestIndex(heights) ?? 0));
  }
  return data.filter((_, i) => kept.has(i));
}

function thinSeries(series: Series): Series {
  const { data, style } = series;
  if (data.length <= MAX_POINTS) return series;
  const every = Math.ceil(data.length / MAX_POINTS);
  return { ...series, data: style === undefined ? thinLine(data) : data.filter((_, i) => i % every === 0) };
}

/** Each block of cells gives its highest. */
function thinGrid(figure: GridFigure): GridFigure {
  const stepOf = ({ values }: GridAxis): number => Math.ceil(values.length / MAX_CELLS_A_SIDE);
  const thinned = (axis: GridAxis): GridAxis => ({
    ...axis,
    values: axis.values.filter((_, i) => i % stepOf(axis) === 0),
  });
  const [across, up] = [stepOf(figure.x), stepOf(figure.y)];
  const peaks = range(0, figure.y.values.length, up).map((y) =>
    range(0, figure.x.values.length, across).map((x) => {
      const block = range(across * up).map((i) => [y + Math.floor(i / across), x + (i % across)]);
      return greatest(block, ([row, column]) => figure.cells[row]?.[column] ?? -Infinity) ?? [y, x];
    }),
  );
  const [cells = [], points] = [figure.cells, figure.points].map(
    (all) => all && peaks.map((line) => line.map(([row, column]) => all[row]?.[column] ?? null)),
  );
  return withNotes(
    { ...figure, x: thinned(figure.x), y: thinned(figure.y), cells, points },
    across * up > 1 && `Each cell is the highest of ${across} × ${up} values. ${ALL_THERE}`,
  );
}

/** Campaigns take turns, so that none is left out. Theory stays with its estimator. */
function firstSeries(all: readonly Series[]): readonly Series[] {
  const idOf = ({ name, group }: Series): string => JSON.stringify([theoryOf(name) ?? name, group]);
  const turns = groups(all, ({ campaign }) => campaign).flatMap(([, own]) =>
    [...new Set(own.map(idOf))].map((id, turn) => ({ id, turn })),
  );
  const kept = new Set(
    turns
      .sort((a, b) => a.turn - b.turn)
      .slice(0, MAX_SERIES)
      .map(({ id }) => id),
  );
  return all.filter((one) => kept.has(idOf(one)));
}

/** Says where values pass an end of their scale. A disc or a map in dB has a floor even without a range. */
function noteOnScale(figure: Figure): string | undefined {
  const { title, range: ends } = figure.form === 'grid' ? figure.value : figure.y;
  const values =
    figure.form === 'grid' ? figure.cells.flat() : figure.series.flatMap(({ data }) => data.map(({ y }) => y));
  const [least, most] = spanOf(values.filter((value) => value !== null));
  if (ends) return least < ends[0] || most > ends[1] ? 'Some values lie beyond the ends of the scale.' : undefined;
  if (figure.form === 'lines' || !title.includes('(dB')) return undefined;
  const floor = figure.form === 'grid' ? most - DEPTH_DB : levelsOf(figure)[0];
  if (least >= floor) return undefined;
  return `The scale ends ${Math.round(most - floor)} dB below the peak, and lower values are drawn at its end.`;
}

function withoutZeros(figure: Figure): Figure {
  if (figure.form !== 'lines' || figure.y.scale !== 'log') return figure;
  const zeros = figure.series.flatMap(({ data }) => data.filter(({ y }) => y === 0)).length;
  if (zeros === 0) return figure;
  const series = figure.series.map((one) => ({ ...one, data: one.data.filter(({ y }) => y !== 0) }));
  return withNotes(
    { ...figure, series: series.filter(({ data }) => data.length > 0) },
    `Left out: ${count(zeros, 'point')} at zero, which a log scale cannot show. ${ALL_THERE}`,
  );
}

export function thinFigure(whole: Figure): Figure {
  const shown = withoutZeros(whole);
  const figure = withNotes(shown, noteOnScale(shown));
  if (figure.form === 'grid') return thinGrid(figure);
  const first = firstSeries(figure.series);
  const series = first.map(thinSeries);
  const thinned = series.find((one, i) => one !== first[i]);
  const kept = thinned?.style ? 'Evenly spaced points are drawn' : 'Lines keep the lowest and highest of each stretch';
  return withNotes(
    { ...figure, series },
    series.length < figure.series.length &&
      `Only ${series.length} of ${figure.series.length} series are drawn. ${ALL_THERE}`,
    thinned && `${kept}, at most ${MAX_POINTS} a series. ${ALL_THERE}`,
  );
}
