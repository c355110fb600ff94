/** What each built-in procedure's setup already says of its datasets, so that estimators' limits are met in planning. */
import { elementCount } from '../../../core/antennas/geometry.js';
import type { AxisLengths } from '../../../estimators/estimator.js';
import type { Fields } from '../../metrics/metric.js';
import type { HolographicSetup } from '../../procedures/holographic/setup.js';
import type { IssacSetup } from '../../procedures/issac/setup.js';
import type { RisSetup } from '../../procedures/ris/setup.js';
import type { RulerTrainingSetup } from '../../procedures/ruler-training/setup.js';
import type { Sounder } from '../../procedures/sounding.js';

/** The part of a dataset that is known before it is measured. */
export interface Outline {
  readonly lengths: AxisLengths;
  readonly settings?: Fields;
}

type Receiving = Pick<Sounder, 'receiver' | 'beamformer'>;

function elementsOf({ beamformer, receiver }: Receiving): number {
  return elementCount((beamformer ?? receiver).spec.geometry);
}

function sweepLengths(setup: Receiving, steps: number): AxisLengths {
  const { beamformer } = setup;
  return { elements: elementsOf(setup), ...(beamformer && { steps, chains: beamformer.spec.chains }) };
}

function ofSurfaceTraining({ surface, symbols, patterns, directLink }: RisSetup): Outline {
  const { rows, columns } = surface.spec.geometry;
  if (patterns === 'hadamard') return { lengths: { rows, columns } };
  return { lengths: { symbols: directLink === 'complements' ? 2 * symbols : symbols, rows, columns } };
}

const OUTLINES: Readonly<Record<string, (setup: never, data: string) => Outline>> = {
  issac: (setup: IssacSetup, data) => ({
    lengths: sweepLengths(setup, setup.steps.sweep.length),
    settings: { reconstruction: setup.reconstruction, ...setup.steerBy.find(({ label }) => label === data)?.settings },
  }),
  'beam-sweep': (setup: Receiving & Pick<Sounder, 'steps'>) => ({
    lengths: sweepLengths(setup, setup.steps.length),
    settings: { reconstruction: 'covariance' },
  }),
  'issac-tone': (setup: Receiving) => ({ lengths: { elements: elementsOf(setup) } }),
  'pilot-contamination': (setup: Receiving) => ({ lengths: { elements: elementsOf(setup) } }),
  holographic: (setup: HolographicSetup, data) => ({
    lengths: { elements: elementsOf(setup), ...(data === 'learnt' && { pastBlocks: setup.pastBlocks }) },
    settings: { rows: setup.grid.rows },
  }),
  'ruler-training': (setup: RulerTrainingSetup, data) => {
    const { geometry, blocks, subcarriers, marks, redrawMarks, cyclicPrefixSamples, scoredBlocks } = setup;
    // With the true paths given, none has to be identified from the marks.
    const identified = data === 'training' && { symbols: marks.length, rulers: redrawMarks ? blocks : 1 };
    return {
      lengths: { elements: geometry.elements, blocks, subcarriers, ...identified },
      settings: { taps: Math.max(1, Math.min(cyclicPrefixSamples, subcarriers)), lastBlocks: scoredBlocks },
    };
  },
  'ris-training': ofSurfaceTraining,
  'ris-steer': ofSurfaceTraining,
};

export function outlineOf(procedure: string, setup: object, data: string): Outline | undefined {
  return Object.hasOwn(OUTLINES, procedure) ? OUTLINES[procedure](setup as never, data) : undefined;
}
