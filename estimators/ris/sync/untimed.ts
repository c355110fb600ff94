/**
 * Makes captures without timestamps coherent, for a receiver on its transmitter's reference. Its phase then holds, and
 * each capture starts a whole but unknown number of samples into the looped pilot.
 *
 * The impulse response is taken as Gaussian at each lag. Its mean is what the patterns do not change, such as the
 * radio's own leakage, and its variance is what they do. Each capture gets the start at which it is likeliest.
 */
import { complexArray, range, slices, stack, tabulate, valueAt, type ComplexMatrix } from '../../../core/arrays.js';
import { addScaled, energy, subtract } from '../../../core/elementwise.js';
import { columnEnergies } from '../../../core/linalg/columns.js';
import { log } from '../../../core/portable-math.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { mean } from '../../../core/statistics.js';
import { centreOf, periodOf, type Burst, type Window } from './symbols.js';
import { correlate, findSymbols, windowsOn, type Tracking } from './timing.js';
import { LockLost, MIN_MARGIN, notCoherent } from './tracker.js';

/** Of the correlation's peak over its noise, in the mean. */
const MIN_SNR = 100;
/** A capture whose peak is below either holds so little that a wrong start does no harm. */
const FADED = { shareOfMean: 0.05, snr: 20 };
/** The least variance of a lag, as a share of the peak's power. It covers the pilot's own side lobes. */
const MIN_VARIANCE = 1e-3;
/** How much the reference state may change, as a share of what the patterns change. */
const MAX_DRIFT = 0.1;
/** The noise is known only roughly. */
const NOISE_ALLOWANCE = 1.5;
const MAX_ROUNDS = 20;

/** A burst's correlation with the pilot. */
interface Response {
  /** antennas × period */
  readonly taps: ComplexMatrix;
  /** Where the lags count from, on the burst's clock. */
  readonly firstSample: number;
  readonly peakLag: number;
  /** This and the noise at one lag are summed over the antennas. */
  readonly peakPower: number;
  readonly noisePower: number;
}

/** Of the lags that the estimators search. */
interface Model {
  readonly steady: ComplexMatrix;
  /** Of each lag, at one antenna. */
  readonly variances: Float64Array;
}

export class UntimedTracker {
  private readonly peakPower: number;
  private readonly noisePower: number;
  private readonly floor: number;
  private readonly model: Model;

  /** @param references two or more bursts in one state, spread over the training */
  constructor(
    training: readonly Burst[],
    references: readonly Burst[],
    private readonly tracking: Tracking,
  ) {
    const responses = [...training, ...references].map((burst) => responseOf(burst, tracking));
    this.peakPower = mean(responses.map(({ peakPower }) => peakPower));
    this.noisePower = mean(responses.map(({ noisePower }) => noisePower));
    if (!(this.peakPower > MIN_SNR * this.noisePower))
      throw new LockLost('The pilot is too weak to time each capture by.');
    this.floor = (MIN_VARIANCE * this.peakPower + this.noisePower) / responses[0].taps.shape[0];

    // Either start may lead to a poor local optimum. The better fit leaves less variance.
    const starts = [responses.map(({ peakLag }) => peakLag), responses.map((response) => this.firstLag(response))];
    const fits = starts.map((lags) => this.fit(responses, lags));
    const likelihoods = fits.map(({ model }) => -model.variances.reduce((sum, variance) => sum + log(variance), 0));
    const { model, profiles } = fits[indexOfLargest(likelihoods)];
    this.model = model;
    this.checkCoherence(profiles.slice(0, training.length), profiles.slice(training.length));
  }

  /** A burst's windows about its own strongest arrival, which is enough to measure power. */
  windows(burst: Burst): ComplexMatrix[] {
    return windowsOn(findSymbols(burst, this.tracking), burst, this.tracking).map(({ samples }) => samples);
  }

  /** Each burst's mean window, as if all had started at one point of the pilot. Their times only keep their order. */
  align(bursts: readonly Burst[]): Window[] {
    const { tracking } = this;
    return bursts.map((burst) => {
      const response = responseOf(burst, tracking);
      const { lag, margin } = this.likeliestLag(response, this.model);
      if (margin < MIN_MARGIN && response.peakPower > this.fadedPower) {
        throw notCoherent(
          'too little of the signal stays the same from pattern to pattern, so a capture fits two starts equally well',
          'Let the receiver hear some of the transmitter directly, lower sampleRateHz, or use surface-search.',
        );
      }
      const grid = { originSample: response.firstSample + lag + centreOf(tracking), periodSamples: periodOf(tracking) };
      const samples = meanOf(windowsOn(grid, burst, tracking).map((window) => window.samples));
      return { samples, timeSamples: burst.startSample };
    });
  }

