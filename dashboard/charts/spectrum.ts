import { range } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import { isRecord } from '../../core/validation.js';
import type { Campaign, Log, Run } from '../../db/log.js';
import { describePoint } from '../../db/sweep-keys.js';
import { extentOf, type AxisPlan } from './axes.js';
import type { ChartKind, ChartOptions } from './chart.js';
import { lineChart, type LineSeries } from './line-chart.js';
import { nothingToPlot, ofEstimators } from './selection.js';

/** Nulls deeper than this below a spectrum's peak are cut off. */
const DEPTH_DB = 60;

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const numbersOf = (value: unknown): number[] => listOf(value).filter((item) => typeof item === 'number');

function noSpectrum(holder: string): InputError {
  const cure = 'Each estimator that scans angles logs one when its run ends, unless the experiment says "keep: metrics".';
  return nothingToPlot(`${holder} holds no angle spectrum.`, cure);
}

function chooseRun(log: Log, { id: campaign }: Campaign, { run: id, point, trial }: ChartOptions): Run {
  if ([id, point, trial].every((option) => option === undefined)) {
    const run = log.lastRunWith(campaign, 'spectrum');
    if (run) return run;
    throw noSpectrum(`Campaign ${campaign}`);
  }
  const place = { point: point ?? 0, trial: trial ?? 0 };
  const run = id === undefined ? log.runAt(campaign, place) : log.run(id);
  if (run?.campaign === campaign) return run;
  throw new InputError({
    code: 'UNKNOWN_RUN',
    problem: `Campaign ${campaign} has no run ${id ?? `at point ${place.point}, trial ${place.trial}`}.`,
    cure: `See its runs with: beamrig query "SELECT id, params, trial FROM runs WHERE campaign_id = ${campaign}"`,
  });
}

/** An estimator's spectrum, with a marker on it at each angle that it reported. */
function seriesOf(estimator: string, { spectrum, anglesDeg }: JsonObject): LineSeries[] {
  if (!isRecord(spectrum)) return [];
  const [angles, powers] = [listOf(spectrum.anglesDeg), listOf(spectrum.powerDb)];
  if (angles.length !== powers.length || numbersOf(powers).length === 0) return [];
  const floor = extentOf(numbersOf(powers))[1] - DEPTH_DB;
  const data = angles
    .flatMap((x, i) => (typeof x === 'number' ? { x, y: Math.max(floor, Number(powers[i] ?? floor)) } : []))
    .sort((a, b) => a.x - b.x);
  if (data.length === 0) return [];
  const marked = numbersOf(anglesDeg).map((x) => ({
    x,
    y: data.reduce((nearest, datum) => (Math.abs(datum.x - x) < Math.abs(nearest.x - x) ? datum : nearest)).y,
  }));
  return [{ estimator, group: '', data, marked }];
}

/** A wide view is ticked every 30°. */
function angleAxis(angles: readonly number[]): AxisPlan {
  const [least, most] = extentOf(angles);
  if (most - least < 100) return { title: 'Angle (°)', scale: 'linear' };
  const [first, last] = [Math.floor(least / 30), Math.ceil(most / 30)];
  const ticks = range(last - first + 1).map((i) => 30 * (first + i));
  return { title: 'Angle (°)', scale: 'linear', ticks, domain: [30 * first, 30 * last] };
}

export const spectrum: ChartKind = {
  options: ['estimators', 'run', 'point', 'trial'],
  draw(log, campaign, options, canvas) {
    const run = chooseRun(log, campaign, options);
    const all = run.results.flatMap(({ estimator, result }) => seriesOf(estimator, result));
    if (all.length === 0) throw noSpectrum(`Run ${run.id}`);
    const series = ofEstimators(all, options.estimators, 'a spectrum');
    const truth = numbersOf(run.truth.anglesDeg);
    const place = [describePoint(run.params), `trial ${run.trial}`].filter(Boolean).join(', ');
    return lineChart(
      {
        x: angleAxis([...truth, ...series.flatMap(({ data }) => data.map(({ x }) => Number(x)))]),
        y: { title: 'Power (dB)', scale: 'linear' },
        series,
        order: log.estimators(campaign.id),
        caption: `Run ${run.id}: ${place}`,
        rules: { label: 'true angle', at: truth },
      },
      canvas,
    );
  },
};
