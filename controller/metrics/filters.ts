/** The error that a run's `holographic` filter makes on average, over all channels and noise. */
import { sizeOf, type ComplexArray } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { exactNmse as nmseOfFilter } from '../../estimators/holographic/holographic.js';
import { covarianceOf, type LocalScattering } from '../../estimators/holographic/scattering.js';
import { defineMetric, type EstimatorCall } from './metric.js';

interface Channel {
  readonly channel: ComplexArray;
}

interface Fading {
  readonly scattering: LocalScattering;
  readonly noisePower: number;
}

/** Both metrics need it, and it costs more than the estimate did. */
const scored = new WeakMap<EstimatorCall, number>();

function expectedNmse(call: EstimatorCall | undefined, { scattering, noisePower }: Fading): number | undefined {
  if (call?.use !== 'holographic') return undefined;
  if (!scored.has(call)) {
    scored.set(call, nmseOfFilter(call.inputs, call.settings, { covariance: covarianceOf(scattering), noisePower }));
  }
  return scored.get(call);
}

export const exactNmse = defineMetric<Channel, Fading>({
  title: 'Exact NMSE',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['channel'], reference: ['scattering', 'noisePower'] },
  score({ call, reference }) {
    const value = expectedNmse(call, reference);
    return value === undefined ? undefined : { value };
  },
});

/** 1 on ideal hardware, whatever the run's SNR. What lies above that is the hardware's doing. */
export const errorOverExact = defineMetric<Channel, Channel & Fading>({
  title: 'Error over its exact mean',
  statistic: 'mean',
  axis: 'linear',
  domain: 'nonNegative',
  needs: { result: ['channel'], reference: ['channel', 'scattering', 'noisePower'] },
  score({ result, call, reference }) {
    const expected = expectedNmse(call, reference);
    if (expected === undefined) return undefined;
    const meanEnergy = sizeOf(reference.channel.shape) * reference.scattering.power;
    return { value: energy(subtract(result.channel, reference.channel)) / (expected * meanEnergy) };
  },
});
