/** The training that a user heard, checked and arranged by subcarrier. */
import {
  complexArray,
  formatShape,
  range,
  reshape,
  slices,
  type ComplexArray,
  type ComplexMatrix,
  type RealArray,
} from '../../core/arrays.js';
import { signedBin } from '../../core/signal/fft.js';
import type { Marks } from '../../core/antennas/rulers.js';
import { meanOfLists } from '../../core/sequences.js';
import { badSetting } from '../../core/validation.js';
import { badInput } from '../inputs.js';
import type { SoundingSettings } from './settings.js';

export const soundingInputs = {
  samples: {
    summary: 'what the user received, with the subcarriers in FFT order',
    axes: ['blocks', 'subcarriers', 'symbols'],
    iq: true,
    mayOmit: 'subcarriers',
  },
  marks: {
    summary: 'the element that sent each symbol, ascending; one ruler, or one for each block',
    axes: ['rulers', 'symbols'],
    mayOmit: 'rulers',
    real: true,
  },
} as const;

/** The blocks that share one ruler, on one subcarrier. */
export interface RulerBlocks {
  readonly marks: Marks;
  /** blocks × symbols */
  readonly snapshots: ComplexMatrix;
}

export interface Subcarrier {
  /** In this subcarrier's own wavelengths, which is all that beam squint amounts to. */
  readonly spacing: number;
  /** One for all blocks, or one for each. */
  readonly rulerBlocks: readonly RulerBlocks[];
}

export interface Sounding {
  readonly elements: number;
  readonly noisePower: number;
  readonly blocks: number;
  readonly symbols: number;
  readonly subcarriers: readonly Subcarrier[];
}

export type Band = Pick<SoundingSettings, 'spacing' | 'bandwidthHz' | 'carrierHz'>;

export function readSounding(samples: ComplexArray, marks: RealArray, settings: SoundingSettings): Sounding {
  const { elements, noisePower } = settings;
  const [blocks, count, symbols] = samples.shape.length === 3 ? samples.shape : [samples.shape[0], 1, samples.shape[1]];
  const rulers = readRulers(marks, blocks, symbols, elements);
  const rows = reshape(samples, [blocks * count, symbols]);
  const subcarriers = squintedSpacings(settings, count).map((spacing, bin) => {
    const heard = pickRows(
      rows,
      range(blocks).map((block) => block * count + bin),
    );
    const byRuler = slices(reshape(heard, [rulers.length, blocks / rulers.length, symbols]));
    return { spacing, rulerBlocks: byRuler.map((snapshots, ruler) => ({ marks: rulers[ruler], snapshots })) };
  });
  return { elements, noisePower, blocks, symbols, subcarriers };
}

/** spacing · (1 + f / carrier) for each subcarrier, in FFT order: eqs 6 and 20 with the factor that they lack. */
export function squintedSpacings({ spacing, bandwidthHz, carrierHz }: Band, subcarriers: number): number[] {
  if (bandwidthHz === 0) return range(subcarriers).map(() => spacing);
  if (carrierHz === undefined) {
    throw badSetting(['carrierHz'], 'is missing.', 'Beam squint needs it: give it, or set bandwidthHz=0.');
  }
  if (bandwidthHz >= 2 * carrierHz) {
    throw badSetting(['bandwidthHz'], `is ${bandwidthHz}, which reaches below 0 Hz.`, 'Check it and carrierHz.');
  }
  return range(subcarriers).map(
    (bin) => spacing * (1 + (signedBin(bin, subcarriers) * bandwidthHz) / subcarriers / carrierHz),
  );
}

function readRulers({ shape, data }: RealArray, blocks: number, symbols: number, elements: number): Marks[] {
  const count = data.length / symbols;
  if (count !== 1 && count !== blocks) {
    const problem = `has the shape ${formatShape(shape)}, but "samples" has ${blocks} blocks.`;
    throw badInput('marks', problem, 'Supply one ruler, or one for each block.');
  }
  data.forEach((mark, at) => {
    if (!Number.isInteger(mark) || mark < 0 || mark >= elements) {
      const cure = `With elements=${elements}, each must be a whole number from 0 to ${elements - 1}.`;
      throw badInput('marks', `holds ${mark}.`, cure);
    }
    if (at % symbols > 0 && mark <= data[at - 1]) {
      throw badInput('marks', `has ${mark} after ${data[at - 1]}.`, 'They must ascend: sort the samples with them.');
    }
  });
  return range(count).map((ruler) => Array.from(data.subarray(ruler * symbols, (ruler + 1) * symbols)));
}

/** Ψ: the rows of the whole array's responses that belong to the marks. */
export function atMarks(responses: ComplexMatrix, marks: Marks): ComplexMatrix {
  return pickRows(responses, marks);
}

function pickRows({ shape: [, columns], data }: ComplexMatrix, rows: readonly number[]): ComplexMatrix {
  const width = 2 * columns;
  const picked = new Float64Array(rows.length * width);
  for (let i = 0; i < rows.length; i++) picked.set(data.subarray(rows[i] * width, (rows[i] + 1) * width), i * width);
  return complexArray([rows.length, columns], picked);
}

export function mirrorOf(bin: number, subcarriers: number): number {
  return (subcarriers - bin) % subcarriers;
}

/** Eq 31. The taps of a path are real, so its power is the same on a subcarrier and on its mirror. */
export function averageMirrors(bySubcarrier: readonly Float64Array[]): Float64Array[] {
  const count = bySubcarrier.length;
  return bySubcarrier.map((values, bin) => meanOfLists([values, bySubcarrier[mirrorOf(bin, count)]]));
}
