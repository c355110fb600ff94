/** How well a prediction meets the readings that were held out, and the two plain predictions that a fit must beat. */
import { powerOf, times, type Complex } from '../../../core/complex.js';
import { powerToDb } from '../../../core/portable-math.js';
import { mean } from '../../../core/statistics.js';
import { responsesTo, type LinkTwin } from '../../../twin/response.js';
import { positionsAround } from '../../../twin/scene/measured-link.js';
import { meanOf } from './background.js';
import type { Split } from './hold-out.js';
import { stationsOf } from './problem.js';
import type { Reading } from './readings.js';

/** Errors in dB count only for readings within 20 dB of the strongest: in a null they say nothing. */
const MIN_SHARE_OF_PEAK = 0.1;
/** A perfect null in a prediction is infinitely wrong. */
const MAX_ERROR_DB = 100;

export interface FitScores {
  /** Of the predicted and the measured amplitudes. */
  readonly correlation: number;
  /** Their squared difference, over the measured power. */
  readonly nmseDb: number;
  readonly medianErrorDb: number;
  /** With the phases, where they were measured. */
  readonly complexNmseDb?: number;
}

export interface Prediction {
  readonly value: Complex;
  /** A mean of amplitudes is not the amplitude of the mean. */
  readonly amplitude: number;
}

export function amplitudeOf(value: Complex): number {
  return Math.sqrt(powerOf(value));
}

export function predictionsOf(twin: LinkTwin, readings: readonly Reading[]): Prediction[] {
  return responsesTo(twin, readings).map((value) => ({ value, amplitude: amplitudeOf(value) }));
}

export function scoresOf(
  predictions: readonly Prediction[],
  { training, heldOut }: Split,
  hasPhase: boolean,
): FitScores {
  const [predicted, measured] = [
    predictions.map(({ amplitude }) => amplitude),
    heldOut.map(({ value }) => amplitudeOf(value)),
  ];
  const peak = [...training, ...heldOut].reduce((most, { value }) => Math.max(most, amplitudeOf(value)), 0);
  const errorsDb = measured.map((amplitude, i) =>
    Math.min(MAX_ERROR_DB, Math.abs(2 * powerToDb(predicted[i] / amplitude)) || 0),
  );
  const strong = errorsDb.filter((_, i) => measured[i] > MIN_SHARE_OF_PEAK * peak);
  const sorted = (strong.length > 0 ? strong : errorsDb).sort((a, b) => a - b);
  const nmseDb = (errors: number[]): number =>
    powerToDb(mean(errors) / mean(measured.map((amplitude) => amplitude ** 2)));
  const misses = heldOut.map(({ value }, i) =>
    powerOf({ re: value.re - predictions[i].value.re, im: value.im - predictions[i].value.im }),
  );
  return {
    correlation: correlationOf(predicted, measured),
    nmseDb: nmseDb(measured.map((amplitude, i) => (amplitude - predicted[i]) ** 2)),
    medianErrorDb: (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2,
    ...(hasPhase && { complexNmseDb: nmseDb(misses) }),
  };
}

/** The rig as it was given, with the one gain that suits the training readings best. */
export function nominalPredictions(twin: LinkTwin, { training, heldOut }: Split): Prediction[] {
  const all = predictionsOf(twin, [...training, ...heldOut]);
  const power = mean(training.map((_, i) => all[i].amplitude ** 2)) || 1;
  const overlap = meanOf(
    training.map(({ value }, i) => times(value, { re: all[i].value.re / power, im: -all[i].value.im / power })),
  );
  const gain = mean(training.map(({ value }, i) => amplitudeOf(value) * all[i].amplitude)) / power;
  return all
    .slice(training.length)
    .map(({ value, amplitude }) => ({ value: times(value, overlap), amplitude: gain * amplitude }));
}

/** No model at all: the mean over a position's other patterns, or of the same pattern at the positions on either side. */
export function meanPredictions({ training, heldOut }: Split): Prediction[] {
  const stations = stationsOf(training);
  const positions = stations.map(({ position }) => position);
  const around = new Map(stationsOf(heldOut).map(({ position }) => [position, positionsAround(positions, position)]));
  return heldOut.map(({ position, codes }) => {
    let [re, im, amplitude] = [0, 0, 0];
    for (const { index, share } of around.get(position) ?? []) {
      const { readings } = stations[index];
      const alike = readings.filter((reading) => reading.codes === codes);
      const values = (alike.length > 0 ? alike : readings).map(({ value }) => value);
      const centre = meanOf(values);
      [re, im, amplitude] = [
        re + share * centre.re,
        im + share * centre.im,
        amplitude + share * mean(values.map(amplitudeOf)),
      ];
    }
    return { value: { re, im }, amplitude };
  });
}

/** Pearson's. It is 0 for a prediction that never changes. */
function correlationOf(a: readonly number[], b: readonly number[]): number {
  const [x, y] = [a, b].map((values) => {
    const centre = mean(values);
    return values.map((value) => (Math.abs(value - centre) > 1e-12 * centre ? value - centre : 0));
  });
  const product = (u: number[], v: number[]): number => mean(u.map((value, i) => value * v[i]));
  return product(x, y) / Math.sqrt(product(x, x) * product(y, y)) || 0;
}
