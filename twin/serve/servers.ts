/** An endpoint on the device's side of each kind of real link. Each keeps its address when it is restarted. */
import { mkdtempSync, rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Address, MqttAddress, TcpAddress } from '../../drivers/links/address.js';
import type { Channel, Endpoint, Line, Listener } from '../../drivers/links/link.js';
import { routeTo } from '../../drivers/links/route.js';
import { listen, LOOPBACK } from './listener.js';
import { openPtyPair, ptyPaths } from './pty-pair.js';
import { Supervisor, type Service } from './service.js';
import { behindVxi11 } from './vxi11.js';

export interface DeviceServer extends Service {
  /** Where a controller finds it. */
  readonly address: Address;
}

type OnLost = Listener['lost'];

export async function serveOnSerial(endpoint: Endpoint, onLost: OnLost): Promise<DeviceServer> {
  const folder = mkdtempSync(join(tmpdir(), 'beamrig-'));
  const paths = ptyPaths(folder);
  const address = { kind: 'serial', path: paths.controller, baudRate: 115_200 } as const;
  const hangUp: Line['hangUp'] = (outage) => outage && supervisor.interrupt(outage.durationMs);
  const supervisor: Supervisor = new Supervisor(async (ended) => {
    const cable = await openPtyPair(folder);
    try {
      const port = await attach(endpoint, { ...address, path: paths.device }, hangUp, ended);
      return { close: () => port.close().then(() => cable.close()) };
    } catch (error) {
      await cable.close();
      throw error;
    }
  }, onLost);
  const close = async (): Promise<void> => {
    await supervisor.close();
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    await supervisor.open();
  } catch (error) {
    await close();
    throw error;
  }
  return { address, close };
}

/** @param broker the twin's own, if that is where the address leads */
export async function serveOnMqtt(
  endpoint: Endpoint,
  onLost: OnLost,
  address: MqttAddress,
  broker?: Supervisor,
): Promise<DeviceServer> {
  const hangUp: Line['hangUp'] = (outage) => {
    if (outage) (outage.broker && broker ? broker : supervisor).interrupt(outage.durationMs);
  };
  const supervisor: Supervisor = new Supervisor((ended) => attach(endpoint, address, hangUp, ended), onLost);
  await supervisor.open();
  return { address, close: () => supervisor.close() };
}

export async function serveOnVxi11(endpoint: Endpoint): Promise<DeviceServer> {
  const server = await serveOnTcp(behindVxi11(endpoint, (): number => server.address.port));
  const { host, port } = server.address;
  return { ...server, address: { kind: 'vxi11', host, port, portMapperPort: port, device: 'inst0' } };
}

export async function serveOnTcp(endpoint: Endpoint): Promise<DeviceServer & { readonly address: TcpAddress }> {
  const accept = (socket: Socket): void => {
    const closing = new AbortController();
    const hangUp: Line['hangUp'] = (outage) => (outage ? supervisor.interrupt(outage.durationMs) : socket.end());
    const take = endpoint((bytes) => socket.writable && socket.write(bytes), { closed: closing.signal, hangUp });
    socket.on('data', take).once('close', () => closing.abort());
  };
  let port = 0;
  const supervisor: Supervisor = new Supervisor(async () => {
    const server = await listen(port, accept);
    port = server.port;
    return server;
  });
  await supervisor.open();
  return { address: { kind: 'tcp', host: LOOPBACK, port }, close: () => supervisor.close() };
}

async function attach(endpoint: Endpoint, address: Address, hangUp: Line['hangUp'], lost: OnLost): Promise<Service> {
  const closing = new AbortController();
  let channel: Channel | undefined;
  const receive = endpoint((bytes) => channel?.send(bytes), { closed: closing.signal, hangUp });
  const close = async (): Promise<void> => {
    const open = channel;
    channel = undefined;
    closing.abort();
    await open?.close();
  };
  try {
    channel = await routeTo(address, 'device').dial({ receive, lost });
  } catch (error) {
    await close();
    throw error;
  }
  return { close };
}
