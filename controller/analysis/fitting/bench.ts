/** The part of a rig that is fitted: one surface between two antennas, perhaps with a positioner. */
import { elementCount } from '../../../core/antennas/geometry.js';
import type { Pose } from '../../../core/antennas/pose.js';
import { applyOverrides, type Overrides } from '../../../core/overrides.js';
import { badSetting } from '../../../core/validation.js';
import { sourceOf } from '../../../drivers/roles/meter.js';
import type { Bound, RoleName } from '../../../drivers/roles/roles.js';
import type { Parts } from '../../rig/parts.js';
import { withoutLinks } from '../../rig/rig-copy.js';
import { readRig, resolveRig, type Rig } from '../../rig/rig.js';
import { roleFinder } from '../../rig/roles.js';
import { locating, type YamlFile } from '../../rig/yaml-file.js';

/** What a twin draws at random or owes to time. The fit measures their effect, which must not be added again. */
const UNFITTED_ERRORS = [
  ...['gainErrorDb', 'phaseErrorDeg', 'stuckShare', 'deadElements'],
  ...['surveyErrorM', 'surveyErrorDeg', 'motion', 'backlashDeg', 'stallDeg'],
];

/** Something whose pose is fitted. */
export interface Placed {
  /** As the twin calls it. */
  readonly name: string;
  /** Where the rig writes it. */
  readonly key: string;
  readonly pose: Pose;
}

export interface Bench {
  readonly file: YamlFile;
  readonly parts: Parts;
  /** The rig's value with no links and no random errors, in a room, and what that resolves to. */
  readonly written: Readonly<Record<string, unknown>>;
  readonly rig: Rig;
  readonly surface: Bound<'surface'>;
  readonly meter: Bound<'meter'>;
  readonly transmitter?: Bound<'transmitter'>;
  readonly positioner?: Bound<'positioner'>;
  readonly placed: Readonly<Record<'source' | 'surface' | 'meter', Placed>>;
}

export async function readBench(path: string): Promise<Bench> {
  const { file, parts, rig: given } = await readRig(path);
  return locating(
    (key) => file.where(key),
    async () => {
      const [surface, meter] = [one(given, 'surface'), one(given, 'meter')];
      const transmitter = meter.spec.quantity === 'power' ? one(given, 'transmitter') : undefined;
      const positioner = roleFinder(given, {}).all('positioner').length > 0 ? one(given, 'positioner') : undefined;
      for (const antenna of [meter, transmitter]) if (antenna) requireSingleAntenna(antenna);
      const { codeTable, twin } = given.devices[surface.device];
      if (codeTable ?? twin.codeTable) {
        const cure = 'A fit starts from surface.states: write them there, and remove the codeTable.';
        throw badSetting(['devices', surface.device], 'takes its states from files.', cure);
      }
      const placed = {
        source: transmitter ? placedDevice(given, transmitter.device) : placedSource(given, meter.device),
        surface: placedDevice(given, surface.device),
        meter: placedDevice(given, meter.device),
      };
      const keys = [
        ...Object.values(placed).map(({ key }) => key),
        ...(positioner ? [`devices.${positioner.device}`] : []),
      ];
      const written = applyOverrides(withoutLinks(file.value), {
        ...(given.scene.kind !== 'room' && { scene: { kind: 'room' } }),
        ...withoutErrors(keys),
      });
      const rig = await resolveRig(pruned(written), file, parts);
      return { file, parts, written, rig, surface, meter, transmitter, positioner, placed };
    },
  );
}

/** Without the keys that overrides have left undefined. */
export function pruned(written: object): Record<string, unknown> {
  return JSON.parse(JSON.stringify(written)) as Record<string, unknown>;
}

function withoutErrors(keys: readonly string[]): Overrides {
  return Object.fromEntries(keys.flatMap((key) => UNFITTED_ERRORS.map((error) => [`${key}.twin.${error}`, undefined])));
}

function one<Name extends RoleName>(rig: Rig, role: Name): Bound<Name> {
  const found = roleFinder(rig, {}).all(role);
  if (found.length === 1) return found[0];
  const cure =
    'A fit takes one surface, one meter, one transmitter if the meter reads power, and at most one positioner.';
  throw badSetting(['devices'], `has ${found.length} with the role ${role}.`, cure);
}

function requireSingleAntenna({ device, spec }: Bound<'meter' | 'transmitter'>): void {
  if (elementCount(spec.geometry) === 1 && !('behind' in spec && spec.behind !== undefined)) return;
  throw badSetting(
    ['devices', device],
    'has an array.',
    'A fit takes a single antenna at each end: describe it as one.',
  );
}

function placedDevice({ devices }: Rig, name: string): Placed {
  const { pose, twin } = devices[name];
  return placedAt(name, ['devices', name], twin.pose ?? pose);
}

function placedSource({ devices }: Rig, analyser: string): Placed {
  const { source } = devices[analyser];
  return placedAt(sourceOf(analyser), ['devices', analyser, 'source'], source?.twin.pose ?? source?.pose);
}

function placedAt(name: string, path: readonly string[], pose: Pose | undefined): Placed {
  if (pose) return { name, key: path.join('.'), pose };
  const cure = 'The fit starts from it. Give one that is right to about 10°, such as { positionM: [1, 0, 2] }.';
  throw badSetting([...path, 'pose'], 'is missing.', cure);
}
