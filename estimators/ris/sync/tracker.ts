/**
 * Makes the captures of a free-running receiver coherent. One reference state recurs among the others; whatever
 * changes in it is the radios' doing, and is taken out of its neighbours. That holds only in a still room.
 */
import { complexArray, type ComplexMatrix } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { addScaled, energy, innerProduct } from '../../../core/elementwise.js';
import { BeamrigError, InputError } from '../../../core/errors.js';
import { phaseTurns, phasor } from '../../../core/portable-math.js';
import { mean } from '../../../core/statistics.js';
import { fitCarrier, phaseAt, type Reading } from './carrier.js';
import { periodOf, signalOf, userPower, userTaps, type Burst, type Window } from './symbols.js';
import {
  findSymbols,
  followClock,
  MAX_CLOCK_ERROR,
  windowsOn,
  type Grid,
  type GridWindow,
  type Tracking,
} from './timing.js';

/** Midway between references, the error is half the wander: 20°, which leaves 9 dB between signal and error. */
const MAX_WANDER_DEG = 40;
const MAX_SCATTER_SAMPLES = 0.5;
/** Of the reference's energy. */
const MAX_CHANGE = 0.3;
/** Odds of 150 to 1. */
export const MIN_MARGIN = 5;
/** Noise-free samples still have rounding. */
const MIN_NOISE_TURNS = 1e-4;

/** One run's pilots were too weak to follow. Unlike an incoherent rig, that does not stop the campaign. */
export class LockLost extends BeamrigError {
  constructor(problem: string) {
    const cure = 'Raise the transmit power or settings.trackingSymbols.';
    super({ code: 'LOCK_LOST', problem, cure });
  }
}

export class Tracker {
  private readonly grid: Grid;
  private readonly template: ComplexMatrix;
  private readonly turnsPerSymbol: number;

  /** @param references two or more bursts in the reference state, in order of time */
  constructor(
    references: readonly Burst[],
    private readonly tracking: Tracking,
  ) {
    const first = findSymbols(references[0], tracking);
    const { template, noisePower } = templateOf(windowsOn(first, references[0], tracking), tracking);
    const { scatterSamples, ...grid } = followClock(first, references, template, tracking);
    checkTiming(scatterSamples, grid.periodSamples / first.periodSamples - 1);
    this.grid = grid;
    this.template = template;

    const bursts = references.map((burst) => windowsOn(grid, burst, tracking));
    const noiseTurns = Math.sqrt(noisePower / (2 * energy(template))) / (2 * Math.PI);
    const carrier = fitCarrier(
      bursts.map((windows) => windows.map((window) => this.readingOf([window], 0))),
      Math.max(noiseTurns, MIN_NOISE_TURNS),
    );
    checkWander(360 * carrier.wanderTurns);
    checkStillness(
      bursts.map(([{ samples }]) => samples),
      template,
      noisePower,
      tracking,
    );
    if (carrier.margin < MIN_MARGIN) {
      throw new LockLost('Two carrier offsets fit the reference state equally well.');
    }
    this.turnsPerSymbol = carrier.turnsPerSymbol;
  }

  /** A burst's windows, each with whatever phase the carrier had. */
  windows(burst: Burst): ComplexMatrix[] {
    return windowsOn(this.grid, burst, this.tracking).map(({ samples }) => samples);
  }

  /** Each burst's mean window, as if the radios had shared their clocks. */
  align(bursts: readonly Burst[], references: readonly Burst[]): Window[] {
    const { grid, tracking, turnsPerSymbol } = this;
    const readings = references.map((burst) => this.readingOf(windowsOn(grid, burst, tracking), turnsPerSymbol));
    return bursts.map((burst) => {
      const windows = windowsOn(grid, burst, tracking);
      const samples = meanWindow(windows, (symbol) => phaseAt(symbol, readings, turnsPerSymbol));
      return { samples, timeSamples: middleOf(windows) * periodOf(tracking) };
    });
  }

  private readingOf(windows: readonly GridWindow[], turnsPerSymbol: number): Reading {
    const middle = middleOf(windows);
    const averaged = meanWindow(windows, (symbol) => turnsPerSymbol * (symbol - middle));
    return { symbol: middle, turns: phaseTurns(innerProduct(this.template, averaged)) };
  }
}

function middleOf(windows: readonly GridWindow[]): number {
  return windows[0].symbol + (windows.length - 1) / 2;
}

function meanWindow(windows: readonly GridWindow[], turnsAt: (symbol: number) => number): ComplexMatrix {
  const sum = complexArray(windows[0].samples.shape);
  for (const { symbol, samples } of windows) addScaled(sum, samples, phasor(-turnsAt(symbol), 1 / windows.length));
  return sum;
}

function templateOf(
  [{ samples }]: readonly GridWindow[],
  tracking: Tracking,
): { template: ComplexMatrix; noisePower: number } {
  const fit = energy(samples) > 0 ? userTaps([samples], tracking, 0) : undefined;
  if (!fit?.taps.length) throw new LockLost('No pilot stands above the noise in the reference state.');
  return { template: signalOf(fit.taps, samples.shape[0], tracking), noisePower: fit.noisePower };
}

export function notCoherent(reason: string, cure: string): InputError {
  return new InputError({ code: 'NOT_COHERENT', problem: `The rig cannot be kept coherent: ${reason}.`, cure });
}

function checkTiming(scatterSamples: number, clockError: number): void {
  if (scatterSamples <= MAX_SCATTER_SAMPLES && Math.abs(clockError) <= MAX_CLOCK_ERROR) return;
  throw notCoherent(
    `the symbols drift by ${Math.round(1e6 * clockError)} ppm, and stray from that by ${scatterSamples.toFixed(1)} samples RMS`,
    'Use a receiver that stamps captures by counting its samples, and check the sample rates.',
  );
}

function checkWander(wanderDeg: number): void {
  if (wanderDeg <= MAX_WANDER_DEG) return;
  throw notCoherent(
    `the carrier's phase wanders by ${Math.round(wanderDeg)}° RMS from one reference to the next, and the limit is ${MAX_WANDER_DEG}°`,
    'Lock the radios to one reference, step the surface faster, or steer with a search that needs only power.',
  );
}

/** In a still room the reference's windows are multiples of the template, but for noise. */
function checkStillness(
  windows: readonly ComplexMatrix[],
  template: ComplexMatrix,
  noisePower: number,
  tracking: Tracking,
): void {
  const alike = mean(windows.map((window) => powerOf(innerProduct(template, window)) / energy(template) - noisePower));
  const change = 1 - alike / (tracking.windowSamples * userPower(windows, tracking, 0));
  if (change <= MAX_CHANGE) return;
  throw notCoherent(
    `${Math.round(100 * change)}% of the reference state's signal changed during the training`,
    'Keep the room still, or lock the radios to one reference so that motion can be estimated.',
  );
}
