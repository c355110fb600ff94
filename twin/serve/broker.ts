import { Aedes } from 'aedes';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Service } from './served.js';

export interface Broker extends Service {
  readonly url: string;
}

/** An MQTT broker in this process, on loopback. Port 0 picks a free one. */
export async function startBroker(port = 0): Promise<Broker> {
  const broker = await Aedes.createBroker();
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    broker.handle(socket);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close();
      await new Promise<void>((resolve) => broker.close(resolve));
      sockets.forEach((socket) => socket.destroy());
    },
  };
}
