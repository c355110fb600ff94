/** A meter's readings in the order in which a search took them, so that searches compare step for step. */
import { powerOfReading } from '../../controller/procedures/metering.js';
import { powerToDb } from '../../core/portable-math.js';
import type { RawSamples } from '../../core/samples.js';
import type { Campaign, Log } from '../../db/log.js';
import type { RunId } from '../../db/records.js';
import { count, withCommas } from '../../db/summary-tables.js';
import { withNotes, type Datum, type Series } from '../figures/figure.js';
import type { ChartKind } from './chart.js';
import { nothingToPlot, pointFilter } from './selection.js';
import { keysVaryingWithin } from './sweep-axes.js';
import { captionOfPoint } from './titles.js';

const MAX_RUNS = 8;
const MAX_STEPS = 10_000;
const TITLES: Readonly<Record<string, string>> = { dBm: 'Level (dBm)', dBFS: 'Level (dBFS)', ratio: '|S21| (dB)' };

type Reading = Omit<RawSamples, 'shape'> & { readonly device: string; readonly shape: string };

/** The readings that score a search come after it, and are no steps of it. */
function readingsOf(log: Log, { id }: Campaign, { point, trial }: RunId, limit: number): Reading[] {
  return log.rows(
    `SELECT device, dtype, shape, scale, unit, data FROM captures
     WHERE run_id = (SELECT id FROM runs WHERE campaign_id = ? AND point = ? AND trial = ?)
       AND unit IN ('dBm', 'dBFS', 'ratio') AND tag NOT IN ('baseline', 'final')
     ORDER BY seq LIMIT ?`,
    ...[id, point, trial, limit],
  );
}

/** Whether a campaign is a search or a program that reads a meter. */
export function hasSteps(log: Log, campaign: Campaign): boolean {
  const searches = ['surface-search', 'program'].includes(campaign.experiment.procedure as string);
  return searches && readingsOf(log, campaign, { point: 0, trial: 0 }, 1).length > 0;
}

function seriesOf(readings: readonly Reading[], name: string, origin: Pick<Series, 'campaign' | 'point'>): Series[] {
  const levels = readings.map((reading, step): Datum => {
    const power = powerOfReading({ ...reading, shape: JSON.parse(reading.shape) as number[] });
    return { x: step + 1, y: powerToDb(power) };
  });
  const data = levels.filter(({ y }) => Number.isFinite(y));
  let strongest = -Infinity;
  const soFar = data.map(({ x, y }) => ({ x, y: (strongest = Math.max(strongest, y)) }));
  return [
    { name, group: 'strongest so far', ...origin, data: soFar, marked: [] },
    { name, group: 'each reading', ...origin, data, style: 'dots' },
  ];
}

export const steps: ChartKind = {
  options: ['where', 'trial', 'device'],
  overlays: true,
  figureOf(log, sources, { where = [], trial = 0, device }) {
    const isWanted = pointFilter(
      sources.flatMap(({ points }) => points),
      where,
    );
    const series: Series[] = [];
    const [notes, units] = [new Set<string>(), new Set<string>()];
    const share = Math.ceil(MAX_RUNS / sources.length);
    for (const source of sources) {
      const whose = source.label || 'The campaign';
      const points = [...source.points.keys()].filter((point) => isWanted(source.points[point]));
      if (points.length > share) notes.add(`${whose}: the last ${share} of ${count(points.length, 'point')}.`);
      const chosen = points.slice(-share);
      const varying = keysVaryingWithin([chosen.map((point) => source.points[point])]);
      const before = series.length;
      for (const point of chosen) {
        const all = readingsOf(log, source, { point, trial }, MAX_STEPS + 1);
        const readings = all.slice(0, MAX_STEPS).filter((each) => each.device === (device ?? all[0].device));
        if (readings.length === 0) continue;
        if (all.length > MAX_STEPS) notes.add(`Only the first ${withCommas(MAX_STEPS)} readings of a run.`);
        if (!device && all.some((each) => each.device !== all[0].device)) notes.add(`Only "${all[0].device}".`);
        const params = source.points[point];
        units.add(readings[0].unit);
        const name = [source.label, captionOfPoint(params, varying)].filter(Boolean).join(', ') || source.name;
        const fixed = captionOfPoint(
          params,
          Object.keys(params).filter((key) => !varying.includes(key)),
        );
        if (fixed) notes.add(`${whose} is at ${fixed}.`);
        series.push(...seriesOf(readings, name, { campaign: source.id, point }));
      }
      if (series.length === before) notes.add(`${whose} is left out: it has no such readings.`);
    }
    const [unit, other] = units;
    if (!unit) throw nothingToPlot(`Trial ${trial} has no meter's readings at those points.`, 'Choose another --kind.');
    if (other) throw nothingToPlot(`Some readings are in ${unit}, and some in ${other}.`, 'Draw a chart for each.');
    const [x, y] = ['Step', TITLES[unit]].map((title) => ({ title, scale: 'linear' as const }));
    return withNotes({ form: 'lines', caption: `Trial ${trial}`, cut: [['Trial', trial]], x, y, series }, ...notes);
  },
};
