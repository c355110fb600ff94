/** What the procedures that need only a meter share. */
import { toComplex } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { BeamrigError } from '../../core/errors.js';
import { dbToPower } from '../../core/portable-math.js';
import type { Pose } from '../../core/antennas/pose.js';
import { decodeSamples, type RawSamples } from '../../core/samples.js';
import type { Bound } from '../../drivers/roles/roles.js';
import { fullScaleSignals } from './captures.js';
import type { Capture, Recording, RoleFinder, Run } from './procedure.js';
import { requireSingleAntenna, requireStorable } from './requirements.js';
import { bareCarrier, coherentTone } from './tone.js';

export interface Metering {
  readonly meter: Bound<'meter'>;
  /** What a power meter listens to, unless that is a source outside the rig. */
  readonly transmitter?: Bound<'transmitter'>;
}

export function findMetering(roles: RoleFinder): Metering {
  const meter = roles.one('meter');
  return { meter, transmitter: meter.spec.quantity === 'power' ? roles.optional('transmitter') : undefined };
}

export function sourcePoseOf({ meter, transmitter }: Metering): Pose | undefined {
  return transmitter?.pose ?? meter.sourcePose;
}

/** Puts a bare carrier on the air, where the meter has no source of its own. */
export async function switchOn(run: Run, { transmitter }: Metering): Promise<void> {
  if (transmitter) await run.transmit(transmitter, bareCarrier(transmitter));
}

/** Powers from a meter, or from a receiver that stands in for one. */
export interface Listening {
  readonly listener: Bound<'meter'> | Bound<'receiver'>;
  readonly recording: Recording;
  readonly transmitter?: Bound<'transmitter'>;
}

export function listeningBy({ meter, transmitter }: Metering): Listening {
  return { listener: meter, recording: { meter }, transmitter };
}

/** By the rig's meter, or by its receiver if it has no meter. */
export function findListening(roles: RoleFinder, snapshots: number): Listening {
  if (roles.all('meter').length > 0 || roles.all('receiver').length === 0) return listeningBy(findMetering(roles));
  const [receiver, transmitter] = [roles.one('receiver'), roles.optional('transmitter')];
  requireStorable(receiver, snapshots, ['settings', 'snapshots']);
  if (transmitter) requireSingleAntenna(transmitter);
  return { listener: receiver, recording: { receiver, samples: snapshots }, transmitter };
}

/** A receiver gets a tone beside the carrier, since it may remove its own DC offset and a bare carrier with that. */
export async function startListening(run: Run, { listener, transmitter }: Listening): Promise<void> {
  if (transmitter)
    await run.transmit(transmitter, (listener.role === 'meter' ? bareCarrier : coherentTone)(transmitter));
}

/** Linear. A receiver's is a share of its full scale, summed over its channels. */
export function powerHeard({ recording }: Partial<Listening>, capture: Capture): number {
  // A setup from an older log has no recording, and was read by a meter.
  if (!recording || 'meter' in recording) return powerOfReading(capture);
  return energy(fullScaleSignals(capture)) / recording.samples;
}

/** A reading as a linear power: in mW or of full scale, or the mean of |S21|² over the sweep. */
export function powerOfReading(reading: RawSamples & Pick<Capture, 'device'>): number {
  const values = decodeSamples(reading);
  const power = values.kind === 'real' ? dbToPower(values.data[0]) : energy(toComplex(values)) / values.shape[0];
  if (Number.isFinite(power)) return power;
  throw new BeamrigError({
    code: 'READING_NOT_FINITE',
    problem: `"${reading.device}" gave a reading that is not a number.`,
    cure: 'Check that the meter is in range and calibrated.',
  });
}
