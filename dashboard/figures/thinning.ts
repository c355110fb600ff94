/** Bounds what is sent and drawn, however large the campaign, and says so on the figure. */
import { greatestIndex, leastIndex, max, range } from 'd3-array';
import { withNotes, type Datum, type Figure, type GridAxis, type GridFigure, type Series } from './figure.js';

const MAX_SERIES = 48;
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
  const cells = range(0, figure.y.values.length, up).map((y) =>
    range(0, figure.x.values.length, across).map((x) => {
      const block = figure.cells.slice(y, y + up).flatMap((row) => row.slice(x, x + across));
      return max(block, (cell) => cell) ?? null;
    }),
  );
  return withNotes(
    { ...figure, x: thinned(figure.x), y: thinned(figure.y), cells },
    across * up > 1 && `Each cell is the highest of ${across} × ${up} values. ${ALL_THERE}`,
  );
}

export function thinFigure(figure: Figure): Figure {
  if (figure.form === 'grid') return thinGrid(figure);
  const series = figure.series.slice(0, MAX_SERIES).map(thinSeries);
  const thinned = series.find((one, i) => one !== figure.series[i]);
  const kept = thinned?.style ? 'Evenly spaced points are drawn' : 'Lines keep the lowest and highest of each stretch';
  return withNotes(
    { ...figure, series },
    series.length < figure.series.length && `Only ${series.length} of ${figure.series.length} series are drawn.`,
    thinned && `${kept}, at most ${MAX_POINTS} a series. ${ALL_THERE}`,
  );
}
