/** How good an estimated channel is. */
import type { ComplexArray } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { energy, innerProduct, subtract } from '../../core/elementwise.js';
import { powerToDb } from '../../core/portable-math.js';
import { defineMetric, type Metric, type Score } from './metric.js';

interface Channel {
  readonly channel: ComplexArray;
}

interface Link extends Channel {
  /** Transmit power over the noise at one element. */
  readonly dataSnr: number;
}

/** For a squared error on a channel of that squared norm. Over runs both reduce to a ratio of sums. */
export function errorScores(error: number, power: number): Record<'nmse' | 'nrmse', Score> {
  return { nmse: { value: error / power, weight: power }, nrmse: { value: Math.sqrt(error / power), weight: power } };
}

/** For a linear SNR and the one that the true channel gives. The loss reduces to mean bound over mean SNR. */
export function snrScores(snr: number, bound: number): Record<'snrDb' | 'snrLossDb', Score> {
  return { snrDb: { value: powerToDb(snr) }, snrLossDb: { value: powerToDb(bound / snr), weight: snr } };
}

/** After combining with ĥ / ‖ĥ‖. An estimate of zero points nowhere, and is given what one element would get. */
function combinedSnr(estimate: ComplexArray, { channel, dataSnr }: Link): number {
  const norm = energy(estimate);
  return (
    dataSnr * (norm > 0 ? powerOf(innerProduct(estimate, channel)) / norm : energy(channel) / (channel.data.length / 2))
  );
}

const errorMetric = (name: 'nmse' | 'nrmse', statistic: Metric['statistic']): Metric =>
  defineMetric<Channel, Channel>({
    title: name.toUpperCase(),
    statistic,
    axis: 'log',
    needs: { result: ['channel'], reference: ['channel'] },
    score: ({ result, reference: { channel } }) =>
      errorScores(energy(subtract(result.channel, channel)), energy(channel))[name],
  });

export const nmse = errorMetric('nmse', 'mean');
export const nrmse = errorMetric('nrmse', 'rms');

const snrMetric = (name: 'snrDb' | 'snrLossDb', title: string): Metric =>
  defineMetric<Channel, Link>({
    title,
    statistic: 'powerMean',
    axis: 'linear',
    needs: { result: ['channel'], reference: ['channel', 'dataSnr'] },
    score: ({ result, reference }) =>
      snrScores(combinedSnr(result.channel, reference), reference.dataSnr * energy(reference.channel))[name],
  });

export const snrDb = snrMetric('snrDb', 'Receive SNR (dB)');
export const snrLossDb = snrMetric('snrLossDb', 'SNR loss (dB)');

export const snrGap = defineMetric<Channel, Link>({
  title: 'SNR gained over LS (linear)',
  statistic: 'mean',
  axis: 'linear',
  needs: { result: ['channel'], reference: ['channel', 'dataSnr'] },
  score({ result, reference, results }) {
    const baseline = results.ls as Channel | undefined;
    if (!baseline || baseline === result) return undefined;
    return { value: combinedSnr(result.channel, reference) - combinedSnr(baseline.channel, reference) };
  },
});

export const lsPilotLength = defineMetric({
  title: 'Pilots that LS needs',
  statistic: 'mean',
  axis: 'linear',
  domain: 'nonNegative',
  needs: { result: [], reference: [] },
});
