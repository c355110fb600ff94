/** What runs have logged against time, such as a track's level and pointing. */
import { zip } from 'd3-array';
import type { Log, Run } from '../../db/log.js';
import { SERIES } from '../../db/records.js';
import { MAX_SERIES, type Series } from '../figures/figure.js';
import type { ChartKind, Source, Subject } from './chart.js';
import { chooseRun, describeRun, nothingToPlot, pointFilter, unknownName } from './selection.js';
import { captionOfPoint, titleOfKey } from './titles.js';

/** A run's first values show every name that it logs. */
const ROWS_SAMPLED = 200;

const TITLES = new Map([['receivedDb', 'Received level (dB)']]);

/** `trueAzimuthDeg` is drawn beside `azimuthDeg`. */
const truthOf = (name: string): string => `true${name.charAt(0).toUpperCase()}${name.slice(1)}`;

/** The names that a run logs against time, less those of the truth. */
export function seriesOf(log: Log, run: number): string[] {
  const rows = log.rows<{ name: string }>(
    `SELECT name FROM stored_metrics WHERE run_id = ? AND seq < ${ROWS_SAMPLED} AND name GLOB '${SERIES}*' ORDER BY seq`,
    run,
  );
  const names = [...new Set(rows.map(({ name }) => name.slice(SERIES.length)))];
  return names.filter((name) => name !== 'timeS' && !names.map(truthOf).includes(name));
}

function dataOf(log: Log, run: number, name: string): Series['data'] {
  const sql = 'SELECT value FROM stored_metrics WHERE run_id = ? AND name = ? ORDER BY seq';
  const columns = ['timeS', name].map((each) =>
    log.rows<{ value: number | null }>(sql, run, SERIES + each).map(({ value }) => value),
  );
  return zip(...columns).flatMap(([x, y]) => (x === null || y === null ? [] : { x, y }));
}

/** The run that was asked for, or else one trial of each point. */
function chooseRuns(log: Log, source: Source, subject: Subject): Run[] {
  const { run, point, trial = 0, where = [] } = subject;
  if (run !== undefined || point !== undefined) return [chooseRun(log, source, subject, 'timeS')];
  const isWanted = pointFilter(source.points, where);
  return source.points.flatMap((params, at) => (isWanted(params) && log.runAt(source.id, { point: at, trial })) || []);
}

export const time: ChartKind = {
  options: ['metric', 'run', 'point', 'trial', 'where'],
  overlays: false,
  figureOf(log, [source], subject) {
    const runs = chooseRuns(log, source, subject);
    const names = [...new Set(runs.slice(0, MAX_SERIES).flatMap(({ id }) => seriesOf(log, id)))];
    if (names.length === 0)
      throw nothingToPlot('No such run has logged values against time.', 'Choose another --kind.');
    const { metric = names[0] } = subject;
    if (!names.includes(metric)) throw unknownName(`"${metric}" is not logged against time.`, metric, names);

    const series = runs.map(({ id, point, params }): Series => {
      const name = runs.length > 1 ? captionOfPoint(params) : 'measured';
      return { name, group: '', campaign: source.id, point, data: dataOf(log, id, metric) };
    });
    // Points of a sweep may differ in their truth.
    const truth = runs.length === 1 ? dataOf(log, runs[0].id, truthOf(metric)) : [];
    return {
      form: 'lines',
      caption: runs.length > 1 ? `Trial ${runs[0].trial}` : describeRun(runs[0]),
      x: { title: 'Time (s)', scale: 'linear' },
      y: { title: TITLES.get(metric) ?? titleOfKey(metric), scale: 'linear' },
      series: [...series, { name: 'truth', group: '', data: truth }].filter(({ data }) => data.length > 0),
    };
  },
};
