/** How good the estimated paths to a surface are. An error counts only in the runs that found every path. */
import { mean } from '../../core/statistics.js';
import type { RisDeviations } from '../../estimators/ris/bound.js';
import { surfaceTurns, type RisPath } from '../../estimators/ris/paths.js';
import type { ModelSettings } from '../../estimators/ris/settings.js';
import { wrap } from '../../estimators/ris/symbol-times.js';
import { defineMetric, type Metric, type Score } from './metric.js';

/** What it takes to turn a RIS training's paths into channels, and to compare them. */
export interface RisFrame {
  readonly model: ModelSettings;
  readonly user: number;
  readonly shape: readonly [antennas: number, rows: number, columns: number];
  /** From time 0 to the first symbol with the surface on. */
  readonly firstOnSamples: number;
  readonly scoreAfterSymbols: readonly number[];
  /** If not, delays, Doppler shifts and phases are relative to the reference state's, and only angles have a truth. */
  readonly isSynchronized: boolean;
}

interface Found {
  readonly paths: readonly RisPath[];
}

interface Reference extends Found {
  readonly frame: RisFrame;
}

const NEEDS = { result: ['paths'], reference: ['paths', 'frame'] } as const;

const PARAMETERS = {
  delayRmseSamples: 'delaySamples',
  dopplerRmseHz: 'dopplerHz',
  azimuthRmseDeg: 'azimuthDeg',
  elevationRmseDeg: 'elevationDeg',
} as const;

/** In samples or beamwidths, whichever is more. */
function distance(a: RisPath, b: RisPath, { model, shape: [, rows, columns], isSynchronized }: RisFrame): number {
  if (a.user !== b.user) return Infinity;
  const [ofA, ofB] = [surfaceTurns(a, model), surfaceTurns(b, model)];
  const along = columns > 1 ? columns * wrap(ofA.u - ofB.u, 1) : 0;
  const across = rows > 1 ? rows * wrap(ofA.v - ofB.v, 1) : 0;
  return Math.max(Math.abs(along), Math.abs(across), isSynchronized ? Math.abs(a.delaySamples - b.delaySamples) : 0);
}

/** For each true path, an estimate of its own within half a sample and half a beam. Undefined if one has none. */
function matchPaths(found: readonly RisPath[], { paths, frame }: Reference): RisPath[] | undefined {
  const free = [...found];
  const matches: RisPath[] = [];
  for (const path of paths) {
    const distances = free.map((other) => distance(path, other, frame));
    const least = Math.min(...distances);
    if (least > 0.5) return undefined;
    matches.push(...free.splice(distances.indexOf(least), 1));
  }
  return matches;
}

function rootMeanSquare(values: readonly number[]): Score {
  return { value: Math.sqrt(mean(values.map((value) => value ** 2))), weight: values.length };
}

export const foundRate = defineMetric<Found, Reference>({
  title: 'Share of runs that find every path',
  statistic: 'mean',
  axis: 'linear',
  domain: 'share',
  needs: NEEDS,
  score: ({ result, reference }) => ({ value: matchPaths(result.paths, reference) ? 1 : 0 }),
});

function errorMetric(name: keyof typeof PARAMETERS, title: string): Metric {
  const parameter = PARAMETERS[name];
  return defineMetric<Found, Reference>({
    title,
    statistic: 'rms',
    axis: 'log',
    needs: NEEDS,
    score({ result, reference }) {
      if (!reference.frame.isSynchronized && !parameter.endsWith('Deg')) return undefined;
      const errors = matchPaths(result.paths, reference)?.map(
        (path, i) => path[parameter] - reference.paths[i][parameter],
      );
      return errors?.length ? rootMeanSquare(errors) : undefined;
    },
  });
}

export const delayRmseSamples = errorMetric('delayRmseSamples', 'RMSE of delay (samples)');
export const dopplerRmseHz = errorMetric('dopplerRmseHz', 'RMSE of Doppler shift (Hz)');
export const azimuthRmseDeg = errorMetric('azimuthRmseDeg', 'RMSE of azimuth (°)');
export const elevationRmseDeg = errorMetric('elevationRmseDeg', 'RMSE of elevation (°)');

/** The root of each path's bound, pooled as the errors are. A parameter that some path leaves unbounded has none. */
export function boundScores(bound: readonly Partial<RisDeviations>[]): Record<string, Score | undefined> {
  const scores = Object.entries(PARAMETERS).map(([name, parameter]) => {
    const deviations = bound.flatMap((path) => path[parameter] ?? []);
    return [
      name,
      bound.length > 0 && deviations.length === bound.length ? rootMeanSquare(deviations) : undefined,
    ] as const;
  });
  return Object.fromEntries(scores);
}
