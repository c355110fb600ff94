import { realArray, stack, tabulate, valueAt, type ComplexCube, type RealArray } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { energy } from '../../../core/elementwise.js';
import { submatrix } from '../../../core/linalg/matrix.js';
import { mean } from '../../../core/statistics.js';
import { heldOutOfChannel, type HeldOut } from '../../metrics/held-out.js';
import { carrierOf, inputSignals, sampleRateOf, spacingAt, tagged } from '../captures.js';
import type { Capture, Dataset } from '../procedure.js';
import { BlockReader, byBlock, TAGS, type Block } from './blocks.js';
import type { RulerTrainingSetup } from './setup.js';

export function assembleRulerTraining(
  captures: readonly Capture[],
  setup: RulerTrainingSetup,
): Record<string, Dataset> {
  const { geometry, subcarriers, cyclicPrefixSamples, scoredBlocks } = setup;
  const reader = new BlockReader(setup);
  const blocks = byBlock(captures, setup).map((block) => reader.read(block));
  const [quiet] = tagged(captures, TAGS.noise);
  const training = {
    inputs: { samples: channelsOf(blocks, 0, setup.marks.length), marks: marksOf(blocks, setup) },
    settings: {
      elements: geometry.elements,
      spacing: spacingAt(quiet, geometry),
      carrierHz: carrierOf(quiet),
      bandwidthHz: sampleRateOf(quiet),
      noisePower: noisePowerOf(quiet, blocks),
      taps: Math.max(1, Math.min(cyclicPrefixSamples, subcarriers)),
      lastBlocks: scoredBlocks,
    },
    references: setup.heldOutSymbols > 0 ? { heldOut: heldOutOfElements(blocks.slice(-scoredBlocks), setup) } : {},
  };
  return { training };
}

/** blocks × subcarriers × so many symbols */
function channelsOf(blocks: readonly Block[], firstSymbol: number, symbols: number): ComplexCube {
  return stack(blocks.map(({ channels }) => submatrix(channels, 0, firstSymbol, channels.shape[0], symbols)));
}

function elementsOf({ sources }: Block): number[] {
  return sources.map(({ element }) => element);
}

function marksOf(blocks: readonly Block[], { marks: { length }, redrawMarks }: RulerTrainingSetup): RealArray {
  const sent = (redrawMarks ? blocks : [blocks[0]]).flatMap((block) => elementsOf(block).slice(0, length));
  return realArray(redrawMarks ? [blocks.length, length] : [length], Float64Array.from(sent));
}

/** The receiver's noise and the feedback's error, in the units of the channel. */
function noisePowerOf(quiet: Capture, blocks: readonly Block[]): number {
  const errorPower = mean(blocks.map((block) => block.errorPower));
  return (energy(inputSignals(quiet)) / quiet.shape[1] + errorPower) / powerOf(blocks[0].sources[0].weight);
}

function heldOutOfElements(scored: readonly Block[], { marks, heldOutSymbols }: RulerTrainingSetup): HeldOut {
  const heard = channelsOf(scored, marks.length, heldOutSymbols);
  const sources = scored.map((block) => elementsOf(block).slice(marks.length));
  return heldOutOfChannel(heard, (channel: ComplexCube) => {
    const [blocks, subcarriers, elements] = channel.shape;
    if (blocks !== scored.length)
      throw new RangeError(`the channel is of ${blocks} blocks, not the ${scored.length} scored`);
    return tabulate(heard.shape, (at) => {
      const row = Math.floor(at / heldOutSymbols);
      return valueAt(channel, row * elements + sources[Math.floor(row / subcarriers)][at % heldOutSymbols]);
    });
  });
}
