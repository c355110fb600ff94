/** Makes a rig safe in place of a process that hung or died while it held it. */
import { messageOf, type Warning } from '../../core/errors.js';
import type { CampaignSummary } from '../../db/log.js';
import { CampaignWriter } from '../../db/writer.js';
import { ROLE_NAMES, ROLE_RULES } from '../../drivers/roles/roles.js';
import { onlyDevice, type Rig, type RigDevice } from '../rig/rig.js';
import { builtInParts, withPlugins, type Parts } from '../rig/parts.js';
import { connect } from './connections.js';
import { Devices, type Unsafe } from './devices.js';
import { Events } from './events.js';
import type { Opened } from './session.js';

/** The devices come first, since the log may be locked. Its campaign then ends as `interrupted`, with the cause. */
export async function rescue(
  { rig, plugins, db, campaign }: Opened,
  cause: Warning,
  onWarning?: (warning: Warning) => void,
): Promise<CampaignSummary> {
  const events = new Events(onWarning);
  events.record({ level: 'error', ...cause });
  const parts = withPlugins(
    builtInParts,
    plugins.map(({ path }) => path),
  );
  const unsafe: Unsafe[] = [];
  // A plugin's driver may fail here as it did there, so it has its turn last.
  const isPlugged = (name: string): number => Number(!builtInParts.drivers.has(rig.devices[name].driver));
  for (const name of Object.keys(rig.devices).sort((a, b) => isPlugged(a) - isPlugged(b))) {
    unsafe.push(...(await makeSafe(name, rig, parts)));
  }
  events.reportSafety(unsafe);
  const writer = await CampaignWriter.start(db, campaign);
  events.logTo(writer);
  await writer.finish('interrupted', cause.message);
  return writer.summary();
}

/** What a device could go on doing without its controller. A twin in memory dies with its process. */
export function hazardsOf({ link, specs }: RigDevice): string[] {
  return link ? ROLE_NAMES.flatMap((role) => (specs[role] && ROLE_RULES[role].hazard?.activity) ?? []) : [];
}

/** Each device is reached alone, so that one that is silent leaves no other on. */
async function makeSafe(device: string, rig: Rig, parts: Promise<Parts>): Promise<Unsafe[]> {
  const hazards = hazardsOf(rig.devices[device]);
  if (hazards.length === 0) return [];
  try {
    const alone = onlyDevice(rig, device);
    const connections = await connect(alone, await parts);
    const devices = new Devices(connections);
    return await devices
      .identify(alone)
      .then(() => devices.makeSafe())
      .finally(() => connections.close());
  } catch (error) {
    return hazards.map((activity) => ({ device, activity, reason: messageOf(error) }));
  }
}