  /** Takes turns at fitting the model and at moving each response to its likeliest lag. */
  private fit(responses: readonly Response[], start: readonly number[]): { model: Model; profiles: ComplexMatrix[] } {
    for (let [round, lags] = [1, start]; ; round++) {
      const profiles = responses.map((response, i) => this.profile(response, lags[i]));
      const model = this.modelOf(profiles);
      const next = responses.map((response) => this.likeliestLag(response, model).lag);
      if (round === MAX_ROUNDS || next.every((lag, i) => lag === lags[i])) return { model, profiles };
      lags = next;
    }
  }

  /** Leakage arrives before all else. */
  private firstLag(response: Response): number {
    const { leadSamples } = this.tracking;
    const powers = columnEnergies(this.profile(response, response.peakLag - leadSamples));
    const first = powers.findIndex((power) => power > this.fadedPower);
    return first < 0 ? response.peakLag : response.peakLag - 2 * leadSamples + first;
  }

  private get fadedPower(): number {
    return Math.max(FADED.shareOfMean * this.peakPower, FADED.snr * this.noisePower);
  }

  /** The lags that the estimators search, with `lag` at the lead: antennas × lags. */
  private profile({ taps }: Response, lag: number): ComplexMatrix {
    const [antennas, period] = taps.shape;
    const { leadSamples } = this.tracking;
    const length = 3 * leadSamples + 2;
    return tabulate([antennas, length], (i) => {
      const at = (lag - leadSamples + (i % length) + 2 * period) % period;
      return valueAt(taps, Math.floor(i / length) * period + at);
    });
  }

  private modelOf(profiles: readonly ComplexMatrix[]): Model {
    const steady = meanOf(profiles);
    const changes = profiles.flatMap((profile) => slices(subtract(profile, steady)));
    return { steady, variances: columnEnergies(stack(changes)).map((sum) => sum / changes.length + this.floor) };
  }

  /** @returns with it, the log of how much likelier it is than the next best */
  private likeliestLag({ taps, peakLag }: Response, { steady, variances }: Model): { lag: number; margin: number } {
    const [antennas, period] = taps.shape;
    const { length } = variances;
    // The peak may be any one of the model's lags. All that lies outside those is taken for noise.
    const likelihoods = range(length).map((place) => {
      let likelihood = 0;
      for (let antenna = 0; antenna < antennas; antenna++) {
        for (let j = 0; j < length; j++) {
          const { re, im } = valueAt(taps, antenna * period + ((peakLag - place + j + period) % period));
          const expected = valueAt(steady, antenna * length + j);
          const change = (re - expected.re) ** 2 + (im - expected.im) ** 2;
          likelihood += (re ** 2 + im ** 2) / this.floor - change / variances[j];
        }
      }
      return likelihood;
    });
    const place = indexOfLargest(likelihoods);
    const margin = likelihoods[place] - Math.max(...likelihoods.toSpliced(place, 1));
    return { lag: peakLag - place + this.tracking.leadSamples, margin };
  }

  /** Against the patterns' effect and not the whole signal, since a slight turn of a strong leakage would swamp that. */
  private checkCoherence(training: readonly ComplexMatrix[], references: readonly ComplexMatrix[]): void {
    const noise = NOISE_ALLOWANCE * this.noisePower * this.model.variances.length;
    const drift = (spreadOf(references) - noise) / spreadOf(training);
    if (drift <= MAX_DRIFT) return;
    throw notCoherent(
      `the reference state changed by ${Math.round(100 * drift)}% of what the patterns change, and the limit is ${100 * MAX_DRIFT}%`,
      'Keep the room still, let the radio warm up, or use surface-search, which needs only powers.',
    );
  }
}

/** From a burst's last whole periods. What differs between two of them is noise. */
function responseOf(burst: Burst, tracking: Tracking): Response {
  const { trackingSymbols } = tracking;
  const first = burst.signals.shape[1] - trackingSymbols * periodOf(tracking);
  const periods = correlate(burst.signals, first, tracking);
  const taps = meanOf(periods);
  const powers = columnEnergies(taps);
  const peakLag = indexOfLargest(powers);
  const differences = columnEnergies(subtract(periods[0], periods[1])).sort();
  // The median of a power of noise is ln 2 of its mean.
  const noisePower = differences[differences.length >> 1] / (2 * Math.LN2 * trackingSymbols);
  return { taps, firstSample: burst.startSample + first, peakLag, peakPower: powers[peakLag], noisePower };
}

function meanOf(parts: readonly ComplexMatrix[]): ComplexMatrix {
  const sum = complexArray(parts[0].shape);
  for (const part of parts) addScaled(sum, part, 1 / parts.length);
  return sum;
}

function spreadOf(parts: readonly ComplexMatrix[]): number {
  const centre = meanOf(parts);
  return parts.reduce((sum, part) => sum + energy(subtract(part, centre)), 0) / (parts.length - 1);
}
