/** Reduces dechirped samples to the few delays at which they hold signal, with a free amplitude in every channel. */
import { slices, stack, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { energy, scale } from '../../core/elementwise.js';
import { multiplyByAdjoint, transpose } from '../../core/matrix.js';
import { qr } from '../../core/qr.js';
import { indexOfLargest } from '../../core/sequences.js';
import { solveTriangular } from '../../core/triangular.js';
import { chirpPhase, lagRange, MODEL_ERROR, phaseRamp, windowStart } from './pilot.js';
import type { PilotSettings } from './settings.js';
import { noiseCeiling, ToneBank, type KnownTone } from './tone-bank.js';

export interface TapFit {
  readonly taps: readonly { readonly lagSamples: number; readonly amplitudes: ComplexVector }[];
  readonly noisePower: number;
}

/** Adds the strongest tone of the residual while it stands above the noise. */
export function fitTaps(dechirped: ComplexMatrix, settings: PilotSettings, maxTaps: number): TapFit {
  const [channels, length] = dechirped.shape;
  const { zcLength } = settings;
  const bank = new ToneBank(dechirped, lagRange(settings, length), zcLength);
  const total = energy(dechirped);
  const noisePowerOf = (tones: number, explained: number): number =>
    Math.max(total - explained, 0) / (channels * (length - tones));
  let fit: ToneFit = { tones: [], explained: 0 };
  while (fit.tones.length < Math.min(maxTaps, length / 2)) {
    const larger = fitTones(dechirped, [...fit.tones.map(({ tone }) => tone), strongestTone(bank, fit.tones)]);
    const least = noiseCeiling(channels) * noisePowerOf(larger.tones.length, larger.explained) + MODEL_ERROR * total;
    if (!(larger.explained - fit.explained > least)) break;
    fit = larger;
  }
  const taps = fit.tones.map(({ tone, amplitudes }) => {
    const lagSamples = -tone * zcLength;
    return { lagSamples, amplitudes: scale(amplitudes, chirpPhase(lagSamples, zcLength, -1)) };
  });
  return { taps, noisePower: noisePowerOf(taps.length, fit.explained) };
}

interface ToneFit {
  readonly tones: readonly KnownTone[];
  readonly explained: number;
}

function fitTones(dechirped: ComplexMatrix, tones: readonly number[]): ToneFit {
  const length = dechirped.shape[1];
  const { q, r } = qr(transpose(stack(tones.map((tone) => phaseRamp(length, tone, windowStart(length))))));
  const projections = transpose(multiplyByAdjoint(dechirped, transpose(q)));
  const amplitudes = slices(solveTriangular('upper', r, projections));
  return {
    tones: tones.map((tone, i) => ({ tone, gain: { re: 1, im: 0 }, amplitudes: amplitudes[i] })),
    explained: energy(projections),
  };
}

/** Between the bank's tones, by a parabola through the magnitudes at the peak. */
function strongestTone(bank: ToneBank, known: readonly KnownTone[]): number {
  const magnitudes = bank.without(known).map((bin) => Math.sqrt(energy(bin)));
  const peak = indexOfLargest(magnitudes);
  if (peak === 0 || peak === magnitudes.length - 1) return bank.tones[peak];
  const [before, at, after] = magnitudes.slice(peak - 1, peak + 2);
  return bank.tones[peak] + (bank.step * (after - before)) / (2 * (2 * at - before - after));
}
