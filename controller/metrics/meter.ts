/** What procedures read from a meter. None needs an estimator. */
import { powerOf, type Complex } from '../../core/complex.js';
import { powerToDb, phaseTurns } from '../../core/portable-math.js';
import type { Statistic } from '../../core/statistics.js';
import { defineMetric, type Metric } from './metric.js';

/** One pattern's or beam's reading at one position, in whichever of these forms the meter allows. */
export interface CutReading {
  readonly curve?: string;
  readonly powerDbm?: number;
  readonly powerDbfs?: number;
  readonly s21?: Complex;
}

function ofEachReading(
  title: string,
  statistic: Statistic,
  valueOf: (reading: CutReading) => number | undefined,
): Metric {
  return defineMetric<object, { readings: readonly CutReading[] }>({
    title,
    statistic,
    axis: 'linear',
    needs: { result: [], reference: ['readings'] },
    score: ({ reference }) =>
      reference.readings.flatMap((reading) => {
        const value = valueOf(reading);
        return value === undefined ? [] : [{ value, curve: reading.curve }];
      }),
  });
}

export const powerDbm = ofEachReading('Received power (dBm)', 'powerMean', (reading) => reading.powerDbm);
export const powerDbfs = ofEachReading('Received power (dBFS)', 'powerMean', (reading) => reading.powerDbfs);
export const s21Db = ofEachReading('|S21| (dB)', 'powerMean', ({ s21 }) => s21 && powerToDb(powerOf(s21)));
export const s21PhaseDeg = ofEachReading('Phase of S21 (°)', 'median', ({ s21 }) => s21 && 360 * phaseTurns(s21));
