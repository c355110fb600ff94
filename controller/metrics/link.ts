/** What a data link delivers. Errors are against the symbols that were sent: decisions would flatter a poor link. */
import { slices, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { powerToDb } from '../../core/portable-math.js';
import { mean } from '../../core/statistics.js';
import { Constellation, type Modulation } from '../../estimators/qam/constellation.js';
import { deliveredShare } from '../../estimators/qam/theory.js';
import { defineMetric, type Metric } from './metric.js';

export interface Sent {
  readonly modulation: Modulation;
  /** Of every frame. */
  readonly payload: ComplexVector;
  /** In bit/s/Hz, if no bit is wrong. */
  readonly peakEfficiency: number;
}

/** A frame that was lost is all zero, and each of its bits is a guess. */
function bitErrorRateOf(frame: ComplexVector, { modulation, payload }: Sent): number {
  if (energy(frame) === 0) return 0.5;
  const constellation = new Constellation(modulation);
  const errors = frame.data.reduce((sum, part, at) => sum + constellation.bitErrors(part, payload.data[at]), 0);
  return errors / (constellation.bits * frame.shape[0]);
}

const linkMetric = (
  description: Pick<Metric, 'title' | 'statistic' | 'axis' | 'domain'>,
  valueOf: (frames: readonly ComplexVector[], sent: Sent) => number,
): Metric =>
  defineMetric<{ symbols: ComplexMatrix }, { sent: Sent }>({
    ...description,
    needs: { result: ['symbols'], reference: ['sent'] },
    score: ({ result, reference }) => ({ value: valueOf(slices(result.symbols), reference.sent) }),
  });

export const evmDb = linkMetric({ title: 'EVM (dB)', statistic: 'powerMean', axis: 'linear' }, (frames, { payload }) =>
  powerToDb(mean(frames.map((frame) => energy(subtract(frame, payload)))) / energy(payload)),
);

export const ber = linkMetric(
  { title: 'Bit error rate', statistic: 'mean', axis: 'log', domain: 'share' },
  (frames, sent) => mean(frames.map((frame) => bitErrorRateOf(frame, sent))),
);

export const spectralEfficiency = linkMetric(
  { title: 'Spectral efficiency (bit/s/Hz)', statistic: 'mean', axis: 'linear', domain: 'nonNegative' },
  (frames, sent) => sent.peakEfficiency * mean(frames.map((frame) => deliveredShare(bitErrorRateOf(frame, sent)))),
);
