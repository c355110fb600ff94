import { theoryOf } from '../../db/summary-tables.js';
import { formatParam, fullKey, sweptKeys } from '../../db/sweep-keys.js';
import type { ChartKind } from './chart.js';
import { cutThroughPeak, readMetric } from './readings.js';
import { nothingToPlot } from './selection.js';
import { splittingKeys, valuesOfKey } from './sweep-axes.js';
import { titleOfKey } from './titles.js';

const MAX_CELLS = 4_000_000;

export const heatMap: ChartKind = {
  options: ['metric', 'statistic', 'estimators', 'x', 'y', 'where'],
  overlays: false,
  figureOf(log, sources, subject) {
    const { axis, readings: everyone } = readMetric(log, sources, subject);
    const { estimator } = everyone.find((one) => theoryOf(one.estimator) === undefined) ?? everyone[0];
    const all = everyone.filter((one) => one.estimator === estimator);
    const [{ points }] = sources;
    const [askedX, askedY] = [subject.x, subject.y].map((key) => key && fullKey(key, sweptKeys(points)));
    const free = splittingKeys(
      subject.where ? all.map(({ params }) => params) : points,
      [askedX, askedY].flatMap((key) => key ?? []),
    );
    const keys = [askedX ?? free.shift(), askedY ?? free.shift()].filter((key) => key !== undefined);
    if (new Set(keys).size < 2) throw nothingToPlot('A heat map needs two keys that vary.', 'Choose another --kind.');

    const { readings, caption } = cutThroughPeak(all, keys, 1);
    const shown = readings.map(({ params }) => params);
    const [x, y] = keys.map((key) => ({ title: titleOfKey(key), values: valuesOfKey(shown, key) }));
    if (x.values.length * y.values.length > MAX_CELLS) {
      throw nothingToPlot(`The values of ${keys.join(' and ')} do not form a grid.`, 'Choose others with --x and --y.');
    }
    const [columns, rows] = [x, y].map(({ values }) => new Map(values.map((value, i) => [formatParam(value), i])));
    const cells = y.values.map(() => x.values.map((): number | null => null));
    for (const { params, height } of readings) {
      const [column, row] = keys.map((key) => formatParam(params[key]));
      cells[rows.get(row) ?? 0][columns.get(column) ?? 0] = height.y;
    }
    const said = [estimator === 'measured' ? '' : estimator, caption].filter(Boolean).join('. ');
    return { form: 'grid', caption: said || undefined, x, y, value: axis, cells };
  },
};
