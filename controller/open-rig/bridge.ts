import { hostname } from 'node:os';
import { dirname, relative, resolve } from 'node:path';
import { stringify } from 'yaml';
import { InputError, type Warning } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import { applyOverrides } from '../../core/overrides.js';
import { validate } from '../../core/validation.js';
import { Gate } from '../../drivers/bridge/gate.js';
import { present, requireVacant } from '../../drivers/bridge/presence.js';
import { bridgeSchema, type Address, type BridgeAddress } from '../../drivers/links/address.js';
import { routeTo } from '../../drivers/links/route.js';
import { Supervisor } from '../../twin/serve/service.js';
import { readRig, type Rig } from '../rig/rig.js';
import { measuredFilePaths } from '../rig/calibration/apply.js';
import { linkKey, requireReplaceable, writeRigCopy } from '../rig/rig-copy.js';
import { twinFilePaths } from '../rig/twin-files.js';
import { Claims } from './claims.js';

const HEADER = '# Written by "beamrig bridge". Its links lead through that bridge.\n';
const LOCAL_LINKS = ['serial', 'tcp', 'vxi11', 'stdio'];

export interface BridgeOptions {
  /** The broker's URL. The login comes from the environment. */
  readonly broker: string;
  /** Each device is offered under `TOPIC/NAME`. By default `beamrig/HOST`. */
  readonly topic?: string;
  /** PEM certificates by which to trust the broker. */
  readonly caFile?: string;
  /** The bridge's own PEM certificate and key, for a broker that asks for one. */
  readonly certFile?: string;
  readonly keyFile?: string;
  /** Where to write the rig for the far side. */
  readonly writeRig?: string;
  /** Told each time that the broker is lost. The bridge reconnects for as long as it runs. */
  readonly onWarning?: (warning: Warning) => void;
}

export interface Bridge {
  /** Where a controller finds each device, by its name, as the keys of a rig's `link`. */
  readonly links: Readonly<Record<string, JsonObject>>;
  /** The rig for the far side. */
  readonly yaml: string;
  close(): Promise<void>;
}

interface LocalDevice {
  readonly name: string;
  readonly driver: string;
  readonly link: Address;
}

/** Offers a rig's serial, TCP and stdio devices over MQTT, until it is closed. */
export async function serveBridge(rigPath: string, options: BridgeOptions): Promise<Bridge> {
  const { writeRig, caFile, certFile, keyFile, onWarning } = options;
  const url = validate(bridgeSchema.shape.url, options.broker, ['--broker']);
  const root = validate(bridgeSchema.shape.topic, options.topic ?? `beamrig/${hostname()}`, ['--topic']);
  const { file, parts, rig } = await readRig(rigPath);
  const devices = localDevices(rig, rigPath);
  if (writeRig !== undefined) await requireReplaceable(writeRig, rigPath, HEADER);

  // The copy goes to another host, with the files that it names.
  const beside = (path: string): string => relative(dirname(writeRig ?? '.'), resolve(path));
  const linkTo = (name: string): Partial<BridgeAddress> => ({
    kind: 'bridge',
    url,
    topic: `${root}/${name}`,
    ...(caFile && { caFile: beside(caFile) }),
  });
  const changes: Record<string, unknown> = Object.fromEntries(devices.map(({ name }) => [linkKey(name), linkTo(name)]));
  if (parts.plugins.length > 0) changes.plugins = parts.plugins.map(({ path }) => beside(path));
  const locate = (path: string): string => beside(file.resolve(path));
  Object.assign(changes, measuredFilePaths(rig, locate), twinFilePaths(rig, locate));
  const yaml = HEADER + stringify(applyOverrides(file.value, changes));

  const claims = new Claims();
  const offers: Supervisor[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(offers.map((offer) => offer.close()));
    claims.release();
  };
  try {
    for (const device of devices) {
      const address = bridgeSchema.parse({ ...linkTo(device.name), caFile, certFile, keyFile });
      await requireVacant(address);
      claims.take(device.name, device);
      offers.push(await offer(device, address, onWarning));
    }
    if (writeRig !== undefined) await writeRigCopy(writeRig, yaml);
  } catch (error) {
    await close();
    throw error;
  }
  return { links: Object.fromEntries(devices.map(({ name }) => [name, linkTo(name)])), yaml, close };
}

function localDevices({ devices, scene }: Rig, rigPath: string): LocalDevice[] {
  const all = Object.entries({ ...devices, scene: { driver: 'native', link: scene.link } });
  const local = all.flatMap(([name, { driver, link }]) =>
    link && LOCAL_LINKS.includes(link.kind) ? { name, driver, link } : [],
  );
  if (local.length > 0) return local;
  throw new InputError({
    code: 'NOTHING_TO_BRIDGE',
    problem: `No device in ${rigPath} has a serial, tcp, vxi11 or stdio link.`,
    cure: 'Give each device the link that reaches it from this host. To try it without hardware, bridge the rig that "beamrig twin" writes.',
  });
}

async function offer(
  { name, link }: LocalDevice,
  address: BridgeAddress,
  onWarning: BridgeOptions['onWarning'],
): Promise<Supervisor> {
  const gate = new Gate(routeTo(link));
  const supervisor = new Supervisor(
    (lost) => present(gate, address, lost),
    (reason) =>
      onWarning?.({ code: 'LINK_LOST', message: `"${name}" is offline until the broker is back: ${reason}.` }),
  );
  await supervisor.open();
  return supervisor;
}
