/** One state of the rig that is measured again and again, so that drift and jumps of phase show. */
import { z } from 'zod';
import { range, slices } from '../../core/arrays.js';
import { steeredBeams } from '../../core/antennas/codebooks.js';
import { powerOf, type Complex } from '../../core/complex.js';
import { energy, innerProduct } from '../../core/elementwise.js';
import { phaseTurns } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';
import { positionOf, withinLimits } from '../../drivers/roles/positioner.js';
import { change, type Bound, type Change } from '../../drivers/roles/roles.js';
import { receivingSteps } from './beams.js';
import { inputSignals } from './captures.js';
import type { Recording, RoleFinder, Run } from './procedure.js';
import { requireStorable } from './requirements.js';
import { s21AtCarrier, TONE_PERIOD, coherentTone, toneOver } from './tone.js';

export const referenceSchema = z.strictObject({
  everyRuns: z.int().min(1).default(10).describe('It is also measured before the first run and after the last'),
  thresholdDeg: z.number().positive().max(180).default(5).describe('Runs next to a larger drift are flagged'),
  azimuthDeg: z.number().min(-90).max(90).default(0).describe('Where the beams point; aim them at the source'),
  samples: z.int().min(2).default(1024).describe('In its capture'),
});

type Settings = z.output<typeof referenceSchema>;

export interface Reference extends Settings {
  readonly step: readonly Change[];
  readonly recording: Recording;
  readonly transmitter?: Bound<'transmitter'>;
}

export interface Reading {
  /** One for each channel: against the transmitter where they share an oscillator, and else against the first. */
  readonly phasesDeg: readonly number[];
  /** The largest that noise gives any of them. */
  readonly noiseDeg: number;
}

export function prepareReference(settings: Settings, roles: RoleFinder, carrierHz: number): Reference {
  const { azimuthDeg, samples } = settings;
  const parked = roles.all('positioner').map((positioner) =>
    change(
      positioner,
      positionOf(positioner.spec, (axis) => withinLimits(positioner.spec, axis, 0)),
    ),
  );
  const aimed = roles.all('beamformer').flatMap((beamformer) => {
    const { geometry, chains } = beamformer.spec;
    const beams = steeredBeams(geometry, carrierHz, [{ azimuthDeg, elevationDeg: 0 }]);
    return receivingSteps(beamformer, beams, [range(chains).fill(0)])[0];
  });
  const common = { ...settings, step: [...parked, ...aimed] };

  const meter = roles.all('meter').find(({ spec }) => spec.quantity === 's21');
  const [receiver, transmitter] = [roles.all('receiver').at(0), roles.all('transmitter').at(0)];
  if (receiver && (receiver.spec.channels > 1 || (transmitter && receiver.spec.synchronized))) {
    requireStorable(receiver, samples, ['reference', 'samples']);
    const alignSamples = receiver.spec.synchronized ? TONE_PERIOD : 1;
    return { ...common, transmitter, recording: { receiver, samples, alignSamples } };
  }
  if (meter) return { ...common, recording: { meter } };
  const cure = 'It needs two receiver channels, a receiver synchronized with a transmitter, or a network analyser.';
  throw badSetting(['reference'], 'is given, but this rig measures no phase.', cure);
}

export async function readReference(run: Run, { step, recording, transmitter }: Reference): Promise<Reading> {
  if (transmitter) await run.transmit(transmitter, coherentTone(transmitter));
  const [capture] = await run.sequence('reference', [step], recording);
  if (transmitter) await run.silence(transmitter);
  if ('meter' in recording) return { phasesDeg: [degreesOf(s21AtCarrier(capture))], noiseDeg: 0 };

  const channels = slices(inputSignals(capture));
  const samples = capture.shape[1];
  const sent = transmitter && recording.receiver.spec.synchronized ? toneOver(transmitter, samples) : undefined;
  const against = sent ?? channels[0];
  const products = channels.map((channel) => innerProduct(against, channel));
  const coherences = products.map((product, index) => powerOf(product) / (energy(against) * energy(channels[index])));
  const worst = Math.min(...coherences.map((coherence) => coherence || 0));
  const noiseDeg = (180 / Math.PI) * Math.sqrt(Math.max(0, 1 / worst - 1) / (2 * samples));
  return { phasesDeg: products.map(degreesOf), noiseDeg: Math.min(noiseDeg, 180) };
}

const degreesOf = (value: Complex): number => 360 * phaseTurns(value);
