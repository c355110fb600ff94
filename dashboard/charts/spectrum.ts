import { least, range } from 'd3-array';
import { fieldOf, type JsonObject } from '../../core/json.js';
import type { Axis, Series } from '../figures/figure.js';
import { spanOf } from '../figures/scales.js';
import type { ChartKind } from './chart.js';
import { listOf, numbersOf } from './fields.js';
import { chooseRun, describeRun, noResult, ofEstimators } from './selection.js';

/** The axis ends this far below the peak. */
const DEPTH_DB = 60;

/** An estimator's spectrum, with a marker on it at each angle that it reported. */
function lineOf({ spectrum, anglesDeg }: JsonObject): Pick<Series, 'data' | 'marked'> {
  const powers = listOf(fieldOf(spectrum, 'powerDb'));
  const [lowest, peak] = spanOf(numbersOf(powers));
  const nullDb = Math.min(lowest, peak - DEPTH_DB); // JSON has no −∞
  const data = numbersOf(fieldOf(spectrum, 'anglesDeg'))
    .map((x, i) => ({ x, y: Number(powers[i] ?? nullDb) }))
    .sort((a, b) => a.x - b.x);
  const marked = numbersOf(anglesDeg).map((x) => ({ x, y: least(data, (datum) => Math.abs(datum.x - x))?.y ?? 0 }));
  return { data, marked };
}

/** A wide view is ticked every 30°. */
function angleAxis(angles: readonly number[]): Axis {
  const [from, to] = spanOf(angles);
  if (to - from < 100) return { title: 'Angle (°)', scale: 'linear' };
  const [first, last] = [30 * Math.floor(from / 30), 30 * Math.ceil(to / 30)];
  return { title: 'Angle (°)', scale: 'linear', ticks: range(first, last + 1, 30), range: [first, last] };
}

export const spectrum: ChartKind = {
  options: ['estimators', 'run', 'point', 'trial'],
  overlays: true,
  figureOf(log, sources, subject) {
    const runs = sources.map((source) => chooseRun(log, source, subject, 'spectrum'));
    const all = runs
      .flatMap(({ results }, i) =>
        results.map(({ estimator, result }) => ({ estimator, group: sources[i].label, ...lineOf(result) })),
      )
      .filter(({ data }) => data.length > 0);
    if (all.length === 0) throw noResult(`Run ${runs[0].id}`, 'spectrum');
    const lines = ofEstimators(all, subject.estimators, 'a spectrum');
    const truth = runs.flatMap((run) => numbersOf(run.truth.anglesDeg));
    const [lowest, peak] = spanOf(lines.flatMap(({ data }) => data.map(({ y }) => y)));
    const missing = sources.filter(({ label }) => !lines.some(({ group }) => group === label));
    return {
      form: 'lines',
      caption: runs.map(describeRun).join('; '),
      cut: runs.length === 1 ? [['Run', runs[0].id]] : [],
      notes: missing.map(({ label }) => `${label} is left out: its run has no such spectrum.`),
      x: angleAxis([...truth, ...lines.flatMap(({ data }) => data.map(({ x }) => Number(x)))]),
      y: {
        title: 'Power (dB)',
        scale: 'linear',
        ...(lowest < peak - DEPTH_DB && { range: [peak - DEPTH_DB, peak + 2] }),
      },
      series: lines.map(({ estimator, ...line }) => ({ name: estimator, ...line })),
      order: sources.flatMap(({ id }) => log.estimators(id)),
      rules: { label: 'true angle', at: truth },
    };
  },
};
