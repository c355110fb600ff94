/** How well an estimate predicts measurements that it never saw. That needs no ground truth, so it ranks estimators on air. */
import type { ComplexArray } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { errorScores } from './channel.js';
import { defineMetric, type EstimatorCall, type Fields } from './metric.js';

export interface Prediction {
  readonly predicted: ComplexArray;
  readonly heard: ComplexArray;
}

/** A dataset's reference `heldOut`. Undefined for a result that says nothing of those measurements. */
export type HeldOut = (result: Fields, call?: EstimatorCall) => Prediction | undefined;

/** For results with a `channel`. By default that itself is what should have been heard. */
export function heldOutOfChannel<Channel extends ComplexArray>(
  heard: ComplexArray,
  predict = (channel: Channel): ComplexArray => channel,
): HeldOut {
  return ({ channel }) => (channel === undefined ? undefined : { heard, predicted: predict(channel as Channel) });
}

/** The held-out measurements' own noise adds the same to every estimator's figure. */
export const heldOutNmse = defineMetric<Fields, { heldOut: HeldOut }>({
  title: 'Held-out NMSE',
  statistic: 'mean',
  axis: 'log',
  needs: { result: [], reference: ['heldOut'] },
  perEstimator: true,
  score({ result, call, reference }) {
    const outcome = reference.heldOut(result, call);
    return outcome && errorScores(energy(subtract(outcome.predicted, outcome.heard)), energy(outcome.heard)).nmse;
  },
});
