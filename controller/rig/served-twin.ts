import { resolve } from 'node:path';
import { stringify } from 'yaml';
import { InputError, type Warning } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import { applyOverrides } from '../../core/overrides.js';
import { validate } from '../../core/validation.js';
import { mqttSchema } from '../../drivers/links/address.js';
import { serve, type Offer, type ServedLink, type ServeOptions } from '../../twin/serve/serve.js';
import { createTwin } from '../../twin/twin.js';
import { measuredFilePaths } from './calibration/apply.js';
import { faultsOf, readRig, requireEmulator, twinConfigOf } from './rig.js';
import { linkKey, requireReplaceable, withTracedLinkApart, writeRigCopy } from './rig-copy.js';
import { twinFilePaths } from './twin-files.js';

export { SERVED_LINKS } from '../../twin/serve/serve.js';

const HEADER = '# Written by "beamrig twin". Its links last as long as that twin runs.\n';

export interface TwinOptions {
  /** Where to write a rig file that reaches the twin. */
  readonly writeRig: string;
  /** By default each device's usual link, or MQTT where there is a `broker`. Some devices have only one. */
  readonly over?: ServedLink;
  /** The URL of a broker to use in place of the embedded one. */
  readonly broker?: string;
  /** PEM certificates by which to trust that broker. */
  readonly caFile?: string;
  /** Told of each link that breaks by itself, and is then restored. */
  readonly onWarning?: (warning: Warning) => void;
}

export interface ServedTwin {
  /** Where a controller finds each device, by its name, as the keys of a rig's `link`. */
  readonly links: Readonly<Record<string, JsonObject>>;
  close(): Promise<void>;
}

/** Serves the twin of every device in a rig, real or not, until it is closed. The scene's link is named `scene`. */
export async function serveTwin(rigPath: string, options: TwinOptions): Promise<ServedTwin> {
  const { writeRig, onWarning, over = options.broker === undefined ? undefined : 'mqtt' } = options;
  const broker = ownBroker({ ...options, over });
  const { file, parts, rig } = await readRig(rigPath);
  for (const [name, { driver }] of Object.entries(rig.devices)) {
    requireEmulator(name, driver, parts, 'Leave it out of this rig');
  }
  await requireReplaceable(writeRig, rigPath, HEADER);

  const twin = await createTwin(twinConfigOf(rig), parts, faultsOf(rig));
  const offers: Offer[] = [{ name: 'scene', endpoint: twin.scene, over: over && over !== 'vxi11' ? over : 'tcp' }];
  const locate = (path: string): string => file.resolve(path);
  const changes: Record<string, unknown> = { ...measuredFilePaths(rig, locate), ...twinFilePaths(rig, locate) };
  for (const [name, endpoint] of twin.devices) {
    const emulator = await parts.emulators.load(rig.devices[name].driver);
    const { usualLink, needsUsualLink, hasZeroMq, driverSettings = {} } = emulator;
    changes[`devices.${name}.identity`] = emulator.identity?.(name, rig.devices[name].settings);
    const isPossible = over === 'vxi11' ? emulator.hasVxi11?.(rig.devices[name].settings) : !needsUsualLink;
    offers.push({ name, endpoint, over: over && isPossible ? over : usualLink, hasZeroMq });
    for (const [key, value] of Object.entries(driverSettings)) changes[`devices.${name}.${key}`] = value;
  }
  const served = await serve(offers, { broker, warn: (code, message) => onWarning?.({ code, message }) });

  for (const [name, link] of Object.entries(served.links)) changes[linkKey(name)] = link;
  if (parts.plugins.length > 0) changes.plugins = parts.plugins.map(({ path }) => path);
  try {
    await writeRigCopy(writeRig, HEADER + stringify(applyOverrides(withTracedLinkApart(file.value), changes)));
  } catch (error) {
    await served.close();
    throw error;
  }
  return served;
}

function ownBroker({ broker, caFile, over }: TwinOptions): ServeOptions['broker'] {
  const misuse = (problem: string, cure: string): InputError => new InputError({ code: 'USAGE', problem, cure });
  if (broker === undefined) {
    if (caFile === undefined) return undefined;
    throw misuse('The embedded broker has no TLS.', 'Leave out --ca-file, or name a --broker.');
  }
  if (over !== 'mqtt') throw misuse(`A broker is of no use over ${over}.`, 'Leave out --broker, or serve --over mqtt.');
  return { url: validate(mqttSchema.shape.url, broker, ['--broker']), caFile: caFile && resolve(caFile) };
}
