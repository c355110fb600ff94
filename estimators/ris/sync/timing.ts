/** Where a free-running transmitter's symbols lie on the receiver's clock. */
import { complexArray, range, slice, slices, stack, type ComplexMatrix } from '../../../core/arrays.js';
import { columnEnergies } from '../../../core/linalg/columns.js';
import { conjugate, hadamard, scale } from '../../../core/elementwise.js';
import { fft, inverseFft, nextPowerOfTwo } from '../../../core/signal/fft.js';
import { submatrix } from '../../../core/linalg/matrix.js';
import { phasor } from '../../../core/portable-math.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { mean } from '../../../core/statistics.js';
import { vertexOffset } from '../../angles/quadratic-form.js';
import { phaseRamp, windowStart } from '../pilot.js';
import { wrap } from '../symbol-times.js';
import { centreOf, cutWindow, periodOf, pilotSymbol, type Burst, type Pilot } from './symbols.js';

export const MAX_CLOCK_ERROR = 500e-6;

export interface Tracking extends Pilot {
  /** The whole symbols that are used of each burst: its last ones. */
  readonly trackingSymbols: number;
  /** The delay that the strongest arrival is given, which leaves room for earlier ones. */
  readonly leadSamples: number;
}

/** The strongest arrival of symbol k is centred at originSample + k · periodSamples. */
export interface Grid {
  readonly originSample: number;
  readonly periodSamples: number;
}

export interface GridWindow {
  readonly symbol: number;
  /** antennas × windowSamples */
  readonly samples: ComplexMatrix;
}

/** However a burst of this length falls among the symbols, it holds the windows that are used. */
export function burstLength(tracking: Tracking): number {
  return Math.ceil(tracking.trackingSymbols * periodOf(tracking) * (1 + MAX_CLOCK_ERROR)) + tracking.windowSamples + 2;
}

/** The circular correlation with the pilot of each whole period from `first` on: antennas × period. */
export function correlate(signals: ComplexMatrix, first: number, pilot: Pilot): ComplexMatrix[] {
  const [antennas, length] = signals.shape;
  const period = periodOf(pilot);
  const matched = conjugate(fft(slice(pilotSymbol(pilot, 0), 0)));
  return range(Math.floor((length - first) / period)).map((k) => {
    const pieces = slices(submatrix(signals, 0, first + k * period, antennas, period));
    return stack(pieces.map((piece) => inverseFft(hadamard(fft(piece), matched))));
  });
}

/** To the nearest sample. A carrier offset passes for a small delay. */
export function findSymbols({ signals, startSample }: Burst, pilot: Pilot): Grid {
  const powers = columnEnergies(stack(correlate(signals, 0, pilot).flatMap((period) => slices(period))));
  return { originSample: startSample + indexOfLargest(powers) + centreOf(pilot), periodSamples: periodOf(pilot) };
}

/** A chirp is moved by a fraction of a sample with a phase ramp alone, which keeps the noise white. */
export function windowsOn(grid: Grid, burst: Burst, tracking: Tracking): GridWindow[] {
  const { windowSamples, zcLength, trackingSymbols, leadSamples } = tracking;
  const latestCentre = burst.startSample + burst.signals.shape[1] - Math.ceil(windowSamples / 2);
  const last = Math.floor((latestCentre - grid.originSample) / grid.periodSamples);
  return range(trackingSymbols).map((i) => {
    const symbol = last - trackingSymbols + 1 + i;
    const centre = grid.originSample + symbol * grid.periodSamples;
    const late = centre - Math.round(centre);
    const ramp = phaseRamp(windowSamples, (late - leadSamples) / zcLength, windowStart(windowSamples));
    const shift = scale(ramp, phasor((leadSamples ** 2 - late ** 2) / (2 * zcLength)));
    const antennas = slices(cutWindow(burst, Math.round(centre), windowSamples));
    return { symbol, samples: stack(antennas.map((antenna) => hadamard(antenna, shift))) };
  });
}

/**
 * Follows the reference state from burst to burst, and fits the clocks' steady drift.
 *
 * @param template the reference state's window on `first`, without noise
 * @returns with the grid, the RMS distance of the bursts from it
 */
export function followClock(
  first: Grid,
  references: readonly Burst[],
  template: ComplexMatrix,
  tracking: Tracking,
): Grid & { scatterSamples: number } {
  let lateSamples = 0;
  const points = references.map((burst): Point => {
    const windows = windowsOn({ ...first, originSample: first.originSample + lateSamples }, burst, tracking);
    lateSamples += lateness(windows, template, tracking.zcLength);
    return { x: mean(windows.map(({ symbol }) => symbol)), y: lateSamples };
  });
  const { intercept, slope } = fitLine(points);
  const scatterSamples = Math.sqrt(mean(points.map(({ x, y }) => (y - intercept - slope * x) ** 2)));
  return { originSample: first.originSample + intercept, periodSamples: first.periodSamples + slope, scatterSamples };
}

/** Against the template, a delay of τ samples is a tone of −τ / Z. */
function lateness(windows: readonly GridWindow[], template: ComplexMatrix, zcLength: number): number {
  const length = template.shape[1];
  const size = nextPowerOfTwo(4 * length);
  const matched = conjugate(template);
  const beats = complexArray([windows.length, size]);
  slices(beats).forEach(({ data }, i) => {
    for (const antenna of slices(hadamard(windows[i].samples, matched))) {
      for (let n = 0; n < 2 * length; n++) data[n] += antenna.data[n];
    }
  });
  const powers = columnEnergies(fft(beats));
  const peak = indexOfLargest(powers);
  const [before, at, after] = [-1, 0, 1].map((step) => Math.sqrt(powers[(peak + step + size) % size]));
  return -zcLength * wrap((peak + vertexOffset(before, at, after)) / size, 1);
}

interface Point {
  readonly x: number;
  readonly y: number;
}

function fitLine(points: readonly Point[]): { intercept: number; slope: number } {
  const [meanX, meanY] = [mean(points.map(({ x }) => x)), mean(points.map(({ y }) => y))];
  const slope =
    mean(points.map(({ x, y }) => (x - meanX) * (y - meanY))) / mean(points.map(({ x }) => (x - meanX) ** 2));
  return { intercept: meanY - slope * meanX, slope };
}
