/** G, the channel from the surface's elements to the receive antennas: from what the lab knows, never from the twin. */
import {
  formatShape,
  reshape,
  tabulate,
  toComplex,
  type ComplexCube,
  type ComplexMatrix,
} from '../../../core/arrays.js';
import { energy, scale } from '../../../core/elementwise.js';
import { distanceM, wavelengthM } from '../../../core/antennas/geometry.js';
import { phasor } from '../../../core/portable-math.js';
import { elementsInRoomM, frameOf, pointInFrame } from '../../../core/antennas/pose.js';
import { badSetting } from '../../../core/validation.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import type { Preparation } from '../procedure.js';
import type { TrainingSettings } from './settings.js';

const PATH = ['settings', 'risToBs'];

export async function loadRisToBs(
  { settings, carrierHz, readArrays }: Preparation<TrainingSettings>,
  surface: Bound<'surface'>,
  receiver: Bound<'receiver'>,
): Promise<ComplexCube> {
  const { rows, columns } = surface.spec.geometry;
  const shape = [receiver.spec.channels, rows, columns] as const;
  if (settings.risToBs === undefined) {
    const waves = reshape(sphericalWaves(surface, receiver, carrierHz), shape);
    return scale(waves, Math.sqrt((settings.efficiency * shape[0]) / energy(waves)));
  }
  const arrays = await readArrays(settings.risToBs, PATH);
  const all = Object.values(arrays);
  const given = arrays.risToBs ?? (all.length === 1 ? all[0] : undefined);
  const cure = `It must hold risToBs, of the shape ${formatShape(shape)}: antennas, rows, columns.`;
  if (!given) throw badSetting(PATH, 'names a file with no array risToBs.', cure);
  const lengths = (axes: readonly number[]): string => formatShape(axes.filter((length) => length > 1));
  if (lengths(given.shape) !== lengths(shape))
    throw badSetting(PATH, `has the shape ${formatShape(given.shape)}.`, cure);
  const risToBs = reshape(toComplex(given), shape);
  const power = energy(risToBs);
  if (power > 0 && Number.isFinite(power)) return risToBs;
  throw badSetting(PATH, 'is all zero, or holds a value that is not finite.', cure);
}

/** By exact distances, so the receiver may stand in the near field. */
function sphericalWaves(surface: Bound<'surface'>, receiver: Bound<'receiver'>, carrierHz: number): ComplexMatrix {
  if (!surface.pose || !receiver.pose) {
    const { device } = surface.pose ? receiver : surface;
    const problem = `needs the channel from the surface to the receiver, and the rig does not say where "${device}" stands.`;
    throw badSetting(
      ['procedure'],
      problem,
      `Survey it as devices.${device}.pose, or name a file in settings.risToBs.`,
    );
  }
  if (!(pointInFrame(frameOf(surface.pose), receiver.pose.positionM)[2] > 0)) {
    const problem = `needs "${receiver.device}" in front of "${surface.device}", and their poses put it behind or beside it.`;
    throw badSetting(['procedure'], problem, 'Correct the poses. A surface that is not turned faces along z.');
  }
  const elements = elementsInRoomM(surface.spec.geometry, surface.pose);
  const antennas = elementsInRoomM(receiver.spec.geometry, receiver.pose);
  return tabulate([antennas.length, elements.length], (i) => {
    const distance = distanceM(antennas[Math.floor(i / elements.length)], elements[i % elements.length]);
    return phasor(-distance / wavelengthM(carrierHz), 1 / distance);
  });
}
