/** Reduces samples to the few delays at which they hold signal, with a free amplitude in every channel. */
import { column, slices, stack, valueAt, type ComplexCube, type ComplexMatrix } from '../../core/arrays.js';
import type { ComplexVector } from '../../core/arrays.js';
import { dividedBy, powerOf, times } from '../../core/complex.js';
import { addScaled, conjugate, energy, innerProduct, scale } from '../../core/elementwise.js';
import { sumOfSquares } from '../../core/magnitude.js';
import { transpose } from '../../core/linalg/matrix.js';
import { qr } from '../../core/linalg/qr.js';
import { indexOfLargest } from '../../core/sequences.js';
import { solveTriangular } from '../../core/linalg/triangular.js';
import { realProduct } from './jacobian.js';
import { channelsOf, chirpPhase, dechirping, lagRange, MODEL_ERROR, phaseRamp, windowStart } from './pilot.js';
import type { PilotSettings } from './settings.js';
import { noiseCeiling, ToneBank, type PlacedBank } from './tone-bank.js';

/** A tone with less than this share of its energy outside the span of the others is one of them again. */
const DEPENDENT = 1e-12;

export interface TapFit {
  readonly taps: readonly { readonly lagSamples: number; readonly amplitudes: ComplexVector }[];
  readonly noisePower: number;
}

/** A tone, and the unit vector q by which it widens the span of those before it. */
interface Step {
  readonly tone: number;
  /** R of the QR factors of all the tones so far. */
  readonly factor: ComplexMatrix;
  /** qᴴ y in each channel */
  readonly projections: ComplexVector;
  /** The correlation of q with each of the bank's tones. */
  readonly leakage: ComplexVector;
}

/** Adds the strongest tone of the residual while it stands above the noise. */
export function fitTaps(samples: ComplexCube, settings: PilotSettings, maxTaps: number): TapFit {
  const rows = channelsOf(samples);
  const [channels, length] = rows.shape;
  const { zcLength } = settings;
  const bank = new ToneBank(rows, lagRange(settings, length), zcLength, dechirping(length, zcLength));
  const total = sumOfSquares(rows.data);
  const noisePowerOf = (tones: number, explained: number): number =>
    Math.max(total - explained, 0) / (channels * (length - tones));
  const steps: Step[] = [];
  let [explained, left] = [0, slices(bank.correlations).map(({ data }) => sumOfSquares(data))];
  bank.use((placed) => {
    while (steps.length < Math.min(maxTaps, length / 2)) {
      const step = nextStep(placed, steps, strongestTone(bank, left), length);
      const gained = step ? energy(step.projections) : 0;
      const least = noiseCeiling(channels) * noisePowerOf(steps.length + 1, explained + gained) + MODEL_ERROR * total;
      if (!step || !(gained > least)) break;
      left = energiesAfter(placed, steps, step, left);
      explained += gained;
      steps.push(step);
    }
  });
  return { taps: tapsOf(steps, zcLength), noisePower: noisePowerOf(steps.length, explained) };
}

function nextStep(placed: PlacedBank, steps: readonly Step[], tone: number, length: number): Step | undefined {
  const ramps = [...steps, { tone }].map((each) => phaseRamp(length, each.tone, windowStart(length)));
  const { q, r } = qr(transpose(stack(ramps)));
  const last = steps.length;
  const shares = conjugate(column(r, last));
  const own = valueAt(shares, last);
  if (powerOf(own) < DEPENDENT * length) return undefined;
  const outside = placed.at(tone);
  steps.forEach(({ projections }, i) => addScaled(outside, projections, times(valueAt(shares, i), { re: -1, im: 0 })));
  const leakage = placed.correlate(column(q, last));
  return {
    tone,
    factor: r,
    projections: scale(outside, dividedBy({ re: 1, im: 0 }, own)),
    leakage,
  };
}

/** The residual's energy at each of the bank's tones, once the step has taken leakage · projections from it. */
function energiesAfter(
  placed: PlacedBank,
  steps: readonly Step[],
  { projections, leakage }: Step,
  left: readonly number[],
): number[] {
  const shared = placed.along(projections);
  for (const earlier of steps) {
    addScaled(shared, earlier.leakage, times(innerProduct(projections, earlier.projections), { re: -1, im: 0 }));
  }
  const gained = energy(projections);
  return left.map(
    (before, i) =>
      before + gained * powerOf(valueAt(leakage, i)) - 2 * realProduct(valueAt(leakage, i), valueAt(shared, i)),
  );
}

/** Between the bank's tones, by a parabola through the magnitudes at the peak. */
function strongestTone({ tones, step }: ToneBank, energies: readonly number[]): number {
  const magnitudes = energies.map((value) => Math.sqrt(Math.max(value, 0)));
  const peak = indexOfLargest(magnitudes);
  if (peak === 0 || peak === magnitudes.length - 1) return tones[peak];
  const [before, at, after] = magnitudes.slice(peak - 1, peak + 2);
  return tones[peak] + (step * (after - before)) / (2 * (2 * at - before - after));
}

function tapsOf(steps: readonly Step[], zcLength: number): TapFit['taps'] {
  if (steps.length === 0) return [];
  const projections = stack(steps.map((step) => step.projections));
  return slices(solveTriangular('upper', steps[steps.length - 1].factor, projections)).map((amplitudes, i) => {
    const lagSamples = -steps[i].tone * zcLength;
    return { lagSamples, amplitudes: scale(amplitudes, chirpPhase(lagSamples, zcLength, -1)) };
  });
}
