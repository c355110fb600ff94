import { elementCount } from '../../../core/antennas/geometry.js';
import { InputError, type Warn } from '../../../core/errors.js';
import { listNames } from '../../../core/names.js';
import type { Estimator } from '../../../estimators/estimator.js';
import { arraySettings } from '../../procedures/captures.js';
import { readRig } from '../../rig/rig.js';

/** The settings that describe a rig's receiving array, at the carrier that `settings` has, or else at the rig's. */
export async function settingsFromRig(
  path: string,
  { settings: { shape } }: Estimator,
  settings: Readonly<Record<string, unknown>>,
  warn: Warn,
): Promise<Record<string, unknown>> {
  const refusal = (problem: string, cure: string): InputError => new InputError({ code: 'BAD_SETTING', problem, cure });
  const { rig } = await readRig(path);
  const arrays = Object.entries(rig.devices).flatMap(([name, device]) => {
    const { beamformer, receiver, transmitter } = device.specs;
    const spec = beamformer ?? receiver;
    const receives = spec && elementCount(spec.geometry) > 1 && (receiver ?? !transmitter);
    return receives && !(receiver?.behind && receiver.behind !== name) ? [{ name, device, spec }] : [];
  });
  if (arrays.length !== 1) {
    const found =
      arrays.length === 0
        ? 'no receiving array'
        : `several receiving arrays: ${listNames(arrays.map(({ name }) => name))}`;
    throw refusal(`${path} has ${found}.`, 'Leave the rig out, and set geometry.');
  }
  const [
    {
      name,
      device,
      spec: { geometry, wiring },
    },
  ] = arrays;
  const given = ['geometry', 'spacing'].find((key) => settings[key] !== undefined);
  if (given) throw refusal(`${given} is set, and ${path} gives it too.`, 'Leave one out.');
  if (wiring ?? device.calibration) {
    const message = `Only the geometry of "${name}" is used, not its wiring or calibration. The recording must be calibrated, and in element order.`;
    warn('RIG_GEOMETRY_ONLY', message);
  }
  const carrierHz = typeof settings.carrierHz === 'number' ? settings.carrierHz : rig.carrierHz;
  if ('geometry' in shape) return { geometry, carrierHz };
  if ('spacing' in shape && geometry.kind === 'line') return arraySettings(geometry, carrierHz);
  throw refusal(`This estimator cannot take the ${geometry.kind} geometry of "${name}".`, 'Leave the rig out.');
}
