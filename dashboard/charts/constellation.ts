import { max } from 'd3-array';
import { fieldOf, type JsonObject } from '../../core/json.js';
import { Constellation, MODULATIONS } from '../../estimators/qam/constellation.js';
import type { Datum, Series } from '../figures/figure.js';
import type { ChartKind } from './chart.js';
import { numbersOf } from './fields.js';
import { chooseRun, describeRun, noResult, ofEstimators } from './selection.js';

function symbolsOf({ symbols }: JsonObject): Datum[] {
  const [re, im] = ['re', 'im'].map((part) => numbersOf(fieldOf(symbols, part)));
  return re.map((x, at) => ({ x, y: im[at] }));
}

export const constellation: ChartKind = {
  options: ['estimators', 'run', 'point', 'trial'],
  overlays: false,
  figureOf(log, [source], subject) {
    const run = chooseRun(log, source, subject, 'symbols');
    const all = run.results
      .map(({ estimator, result }) => ({ estimator, modulation: result.modulation, symbols: symbolsOf(result) }))
      .filter(({ symbols }) => symbols.length > 0);
    if (all.length === 0) throw noResult(`Run ${run.id}`, 'symbols');
    const shown = ofEstimators(all, subject.estimators, 'symbols');
    const clouds = shown.map(({ estimator, symbols }): Series => ({
      name: estimator,
      group: '',
      style: 'dots',
      data: symbols,
    }));
    const ideal = MODULATIONS.filter((name) => name === shown[0].modulation).map((name): Series => {
      const data = new Constellation(name).points.map(({ re, im }) => ({ x: re, y: im }));
      return { name: 'sent', group: '', style: 'targets', data };
    });
    const series = [...clouds, ...ideal];
    const reach =
      1.1 *
      (max(
        series.flatMap(({ data }) => data),
        ({ x, y }) => Math.max(Math.abs(Number(x)), Math.abs(y)),
      ) || 1);
    const [x, y] = ['I', 'Q'].map((title) => ({ title, scale: 'linear', range: [-reach, reach] }) as const);
    return {
      form: 'lines',
      caption: describeRun(run),
      cut: [['Run', run.id]],
      x,
      y,
      series,
      square: true,
      order: log.estimators(source.id),
    };
  },
};
