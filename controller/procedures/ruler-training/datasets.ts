import { realArray, stack, type ComplexCube, type RealArray } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { energy } from '../../../core/elementwise.js';
import { submatrix } from '../../../core/matrix.js';
import type { Fields } from '../../metrics/metric.js';
import { carrierOf, inputSignals, spacingAt, tagged } from '../captures.js';
import type { Capture, Dataset } from '../procedure.js';
import { BlockReader, byBlock, sampleRateOf, TAGS, type Block } from './blocks.js';
import type { RulerTrainingSetup } from './setup.js';

export function assembleRulerTraining(
  captures: readonly Capture[],
  setup: RulerTrainingSetup,
): Record<string, Dataset> {
  const { geometry, subcarriers, prefixSamples, scoredBlocks } = setup;
  const reader = new BlockReader(setup);
  const blocks = byBlock(captures, setup).map((block) => reader.read(block));
  const [quiet] = tagged(captures, TAGS.noise);
  const training = {
    inputs: { samples: channelsOf(blocks, 0, setup.marks.length), marks: marksOf(blocks, setup) },
    settings: {
      elements: geometry.elements,
      spacing: spacingAt(quiet, geometry),
      carrierHz: carrierOf(quiet),
      bandwidthHz: sampleRateOf(quiet, setup),
      noisePower: noisePowerOf(quiet, blocks),
      taps: Math.max(1, Math.min(prefixSamples, subcarriers)),
      lastBlocks: scoredBlocks,
    },
    references: heldOutOf(blocks.slice(-scoredBlocks), setup),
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

function marksOf(blocks: readonly Block[], { marks: { length }, redraw }: RulerTrainingSetup): RealArray {
  const sent = (redraw ? blocks : [blocks[0]]).flatMap((block) => elementsOf(block).slice(0, length));
  return realArray(redraw ? [blocks.length, length] : [length], Float64Array.from(sent));
}

/** The receiver's noise and the feedback's error, in the units of the channel. */
function noisePowerOf(quiet: Capture, blocks: readonly Block[]): number {
  const errorPower = blocks.reduce((sum, block) => sum + block.errorPower, 0) / blocks.length;
  return (energy(inputSignals(quiet)) / quiet.shape[1] + errorPower) / powerOf(blocks[0].sources[0].weight);
}

function heldOutOf(scored: readonly Block[], { marks, heldOutSymbols }: RulerTrainingSetup): Fields {
  if (heldOutSymbols === 0) return {};
  return {
    heldOutElements: scored.map((block) => elementsOf(block).slice(marks.length)),
    heldOutChannel: channelsOf(scored, marks.length, heldOutSymbols),
  };
}
