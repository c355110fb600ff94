/** The delay-gain method of section VI-A: given its delay, a path has one gain a block, which all subcarriers share. */
import {
  complexArray,
  permuteAxes,
  reshape,
  slices,
  stack,
  tabulate,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import { columnEnergies, scaleColumns, weighColumns } from '../../core/columns.js';
import { addScaled, conjugate } from '../../core/elementwise.js';
import { fft, inverseFft } from '../../core/fft.js';
import { joinColumns, submatrix, transpose } from '../../core/matrix.js';
import { raisedCosine } from '../../core/pulse.js';
import { evenlySpaced, indexOfLargest, meanOfLists } from '../../core/sequences.js';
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
function findDelays(gains: readonly ComplexMatrix[], settings: DelaySettings): number[] {
  const { taps, delayGrid = 20 * taps } = settings;
  const [blocks, paths] = gains[0].shape;
  const candidates = evenlySpaced(0, taps - 1, delayGrid);
  const pulses = slices(unitRows(pulseColumns(candidates, taps, settings)));
  const byPath = reshape(permuteAxes(inverseFft(stack(gains), 0), [2, 0, 1]), [paths, gains.length, blocks]);
  return slices(byPath).map((impulses) => {
    const heard = unitRows(submatrix(impulses, 0, 0, taps, blocks));
    return candidates[indexOfLargest(pulses.map((pulse) => summedMatch(pulse, heard)))];
  });
}

/** Σ |pᵀ z| over the rows z, for a pulse p that is real. */
function summedMatch({ data: p }: ComplexVector, { data: z }: ComplexMatrix): number {
  let sum = 0;
  for (let at = 0; at < z.length;) {
    let re = 0, im = 0; // prettier-ignore
    for (let tap = 0; tap < p.length; tap += 2, at += 2) {
      re += p[tap] * z[at];
      im += p[tap] * z[at + 1];
    }
    sum += Math.sqrt(re * re + im * im);
  }
  return sum;
}

/** The columns as rows of unit length. One that is all zero stays so. */
function unitRows(matrix: ComplexMatrix): ComplexMatrix {
  const factors = columnEnergies(matrix).map((energy) => (energy > 0 ? 1 / Math.sqrt(energy) : 0));
  return transpose(scaleColumns(matrix, factors));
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
  const byLook = subcarriers[0].looks.map(({ marks }, look) => {
    const responses = slices(spectra).map((spectrum, bin) =>
      weighColumns(atMarks(fits.responses[bin], marks), spectrum),
    );
    const snapshots = joinColumns(subcarriers.map(({ looks }) => looks[look].snapshots));
    return lmmseGains(snapshots, joinRows(responses), powers, noisePower);
  });
  return joinRows(byLook);
}
