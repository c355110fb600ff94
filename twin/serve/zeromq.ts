/** A device on TCP with two ZeroMQ sockets beside it, as a flowgraph has. */
import { SOCKET_MARKS } from '../../drivers/gnuradio/messages.js';
import type { Endpoint, Receive, SocketType } from '../../drivers/links/link.js';
import { loadZeroMq, receiveFrom, sendingTo } from '../../drivers/links/zeromq.js';
import { LOOPBACK } from './listener.js';
import { serveOnTcp, type DeviceServer } from './servers.js';

const ignore = (): void => undefined;

export async function serveWithZeroMq(endpoint: Endpoint): Promise<DeviceServer> {
  const { Pull, Push } = await loadZeroMq();
  const [push, pull] = [new Push({ linger: 0 }), new Pull({ linger: 0 })];
  const lines = new Map<SocketType, AbortController>();

  /** In place of the last one, since a device that has restarted knows nothing of that. */
  const connect = (peer: SocketType, send: Receive): Receive => {
    const closing = new AbortController();
    lines.get(peer)?.abort();
    lines.set(peer, closing);
    const take = endpoint(send, { closed: closing.signal, hangUp: () => closing.abort() });
    take(Buffer.from(SOCKET_MARKS[peer]));
    return take;
  };
  const closeSockets = (): void => {
    for (const line of lines.values()) line.abort();
    for (const socket of [push, pull]) socket.close();
  };

  try {
    push.events.on('handshake', () => connect('PULL', sendingTo(push, ignore)));
    for (const socket of [push, pull]) await socket.bind(`tcp://${LOOPBACK}:*`);
    void receiveFrom(pull, (message) => connect('PUSH', ignore)(message));
    const [PULL, PUSH] = [push, pull].map(({ lastEndpoint }) => Number(lastEndpoint?.split(':').at(-1)));
    const server = await serveOnTcp((send, line) => endpoint(send, { ...line, socketPorts: { PULL, PUSH } }));
    return { address: server.address, close: () => server.close().finally(closeSockets) };
  } catch (error) {
    closeSockets();
    throw error;
  }
}
