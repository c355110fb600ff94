/** The delay-gain method of section VI-A: given its delay, a path has one gain a block, which all subcarriers share. */
import { complexArray, permuteAxes, reshape, slices, stack, tabulate, type ComplexMatrix } from '../../core/arrays.js';
import { columnEnergies, scaleColumns, weighColumns } from '../../core/linalg/columns.js';
import { addScaled, conjugate } from '../../core/elementwise.js';
import { fft, inverseFft } from '../../core/signal/fft.js';
import { joinColumns } from '../../core/linalg/matrix.js';
import { RecentValues } from '../../core/memo.js';
import { pulseTaps, raisedCosine } from '../../core/signal/pulse.js';
import { evenlySpaced, indexOfLargest, meanOfLists } from '../../core/sequences.js';
import { ShapeBank } from '../../core/signal/shape-bank.js';
import { joinRows, lmmseGains } from './gains.js';
import { atMarks, type Sounding } from './sounding.js';

export interface DelaySettings {
  readonly taps: number;
  readonly rollOff: number;
  readonly delayGrid?: number;
  readonly dgFit: 'joint' | 'paper';
}

/** Each list has one entry a subcarrier. */
export interface SubcarrierFits {
  /** elements × paths */
  readonly responses: readonly ComplexMatrix[];
  readonly powers: readonly Float64Array[];
  /** ζ, blocks × paths */
  readonly gains: readonly ComplexMatrix[];
}

const recentPulses = new RecentValues<string, ShapeBank>(4);

/** Finds each path's delay, and refits its gains under that delay (eqs 40 to 43). */
export function refineByDelays(
  sounding: Sounding,
  fits: SubcarrierFits,
  settings: DelaySettings,
): { delaysSamples: number[]; gains: ComplexMatrix[] } {
  const delaysSamples = findDelays(fits.gains, settings);
  const spectra = fft(pulseColumns(delaysSamples, fits.gains.length, settings), 0); // β, subcarriers × paths
  const shared = settings.dgFit === 'paper' ? projectedGains(fits, spectra) : jointGains(sounding, fits, spectra);
  return { delaysSamples, gains: slices(spectra).map((spectrum) => weighColumns(shared, spectrum)) };
}

/** p(n − τ) with one column a delay, and zeros from the last tap to `length`. */
function pulseColumns(delays: readonly number[], length: number, { taps, rollOff }: DelaySettings): ComplexMatrix {
  return tabulate([length, delays.length], (at) => {
    const tap = Math.floor(at / delays.length);
    return { re: tap < taps ? raisedCosine(tap - delays[at % delays.length], rollOff) : 0, im: 0 };
  });
}

/** Eq 41, maximised: the pulse that correlates best with a path's taps, summed over the blocks. */
function findDelays(
  gains: readonly ComplexMatrix[],
  { taps, rollOff, delayGrid = 20 * taps }: DelaySettings,
): number[] {
  const [blocks, paths] = gains[0].shape;
  const candidates = evenlySpaced(0, taps - 1, delayGrid);
  const pulses = recentPulses.get(
    [taps, rollOff, delayGrid].join(),
    () => new ShapeBank(candidates.map((delay) => pulseTaps(delay, rollOff, taps))),
  );
  const impulses = inverseFft(stack(gains), 0).data.subarray(0, 2 * taps * blocks * paths);
  const byPath = permuteAxes(complexArray([taps, blocks, paths], impulses), [2, 1, 0]);
  return slices(reshape(byPath, [paths, blocks, taps])).map(
    (heard) => candidates[indexOfLargest(pulses.matches(heard))],
  );
}

/** Eq 42. It fits estimates that were already shrunk, and so comes out too small. */
function projectedGains({ gains }: SubcarrierFits, spectra: ComplexMatrix): ComplexMatrix {
  const sum = complexArray(gains[0].shape);
  slices(conjugate(spectra)).forEach((spectrum, bin) => addScaled(sum, weighColumns(gains[bin], spectrum), 1));
  return scaleColumns(
    sum,
    columnEnergies(spectra).map((energy) => 1 / energy),
  );
}

/** One LMMSE fit to the samples of all subcarriers at once. */
function jointGains(
  { subcarriers, noisePower }: Sounding,
  fits: SubcarrierFits,
  spectra: ComplexMatrix,
): ComplexMatrix {
  const energies = columnEnergies(spectra);
  const powers = meanOfLists(fits.powers).map((mean, i) => (mean * subcarriers.length) / energies[i]);
  const perRuler = subcarriers[0].rulerBlocks.map(({ marks }, group) => {
    const responses = slices(spectra).map((spectrum, bin) =>
      weighColumns(atMarks(fits.responses[bin], marks), spectrum),
    );
    const snapshots = joinColumns(subcarriers.map(({ rulerBlocks }) => rulerBlocks[group].snapshots));
    return lmmseGains(snapshots, joinRows(responses), powers, noisePower);
  });
  return joinRows(perRuler);
}
