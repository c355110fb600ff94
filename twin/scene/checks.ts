import { badSetting } from '../../core/validation.js';
import { sourceOf } from '../../drivers/roles/meter.js';
import { hasSourceAntenna, type RoleSpecs } from '../../drivers/roles/roles.js';
import type { SceneDevice } from './scene.js';

/** Refuses a rig that does not say where the antennas are that a scene must place. */
export function requirePoses(
  devices: Readonly<Record<string, SceneDevice>>,
  kind: string,
  needsPose: (specs: Partial<RoleSpecs>) => boolean,
): void {
  const problem = `is missing, and the scene "${kind}" works from positions.`;
  const example = '{ positionM: [0, 0, 2], facingM: [0, 0, 0] }';
  for (const [name, { specs, pose, source, impairments }] of Object.entries(devices)) {
    if (!needsPose(specs)) continue;
    if (hasSourceAntenna(specs) && !source) {
      throw badSetting(['devices', name, 'source'], problem, `Give the source antenna's place: { pose: ${example} }.`);
    }
    const behind = (specs.receiver ?? specs.meter)?.behind ?? name;
    if (pose || impairments.pose || (behind !== name && !specs.transmitter)) continue;
    throw badSetting(['devices', name, 'pose'], problem, `Give one such as ${example}.`);
  }
}

/** A receiver or meter behind an array has no antenna of its own. */
export function antennaNames(devices: Readonly<Record<string, Pick<SceneDevice, 'specs'>>>): string[] {
  return Object.entries(devices).flatMap(([name, { specs }]) => {
    const { receiver, meter, transmitter, beamformer, surface } = specs;
    const listens = [receiver, meter].some((spec) => spec && (spec.behind ?? name) === name);
    return [
      ...(listens || (transmitter ?? beamformer ?? surface) ? [name] : []),
      ...(hasSourceAntenna(specs) ? [sourceOf(name)] : []),
    ];
  });
}
