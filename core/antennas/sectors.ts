/** Beams of phases alone that cover a run of DFT beams. Of n DFT beams, beam b advances by (2b + 1 − n) / 2n turns an element. */
import { range, tabulate, type ComplexVector } from '../arrays.js';
import { RecentValues } from '../memo.js';
import { phasor } from '../portable-math.js';

/** Along one axis. */
export interface Sector {
  readonly first: number;
  readonly count: number;
}

/** The time to design a wide beam grows as the square of this. */
export const MAX_WIDE_BEAM_ELEMENTS = 256;

const MAX_DESIGN_BITS = 6;
const PASSES = 20;
const POINTS_PER_BEAM = 8;

/** Of the beam's centre. At half-wavelength spacing, twice this is its direction cosine. */
export function centreTurns({ first, count }: Sector, elements: number): number {
  return (2 * first + count - elements) / (2 * elements);
}

/** The beam of a panel, row by row, from a sector of its rows and one of its columns. A line is a panel of one row. */
export function sectorBeam(shape: readonly number[], sectors: readonly Sector[], phaseBits: number): ComplexVector {
  const [down, across] = sectors.map((sector, axis) =>
    wideBeamTurns(shape[axis], sector.count, phaseBits).map((turns, m) => turns + m * centreTurns(sector, shape[axis])),
  );
  return tabulate([down.length * across.length], (element) =>
    phasor(down[Math.floor(element / across.length)] - down[0] + across[element % across.length] - across[0]),
  );
}

const designs = new RecentValues<string, readonly number[]>(64);

/** The phases of a beam about broadside that is as wide as so many DFT beams. */
function wideBeamTurns(elements: number, beams: number, phaseBits: number): readonly number[] {
  if (beams === 1) return range(elements).fill(0);
  const levels = 1 << Math.min(phaseBits, MAX_DESIGN_BITS);
  return designs.get(`${elements} ${beams} ${levels}`, () => designWideBeam(elements, beams, levels));
}

/** A chirp has the right width, but deep ripple. So each element in turn takes the code that minimises Σ 1 / power². */
function designWideBeam(elements: number, beams: number, levels: number): number[] {
  const phases = range(levels).map((code) => phasor(code / levels));
  const chirpTurns = (m: number): number => (beams * (m - (elements - 1) / 2) ** 2) / (2 * elements ** 2);
  const codes = range(elements).map((m) => Math.round(chirpTurns(m) * levels) % levels);
  const points = POINTS_PER_BEAM * (beams - 1) + 1;
  const responses = range(elements).map(
    (m) => tabulate([points], (point) => phasor((-m * (point - (points - 1) / 2)) / (POINTS_PER_BEAM * elements))).data,
  );
  const pattern = new Float64Array(2 * points);
  const addElement = (m: number, sign: number): void => {
    const [{ re, im }, response] = [phases[codes[m]], responses[m]];
    for (let at = 0; at < pattern.length; at += 2) {
      pattern[at] += sign * (re * response[at] - im * response[at + 1]);
      pattern[at + 1] += sign * (re * response[at + 1] + im * response[at]);
    }
  };
  const costWith = (m: number, code: number, enough: number): number => {
    const [{ re, im }, response] = [phases[code], responses[m]];
    let cost = 0;
    for (let at = 0; at < pattern.length && cost < enough; at += 2) {
      const x = pattern[at] + re * response[at] - im * response[at + 1];
      const y = pattern[at + 1] + re * response[at + 1] + im * response[at];
      const power = x * x + y * y + 1e-9;
      cost += 1 / (power * power);
    }
    return cost;
  };

  codes.forEach((_, m) => addElement(m, 1));
  for (let pass = 0; pass < PASSES; pass++) {
    for (let m = 0; m < elements; m++) {
      addElement(m, -1);
      let least = costWith(m, codes[m], Infinity);
      for (let code = 0; code < levels; code++) {
        const cost = costWith(m, code, least);
        if (cost < least) [least, codes[m]] = [cost, code];
      }
      addElement(m, 1);
    }
  }
  return codes.map((code) => code / levels);
}
