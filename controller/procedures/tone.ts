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
import type { Capture, Preparation } from './procedure.js';
import { requireSingleAntenna } from './requirements.js';

/** A capture that starts at a multiple of this many samples finds the tone at phase 0. */
export const TONE_PERIOD = 4;

/** At a quarter of the sample rate, clear of the receiver's DC offset. */
export const TONE = tabulate([1, TONE_PERIOD], (n) => phasor(n / TONE_PERIOD));

export function bareCarrier({ spec }: Bound<'transmitter'>): ComplexMatrix {
  return tabulate([spec.channels, 1], () => ({ re: 1, im: 0 }));
}

/** A generator would play `TONE` by retuning, which loses its phase, so it stays on the carrier. */
export function coherentTone(transmitter: Bound<'transmitter'>): ComplexMatrix {
  return transmitter.spec.carrierOnly ? bareCarrier(transmitter) : TONE;
}

/** The rig's transmitter, if it has one, and what to ask the truth about. With neither, the tone is from outside. */
export function findToneSource({ roles, beacon }: Pick<Preparation<unknown>, 'roles' | 'beacon'>): {
  transmitter?: Bound<'transmitter'>;
  source?: string;
} {
  const transmitter = roles.optional('transmitter');
  if (transmitter) requireSingleAntenna(transmitter);
  return { transmitter, source: transmitter?.device ?? beacon };
}

export function toneOver(transmitter: Bound<'transmitter'>, samples: number): ComplexVector {
  const period = slice(coherentTone(transmitter), 0);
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
