/** What the procedures that need only a meter share. */
import { toComplex } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { BeamrigError } from '../../core/errors.js';
import { dbToPower } from '../../core/portable-math.js';
import type { Pose } from '../../core/antennas/pose.js';
import { decodeSamples, type RawSamples } from '../../core/samples.js';
import type { Bound } from '../../drivers/roles/roles.js';
import type { Capture, RoleFinder, Run } from './procedure.js';
import { bareCarrier } from './tone.js';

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
