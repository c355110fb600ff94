/** From the captures of a block to the channel of each element that sent in it. */
import {
  complexArray,
  range,
  reshape,
  slice,
  slices,
  stack,
  tabulate,
  valueAt,
  type ComplexMatrix,
  type ComplexVector,
} from '../../../core/arrays.js';
import { columnEnergies, weighColumns } from '../../../core/linalg/columns.js';
import { dividedBy, type Complex } from '../../../core/complex.js';
import { addScaled, conjugate, hadamard, scale } from '../../../core/elementwise.js';
import { feedbackErrorPower } from '../../../core/signal/feedback.js';
import { fft } from '../../../core/signal/fft.js';
import { submatrix, transpose } from '../../../core/linalg/matrix.js';
import { RecentValues } from '../../../core/memo.js';
import { demodulateOfdm, symbolSamples } from '../../../core/signal/ofdm.js';
import { dbToAmplitude } from '../../../core/portable-math.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { cyclicShift, zadoffChu } from '../../../core/signal/zadoff-chu.js';
import { appliedWeights, type ShifterCodes } from '../../../drivers/roles/beamformer.js';
import { CHAIN_WEIGHTS } from '../../../estimators/wideband/ruler-design.js';
import { inputSignals, startSampleOf, stateAt, tagged } from '../captures.js';
import type { Capture } from '../procedure.js';
import { symbolsPerBlock, type RulerTrainingSetup } from './setup.js';

export const TAGS = { noise: 'noise', training: 'training' };

/** The element that a state sends from, and what it multiplies the pilot by there. */
interface Source {
  readonly element: number;
  readonly weight: Complex;
}

export interface Block {
  /** Of the marks and the held-out symbols. */
  readonly sources: readonly Source[];
  /** subcarriers × those symbols: the channel from each source, with noise. */
  readonly channels: ComplexMatrix;
  /** Of the quantiser, in the units of the captures. */
  readonly errorPower: number;
}

/** It has unit power on every subcarrier. As it loops, each turn is the cyclic prefix of the next. */
export function pilotOf({ subcarriers }: RulerTrainingSetup): ComplexVector {
  return zadoffChu(subcarriers, 1);
}

/** The training's captures, block by block. */
export function byBlock(captures: readonly Capture[], setup: RulerTrainingSetup): Capture[][] {
  const training = tagged(captures, TAGS.training);
  const each = setup.tabled ? 1 : symbolsPerBlock(setup);
  return range(training.length / each).map((block) => training.slice(block * each, (block + 1) * each));
}

/** Takes the mean of the last symbols, in which no element was meant to send, from all. In place. */
function removeLeak(heard: ComplexMatrix, nullSymbols: number): void {
  const symbols = slices(heard);
  const leak = complexArray([heard.shape[1]]);
  for (const symbol of symbols.slice(-nullSymbols)) addScaled(leak, symbol, 1 / nullSymbols);
  for (const symbol of symbols) addScaled(symbol, leak, -1);
}

/** Takes out of a block what the array is known to have sent. States and pilots recur, so each is worked out once. */
export class BlockReader {
  private readonly sources = new RecentValues<ShifterCodes, Source>(1024);
  private readonly pilots = new RecentValues<number, ComplexVector>(1024);

  constructor(private readonly setup: RulerTrainingSetup) {}

  read(captures: readonly Capture[]): Block {
    const { beamformer, transmitter, receiver, subcarriers, nullSymbols } = this.setup;
    const symbols = symbolsPerBlock(this.setup);
    const heard = reshape(stack(captures.map((capture) => this.withoutPilot(capture))), [symbols, subcarriers]);
    const { feedbackBits } = receiver.spec;
    const errorPower = feedbackBits ? feedbackErrorPower(heard, feedbackBits) : 0;

    const sent = symbols - nullSymbols;
    if (nullSymbols > 0) removeLeak(heard, nullSymbols);

    const amplitude = dbToAmplitude(stateAt(captures[0], transmitter).powerDbm);
    const states = captures.flatMap((capture) => {
      const state = stateAt(capture, beamformer);
      return state.table?.states ?? [state];
    });
    const sources = states
      .slice(0, sent)
      .map((codes) => this.sources.get(codes, () => this.sourceOf(codes, amplitude)));
    const inverses = tabulate([sent], (symbol) => dividedBy({ re: 1, im: 0 }, sources[symbol].weight));
    return {
      sources,
      channels: weighColumns(transpose(submatrix(heard, 0, 0, sent, subcarriers)), inverses),
      errorPower,
    };
  }

  /** symbols × subcarriers */
  private withoutPilot(capture: Capture): ComplexMatrix {
    const { setup } = this;
    const { receiver, subcarriers, cyclicPrefixSamples } = setup;
    const signals = inputSignals(capture);
    const heard = receiver.spec.feedbackBits ? signals : demodulateOfdm(slice(signals, 0), setup);
    const firstSample = startSampleOf(capture) + cyclicPrefixSamples;
    const pilots = range(heard.shape[0]).map((symbol) => {
      const shift = (firstSample + symbol * symbolSamples(setup)) % subcarriers;
      return this.pilots.get(shift, () =>
        conjugate(scale(fft(cyclicShift(pilotOf(setup), -shift)), 1 / Math.sqrt(subcarriers))),
      );
    });
    return hadamard(heard, stack(pilots));
  }

  /** From the codes that the array acknowledged. */
  private sourceOf(codes: ShifterCodes, amplitude: number): Source {
    const weights = appliedWeights(this.setup.beamformer.spec, codes);
    const sum = complexArray([weights.shape[1]]);
    CHAIN_WEIGHTS.forEach((weight, chain) => addScaled(sum, slice(weights, chain), amplitude * weight));
    const element = indexOfLargest(columnEnergies(reshape(sum, [1, sum.shape[0]])));
    return { element, weight: valueAt(sum, element) };
  }
}
