import { listNames, suggestName } from '../../core/names.js';
import { badSetting } from '../../core/validation.js';
import type { Bound, RoleName } from '../../drivers/roles/roles.js';
import { knownSpecs, type Rig } from './rig.js';
import type { RoleFinder } from '../procedures/procedure.js';

/** @param chosen the experiment's `roles`: which device fills a role, where several could */
export function roleFinder({ devices }: Rig, chosen: Readonly<Record<string, string>>): RoleFinder {
  const offering = <Name extends RoleName>(role: Name): Bound<Name>[] =>
    Object.entries(devices).flatMap(([device, entry]) => {
      const spec = knownSpecs(entry)[role];
      const sourcePose = entry.source?.pose;
      const pose = role === 'transmitter' && entry.specs.transmitter?.separateAntenna ? sourcePose : entry.pose;
      return spec ? [{ device, role, spec, pose, sourcePose }] : [];
    });

  const offered = [...new Set(Object.values(devices).flatMap(({ specs }) => Object.keys(specs)))];
  for (const [role, device] of Object.entries(chosen)) {
    if (!offered.includes(role))
      throw badSetting(['roles', role], 'is no role of this rig.', suggestName(role, offered));
    const names = offering(role as RoleName).map((bound) => bound.device);
    if (!names.includes(device))
      throw badSetting(['roles', role], `is "${device}", which is no ${role}.`, suggestName(device, names));
  }

  const all = <Name extends RoleName>(role: Name): Bound<Name>[] =>
    offering(role).filter(({ device }) => (chosen[role] ?? device) === device);
  const optional = <Name extends RoleName>(role: Name): Bound<Name> | undefined => {
    const found = all(role);
    if (found.length <= 1) return found[0];
    const names = found.map(({ device }) => device);
    throw badSetting(
      ['procedure'],
      `needs one ${role}, and the rig has several: ${listNames(names)}.`,
      `Choose with "roles: { ${role}: ${names[0]} }".`,
    );
  };
  return {
    all,
    optional,
    one(role) {
      const found = optional(role);
      if (found) return found;
      throw badSetting(
        ['procedure'],
        `needs a ${role}, and the rig has none.`,
        `Add a device with the key "${role}" to the rig.`,
      );
    },
    feeding: ({ spec }) => offering('beamformer').find(({ device }) => device === spec.behind),
  };
}
