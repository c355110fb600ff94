/** The experiment that `beamrig calibrate` runs on a rig. */
import { distanceM } from '../../../core/antennas/geometry.js';
import { directionOf, frameOf, pointInFrame } from '../../../core/antennas/pose.js';
import { isRecord, validate } from '../../../core/validation.js';
import type { Rig } from '../../rig/rig.js';
import { sourceSchema, type Source } from '../../procedures/calibrate/setup.js';

export interface CalibrationChoices extends Partial<Source> {
  readonly device?: string;
  readonly method?: 'coherent' | 'power';
}

export function calibrationExperiment(rig: Rig, choices: CalibrationChoices): object {
  const { device, method } = choices;
  const known = sourceInRig(rig, device);
  const { azimuthDeg = known.azimuthDeg ?? 0, elevationDeg = known.elevationDeg ?? 0, rangeM = known.rangeM } = choices;
  validate(sourceSchema, { azimuthDeg, elevationDeg, rangeM });
  const calibrated = Object.keys(rig.devices).filter((name) => rig.devices[name].calibration);
  return {
    name: 'calibration',
    procedure: 'calibrate',
    settings: { device, method, azimuthDeg, elevationDeg, rangeM },
    devices: Object.fromEntries(calibrated.map((name) => [name, { calibration: null }])),
    // In the twin, this is carrying the source to its place and clearing the room.
    ...(placesByAngle(rig) && {
      scene: { paths: [{ ...onlyPath(rig), angleDeg: azimuthDeg, elevationDeg }], fading: 'none' },
    }),
  };
}

function placesByAngle({ scene, devices }: Rig): boolean {
  return scene.kind === 'multipath' && (scene.link !== undefined || Object.values(devices).some(({ link }) => !link));
}

function onlyPath({ scene: { settings } }: Rig): Record<string, unknown> | undefined {
  const paths: unknown[] = Array.isArray(settings.paths) ? settings.paths : [];
  return paths.length === 1 && isRecord(paths[0]) ? paths[0] : undefined;
}

function sourceInRig(rig: Rig, device?: string): Partial<Source> {
  if (rig.survey?.directions?.length === 1) return rig.survey.directions[0];
  if (rig.survey?.anglesDeg?.length === 1) return { azimuthDeg: rig.survey.anglesDeg[0] };
  if (placesByAngle(rig)) {
    const { angleDeg = 0, elevationDeg = 0 } = onlyPath(rig) ?? {};
    return { azimuthDeg: Number(angleDeg), elevationDeg: Number(elevationDeg) };
  }
  const entries = Object.entries(rig.devices);
  const arrays = entries.filter(
    ([name, { specs, pose }]) => pose && (device ?? name) === name && (specs.beamformer ?? specs.receiver),
  );
  const sources = [
    rig.scene.beacon?.pose,
    ...entries.map(([, { specs, pose, source }]) => (specs.transmitter ? pose : source?.pose)),
  ].filter((pose) => pose !== undefined);
  const pose = arrays.at(0)?.[1].pose;
  if (!pose || arrays.length > 1 || sources.length !== 1) return {};
  const [{ positionM }] = sources;
  return { ...directionOf(pointInFrame(frameOf(pose), positionM)), rangeM: distanceM(pose.positionM, positionM) };
}
