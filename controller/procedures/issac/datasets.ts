import type { ComplexVector, NamedArrays } from '../../../core/arrays.js';
import { multiply } from '../../../core/linalg/matrix.js';
import { zadoffChu } from '../../../core/signal/zadoff-chu.js';
import { despread, type PilotRecording } from '../../../estimators/issac/pilots.js';
import { heldOutOfChannel, type HeldOut } from '../../metrics/held-out.js';
import { sweepLengths } from '../beams.js';
import {
  appliedCombiners,
  arraySettings,
  carrierOf,
  elementSignals,
  sentPowerMw,
  sweepSignals,
  tagged,
} from '../captures.js';
import { inputsOfManifold } from '../directions/manifold-file.js';
import type { Capture, Dataset, Outline } from '../procedure.js';
import { sweepInputs, type IssacSetup } from './setup.js';

export const TAGS = {
  sweep: 'sweep',
  baseline: 'baseline',
  heldOut: 'held-out',
  pilots: (label: string): string => `pilots:${label}`,
};

export function pilotsOf(length: number): ComplexVector {
  return zadoffChu(length, 1);
}

/** The data symbols alone, from which the angles come. */
export function sweepDataset(
  sweep: readonly Capture[],
  { beamformer, receiver, geometry, reconstruction, manifold }: IssacSetup,
): Dataset {
  const signals: NamedArrays = beamformer
    ? { combiners: appliedCombiners(sweep, beamformer), sweep: sweepSignals(sweep) }
    : { snapshots: elementSignals(sweep[0], receiver) };
  return manifold
    ? { inputs: { ...signals, ...inputsOfManifold(manifold) }, settings: { reconstruction } }
    : { inputs: signals, settings: { ...arraySettings(geometry, carrierOf(sweep[0])), reconstruction } };
}

export function issacOutline(setup: IssacSetup, data: string): Outline {
  const { geometry, carrierHz, manifold, reconstruction, steerBy, steps } = setup;
  return {
    lengths: { ...sweepLengths(setup, steps.sweep.length), points: manifold?.azimuthsDeg.length },
    settings: {
      ...(!manifold && arraySettings(geometry, carrierHz)),
      reconstruction,
      ...steerBy.find(({ label }) => label === data)?.settings,
    },
  };
}

function pilotRecording(captures: readonly Capture[], { beamformer, receiver }: IssacSetup): PilotRecording {
  const pilots = pilotsOf(captures[0].shape[1]);
  return beamformer
    ? { pilots, pilotCombiners: appliedCombiners(captures, beamformer), pilotSweep: sweepSignals(captures) }
    : { pilots, pilotSnapshots: elementSignals(captures[0], receiver) };
}

function heldOutOfBeams(captures: readonly Capture[], setup: IssacSetup): HeldOut {
  const { beams, outputs } = despread(pilotRecording(captures, setup), sentPowerMw(captures[0], setup.transmitter));
  return heldOutOfChannel(outputs, (channel: ComplexVector) => (beams ? multiply(beams, channel) : channel));
}

/** One dataset for each `steerBy`, which passes its settings on, and `ls` for the baseline. */
export function assembleIssac(captures: readonly Capture[], setup: IssacSetup): Record<string, Dataset> {
  const data = sweepDataset(tagged(captures, TAGS.sweep), setup);
  const heldOut = tagged(captures, TAGS.heldOut);
  const references = heldOut.length > 0 ? { heldOut: heldOutOfBeams(heldOut, setup) } : {};
  const withPilots = (tag: string, settings: object): Dataset => {
    const pilots = tagged(captures, tag);
    return {
      inputs: { ...data.inputs, ...pilotRecording(pilots, setup) },
      settings: { ...data.settings, pilotPower: sentPowerMw(pilots[0], setup.transmitter), ...settings },
      references,
    };
  };
  return {
    ...Object.fromEntries(
      setup.steerBy.map(({ label, settings }) => [label, withPilots(TAGS.pilots(label), settings)]),
    ),
    ...(setup.baselinePilotLength > 0 && { ls: withPilots(TAGS.baseline, {}) }),
  };
}

export function issacInputs({ beamformer, steerBy, baselinePilotLength }: IssacSetup): Record<string, string[]> {
  const inputs = [
    ...sweepInputs(beamformer),
    'pilots',
    ...(beamformer ? ['pilotCombiners', 'pilotSweep'] : ['pilotSnapshots']),
  ];
  const names = [...steerBy.map(({ label }) => label), ...(baselinePilotLength > 0 ? ['ls'] : [])];
  return Object.fromEntries(names.map((name) => [name, inputs]));
}
