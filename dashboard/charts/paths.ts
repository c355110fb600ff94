import { isRecord } from '../../core/validation.js';
import type { Run } from '../../db/log.js';
import type { Datum, Series } from '../figures/figure.js';
import type { ChartKind } from './chart.js';
import { listOf } from './fields.js';
import { chooseRun, describeRun, noResult, ofEstimators, unknownName } from './selection.js';
import { titleOfKey } from './titles.js';

const LIKELY_FIELDS = ['azimuthDeg', 'elevationDeg', 'angleDeg', 'delaySamples', 'dopplerHz'];

const pathsIn = (paths: unknown): Record<string, unknown>[] => listOf(paths).filter(isRecord);

/** The numbers that a run's estimated paths have, those that are most often looked at first. */
export function pathFields({ results }: Run): string[] {
  const paths = results.flatMap(({ result }) => pathsIn(result.paths));
  const fields = paths.flatMap((path) => Object.keys(path).filter((key) => typeof path[key] === 'number'));
  return [...new Set([...LIKELY_FIELDS.filter((field) => fields.includes(field)), ...fields])];
}

export const paths: ChartKind = {
  options: ['estimators', 'run', 'point', 'trial', 'x', 'y'],
  overlays: false,
  figureOf(log, [source], subject) {
    const run = chooseRun(log, source, subject, 'paths');
    const fields = pathFields(run);
    if (fields.length < 2) throw noResult(`Run ${run.id}`, 'paths');
    const { x = fields[0], y = fields[1] } = subject;
    const unknown = [x, y].find((field) => !fields.includes(field));
    if (unknown !== undefined) throw unknownName(`The paths have no "${unknown}".`, unknown, fields);

    const dataOf = (list: unknown): Datum[] =>
      pathsIn(list)
        .map((path) => ({ x: Number(path[x]), y: Number(path[y]) }))
        .filter((datum) => Number.isFinite(datum.x + datum.y));
    const estimates = ofEstimators(run.results, subject.estimators, 'a result').map(
      ({ estimator, result }): Series => ({ name: estimator, group: '', style: 'markers', data: dataOf(result.paths) }),
    );
    const truth: Series = { name: 'true path', group: '', style: 'targets', data: dataOf(run.truth.paths) };
    return {
      form: 'lines',
      caption: describeRun(run),
      cut: [['Run', run.id]],
      x: { title: titleOfKey(x), scale: 'linear' },
      y: { title: titleOfKey(y), scale: 'linear' },
      series: [truth, ...estimates].filter(({ data }) => data.length > 0),
      order: log.estimators(source.id),
    };
  },
};
