import type { KeyPath, Warn } from '../../core/errors.js';
import { contactOf, type Contact, type ContactSettings } from '../../drivers/contact.js';
import type { Connection } from '../../drivers/driver.js';
import type { Endpoint, Receive } from '../../drivers/links/link.js';
import { memoryRoute } from '../../drivers/links/memory.js';
import { routeTo } from '../../drivers/links/route.js';
import { connectScene, type SceneConnection } from '../../drivers/native/scene.js';
import { createTwin } from '../../twin/twin.js';
import { faultsOf, twinConfigOf, type Rig } from '../rig/rig.js';
import type { Parts } from '../rig/parts.js';
import { Claims } from './claims.js';

/** Told of the bytes that pass to or from a device's twin in memory. */
type TrafficListener = (device: string, bytes: number) => void;

export interface Connections {
  readonly devices: ReadonlyMap<string, Connection>;
  /** Present where any of the rig is simulated. */
  readonly scene?: SceneConnection;
  close(): Promise<void>;
}

/** Opens every link of a rig. What has no link is served by a twin in this process; nothing after here can tell. */
export async function connect(
  rig: Rig,
  parts: Parts,
  onFault?: Warn,
  onTraffic?: TrafficListener,
): Promise<Connections> {
  const twin = Object.values(rig.devices).some(({ link }) => !link)
    ? await createTwin(twinConfigOf(rig), parts, faultsOf(rig))
    : undefined;
  const reach = (path: KeyPath, settings: ContactSettings, inMemory?: Endpoint): Contact => {
    const route = settings.link ? routeTo(settings.link) : inMemory && memoryRoute(inMemory);
    if (!route) throw new RangeError(`${path.join('.')} has neither a link nor a twin`);
    return contactOf(path, settings, route, ({ device, code, message }) => onFault?.(`${code}:${device}`, message));
  };
  const devices = new Map<string, Connection>();
  const claims = new Claims();
  let scene: SceneConnection | undefined;
  const close = async (): Promise<void> => {
    await Promise.allSettled([...devices.values(), scene].map(async (connection) => connection?.close()));
    claims.release();
  };

  try {
    for (const [name, device] of Object.entries(rig.devices)) claims.take(name, device);
    if (twin || rig.scene.link) scene = await connectScene(reach(['scene'], rig.scene, twin?.scene));
    for (const [name, device] of Object.entries(rig.devices)) {
      const driver = await parts.drivers.load(device.driver);
      const endpoint = twin?.devices.get(name);
      const contact = reach(
        ['devices', name],
        device,
        endpoint && onTraffic ? tapped(endpoint, (bytes) => onTraffic(name, bytes)) : endpoint,
      );
      const emulator = device.link ? undefined : await parts.emulators.load(device.driver);
      devices.set(name, await driver.connect(contact, { ...device.settings, ...emulator?.driverSettings }));
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { devices, scene, close };
}

function tapped(endpoint: Endpoint, count: (bytes: number) => void): Endpoint {
  const counted =
    (pass: Receive): Receive =>
    (bytes) => {
      count(bytes.length);
      pass(bytes);
    };
  return (send, line) => counted(endpoint(counted(send), line));
}
