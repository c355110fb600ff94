import { count, theoryOf } from '../../db/summary-tables.js';
import { formatParam } from '../../db/sweep-keys.js';
import { withNotes, type GridFigure } from '../figures/figure.js';
import type { ChartKind } from './chart.js';
import { layOut } from './layout.js';
import { readMetric } from './readings.js';
import { nothingToPlot } from './selection.js';
import { valuesOfKey } from './sweep-axes.js';
import { titleOfKey } from './titles.js';

const MAX_CELLS = 4_000_000;

export const heatMap: ChartKind = {
  options: ['metric', 'statistic', 'estimators', 'x', 'y', 'where'],
  overlays: false,
  figureOf(log, sources, subject) {
    const layout = layOut(log, sources, subject, 'grid');
    const { axes, said } = layout;
    const { axis, readings: everyone, note } = readMetric(layout, subject);
    const names = [...new Set(everyone.map(({ entry }) => entry.estimator))];
    const [estimator = names[0], ...others] = names.filter((name) => theoryOf(name) === undefined);
    const readings = everyone.filter(({ entry }) => entry.estimator === estimator);

    const shown = readings.map(({ entry }) => entry.place.params);
    const [x, y] = axes.map((key) => ({ title: titleOfKey(key), values: valuesOfKey(shown, key) }));
    if (x.values.length * y.values.length > MAX_CELLS) {
      throw nothingToPlot(`The values of ${axes.join(' and ')} do not form a grid.`, 'Choose others with --x and --y.');
    }
    const [columns, rows] = [x, y].map(({ values }) => new Map(values.map((value, i) => [formatParam(value), i])));
    const [cells, points] = [0, 1].map(() => y.values.map(() => x.values.map((): number | null => null)));
    for (const { entry, height } of readings) {
      const [column = 0, row = 0] = [columns, rows].map((at, i) => at.get(formatParam(entry.place.params[axes[i]])));
      cells[row][column] = height.y;
      points[row][column] = entry.point;
    }
    const covered = readings.length - points.flat().filter((point) => point !== null).length;
    const blank = cells.flat().filter((cell) => cell === null).length;
    const named = estimator === 'measured' ? [] : [estimator];
    const figure: GridFigure = {
      ...{ form: 'grid', ...said, x, y, value: axis, cells, campaign: sources[0].id, points },
      caption: [...named, said.caption].filter(Boolean).join('. ') || undefined,
      cut: [...(said.cut ?? []), ...named.map((name) => ['Estimator', name] as const)],
    };
    return withNotes(
      figure,
      note,
      others.length > 0 && `A map shows one estimator. Left out: ${others.join(', ')}.`,
      blank > 0 && `Blank: ${count(blank, 'cell')} with no value.`,
      covered > 0 && `Left out: ${count(covered, 'point')} that the sweep repeats. Each cell has its last.`,
    );
  },
};
