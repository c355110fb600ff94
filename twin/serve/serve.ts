import { randomBytes } from 'node:crypto';
import type { Warn } from '../../core/errors.js';
import { mqttSchema, type Address } from '../../drivers/links/address.js';
import type { Endpoint } from '../../drivers/links/link.js';
import { LOOPBACK } from './listener.js';
import { serveOnMqtt, serveOnSerial, serveOnTcp, serveOnVxi11, type DeviceServer } from './servers.js';
import { Supervisor, type Service } from './service.js';
import { serveWithZeroMq } from './zeromq.js';

export const SERVED_LINKS = ['serial', 'mqtt', 'tcp', 'vxi11'] as const;

export type ServedLink = (typeof SERVED_LINKS)[number];

export interface Offer {
  readonly name: string;
  readonly endpoint: Endpoint;
  readonly over: ServedLink;
  readonly hasZeroMq?: boolean;
}

interface Broker {
  readonly url: string;
  readonly caFile?: string;
}

export interface ServeOptions {
  /** A broker of the user's, in place of the embedded one. */
  readonly broker?: Broker;
  /** Told of each link that breaks by itself. It is restored all the same. */
  readonly warn?: Warn;
}

export interface Served extends Service {
  /** Where a controller finds each offer, by its name. */
  readonly links: Readonly<Record<string, Address>>;
}

/** Puts endpoints on real links, and keeps them there. If one cannot be served, none is left running. */
export async function serve(offers: readonly Offer[], { broker, warn }: ServeOptions = {}): Promise<Served> {
  const embedded = !broker && offers.some(({ over }) => over === 'mqtt') ? await embedBroker() : undefined;
  const topicRoot = `beamrig/twin-${randomBytes(4).toString('hex')}`; // several twins may share a broker

  const serveOne = ({ name, endpoint, over, hasZeroMq }: Offer): Promise<DeviceServer> => {
    const onLost = (reason: string): void => warn?.('LINK_LOST', `"${name}" is restoring its link: ${reason}.`);
    if (over === 'tcp') return hasZeroMq ? serveWithZeroMq(endpoint) : serveOnTcp(endpoint);
    if (over === 'vxi11') return serveOnVxi11(endpoint);
    if (over === 'serial') return serveOnSerial(endpoint, onLost);
    const address = mqttSchema.parse({ kind: over, url: embedded?.url, ...broker, topic: `${topicRoot}/${name}` });
    return serveOnMqtt(endpoint, onLost, address, embedded?.supervisor);
  };

  const servers: DeviceServer[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(servers.map((server) => server.close()));
    await embedded?.supervisor.close();
  };
  try {
    for (const offer of offers) servers.push(await serveOne(offer));
  } catch (error) {
    await close();
    throw error;
  }
  return { links: Object.fromEntries(offers.map(({ name }, index) => [name, servers[index].address])), close };
}

async function embedBroker(): Promise<{ url: string; supervisor: Supervisor }> {
  const { startBroker } = await import('./broker.js');
  let port = 0;
  const supervisor = new Supervisor(async () => {
    const broker = await startBroker(port);
    port = broker.port;
    return broker;
  });
  await supervisor.open();
  return { url: `mqtt://${LOOPBACK}:${port}`, supervisor };
}
