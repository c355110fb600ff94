import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Service } from './service.js';

export const LOOPBACK = '127.0.0.1';

export interface Listening extends Service {
  readonly port: number;
}

/** A TCP server on loopback, which drops its connections when it closes. Port 0 picks a free one. */
export async function listen(port: number, accept: (socket: Socket) => void): Promise<Listening> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => undefined).once('close', () => sockets.delete(socket));
    accept(socket);
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = once(server.close(), 'close');
      sockets.forEach((socket) => socket.destroy());
      await closed;
    },
  };
}
