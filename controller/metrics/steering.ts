/** What setting a surface brought, by an estimate or by a search, and what it cost. */
import type { Configuration } from '../../estimators/ris/configuration.js';
import { defineMetric } from './metric.js';

/** A pattern that was chosen, applied and measured. */
export interface Steered {
  /** Of the `steerBy` that chose it, or the search's name. The truth has its loss under this in `lossesDb`. */
  readonly label: string;
  readonly codes: readonly number[];
  /** As measured, over the mean of random patterns. Not finite where either was lost in the noise. */
  readonly gainDb?: number;
}

/** A run that found no path has no configuration, and must still count. */
type Result = Partial<Configuration>;

/** An estimator that shares a dataset with the one that steered gets no credit for a configuration not its own. */
function wasApplied({ risPhaseIndices }: Result, { codes }: Steered): boolean {
  return risPhaseIndices?.flat().every((code, element) => code === codes[element]) ?? true;
}

export const gainDb = defineMetric<Result, { steered: Steered }>({
  title: 'Gain over random patterns (dB)',
  statistic: 'mean',
  axis: 'linear',
  needs: { result: [], reference: ['steered'] },
  perEstimator: true,
  score({ result, reference: { steered } }) {
    if (steered.gainDb === undefined || !wasApplied(result, steered)) return undefined;
    if (Number.isFinite(steered.gainDb)) return { value: steered.gainDb };
    throw new RangeError('The signal is lost in the noise, so no gain can be measured. Transmit more power.');
  },
});

export const lossDb = defineMetric<Result, { steered: Steered; lossesDb: Readonly<Record<string, number>> }>({
  title: "Loss against the true channel's best (dB)",
  statistic: 'mean',
  axis: 'linear',
  needs: { result: [], reference: ['steered', 'lossesDb'] },
  perEstimator: true,
  score: ({ result, reference: { steered, lossesDb } }) =>
    wasApplied(result, steered) ? { value: lossesDb[steered.label] } : undefined,
});

export const measurements = defineMetric<object, { measurements: number }>({
  title: 'Measurements',
  statistic: 'mean',
  axis: 'linear',
  domain: 'nonNegative',
  needs: { result: [], reference: ['measurements'] },
  score: ({ reference }) => ({ value: reference.measurements }),
});
