import { randomBytes } from 'node:crypto';
import { mqttSchema, type Address } from '../../drivers/links/address.js';
import type { Endpoint } from '../../drivers/links/link.js';
import { attach, type Service } from './served.js';

export interface Offer {
  readonly name: string;
  readonly endpoint: Endpoint;
  readonly over: Address['kind'];
}

/** A broker of the user's, in place of the embedded one. */
export interface OwnBroker {
  readonly url: string;
  readonly caFile?: string;
}

export interface ServedTwin extends Required<Service> {
  /** Where a controller finds each offer, in their order. */
  readonly addresses: readonly Address[];
}

/** Puts endpoints on real links. If one cannot be served, none is left running. */
export async function serve(offers: readonly Offer[], ownBroker?: OwnBroker): Promise<ServedTwin> {
  const services: Service[] = [];
  const keep = <Started extends Service>(service: Started): Started => {
    services.unshift(service);
    return service;
  };
  const close = async (): Promise<void> => {
    for (const service of services.splice(0)) await service.close();
  };

  let broker = ownBroker;
  const topicRoot = `beamrig/twin-${randomBytes(4).toString('hex')}`; // several twins may share a broker
  const serveOne = async ({ name, endpoint, over }: Offer): Promise<Address> => {
    if (over === 'serial') {
      const { controllerPath, devicePath } = keep(await (await import('./pty-pair.js')).openPtyPair());
      const address = { kind: over, path: controllerPath, baudRate: 115_200 };
      keep(await attach(endpoint, { ...address, path: devicePath }));
      return address;
    }
    broker ??= { url: keep(await (await import('./broker.js')).startBroker()).url };
    const address = mqttSchema.parse({ kind: over, ...broker, topic: `${topicRoot}/${name}` });
    keep(await attach(endpoint, address));
    return address;
  };

  try {
    const addresses: Address[] = [];
    for (const offer of offers) addresses.push(await serveOne(offer));
    return { addresses, failed: Promise.race(services.flatMap(({ failed }) => failed ?? [])), close };
  } catch (error) {
    await close();
    throw error;
  }
}
