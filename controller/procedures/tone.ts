/** A steady signal for measuring phases. */
import {
  slice,
  slices,
  tabulate,
  toComplex,
  valueAt,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import { innerProduct, scale } from '../../core/elementwise.js';
import { phasor } from '../../core/portable-math.js';
import { decodeSamples } from '../../core/samples.js';
import type { Bound } from '../../drivers/roles/roles.js';
import { inputSignals } from './captures.js';
import type { Capture } from './procedure.js';

/** A capture that starts at a multiple of this many samples finds the tone at phase 0. */
export const TONE_PERIOD = 4;

/** At a quarter of the sample rate, clear of the receiver's DC offset, unless the transmitter has only its carrier. */
export function toneOf({ spec }: Bound<'transmitter'>): ComplexMatrix {
  const period = spec.carrierOnly ? 1 : TONE_PERIOD;
  return tabulate([spec.channels, period], (n) => phasor(n / period));
}

export function toneOver(transmitter: Bound<'transmitter'>, samples: number): ComplexVector {
  const period = slice(toneOf(transmitter), 0);
  return tabulate([samples], (n) => valueAt(period, n % period.shape[0]));
}

/** A network analyser's own tone, in the middle of its sweep. */
export function s21AtCarrier(sweep: Capture): Complex {
  const s21 = toComplex(decodeSamples(sweep));
  return valueAt(s21, s21.shape[0] >> 1);
}

/** The tone's complex amplitude on each channel of a synchronized receiver. */
export function toneAmplitudes(capture: Capture, transmitter: Bound<'transmitter'>): ComplexVector {
  const samples = capture.shape[1];
  const sent = toneOver(transmitter, samples);
  const channels = slices(inputSignals(capture));
  const sums = tabulate([channels.length], (channel) => innerProduct(sent, channels[channel]));
  return scale(sums, 1 / samples);
}
