/** A ZeroMQ PUSH or PULL socket as a link. Links carry bytes, so each message has its length before it. */
import { isIPv6 } from 'node:net';
import type * as ZeroMq from 'zeromq';
import { BeamrigError } from '../../core/errors.js';
import type { Channel, Listener, Receive, SocketType } from './link.js';

export const LENGTH_BYTES = 4;
const MAX_CONNECT_MS = 5000;

export function withLength(message: Uint8Array): Buffer {
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32BE(message.length);
  return Buffer.concat([length, message]);
}

/** It is an optional dependency, so that beamrig installs on machines for which it has no binary. */
export async function loadZeroMq(): Promise<typeof ZeroMq> {
  try {
    return await import('zeromq');
  } catch (cause) {
    throw new BeamrigError({
      code: 'LINK_UNAVAILABLE',
      problem: 'The package zeromq, which GNU Radio needs, did not load.',
      cure: 'Install beamrig with its optional dependencies, on a 64-bit system.',
      cause,
    });
  }
}

/** Takes messages with their lengths, however they are split or joined, and sends them in turn. */
export function sendingTo(socket: ZeroMq.Push, onFailure: (error: unknown) => void): Receive {
  let unsent = Buffer.alloc(0);
  let sending = Promise.resolve();
  return (bytes) => {
    unsent = Buffer.concat([unsent, bytes]);
    while (unsent.length >= LENGTH_BYTES && unsent.length >= LENGTH_BYTES + unsent.readUInt32BE()) {
      const message = unsent.subarray(LENGTH_BYTES, LENGTH_BYTES + unsent.readUInt32BE());
      unsent = unsent.subarray(LENGTH_BYTES + message.length);
      sending = sending.then(() => socket.send(message)).catch(onFailure);
    }
  };
}

/** Passes on each message with its length, until the socket is closed. */
export async function receiveFrom(socket: ZeroMq.Pull, receive: Receive): Promise<void> {
  for await (const [message] of socket) receive(withLength(message));
}

/** The library's own reconnection is off, since it would hide that the far end has restarted. */
export async function dialZeroMq(host: string, port: number, type: SocketType, listener: Listener): Promise<Channel> {
  const { Pull, Push } = await loadZeroMq();
  const options = { linger: 0, reconnectInterval: -1, ipv6: isIPv6(host) };
  const socket = type === 'PUSH' ? new Push(options) : new Pull(options);
  const url = `tcp://${options.ipv6 ? `[${host}]` : host}:${port}`;
  let limit: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      const refuse = (): void =>
        reject(new Error(`No ZeroMQ ${type === 'PUSH' ? 'PULL' : 'PUSH'} socket answers at ${url}`));
      limit = setTimeout(refuse, MAX_CONNECT_MS);
      socket.events.on('handshake', resolve).on('close', refuse).on('disconnect', refuse);
      socket.connect(url);
    });
  } catch (error) {
    socket.close();
    throw error;
  } finally {
    clearTimeout(limit);
  }

  const lose = (): void => {
    if (!socket.closed) listener.lost(`the ZeroMQ socket at ${url} has gone`);
  };
  socket.events.on('disconnect', lose);
  if (socket instanceof Pull) receiveFrom(socket, listener.receive).catch(lose);
  return {
    send: socket instanceof Push ? sendingTo(socket, lose) : () => undefined,
    close: () => Promise.resolve(socket.close()),
  };
}
