import { once } from 'node:events';
import { connect } from 'node:net';
import { BeamrigError, codeOf, messageOf } from '../../core/errors.js';
import type { TcpAddress } from './address.js';
import { hostAndPort } from './naming.js';
import { LastWrite } from './last-write.js';
import type { Channel, Listener } from './link.js';

const CONNECT_TIMEOUT_MS = 5000;
const KEEP_ALIVE_MS = 5000;

export async function dialTcp(address: TcpAddress, { receive, lost }: Listener): Promise<Channel> {
  const { host, port } = address;
  const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS) });
  } catch (cause) {
    socket.destroy();
    throw cannotConnect(address, cause);
  }
  let reason = 'the device closed the connection';
  const onClose = (): void => lost(reason);
  socket.on('error', (error) => (reason = `the connection broke (${codeOf(error)})`));
  socket.on('close', onClose).on('data', receive);
  const lastWrite = new LastWrite();
  return {
    send: (bytes) => socket.writable && socket.write(bytes, lastWrite.track()),
    async close() {
      socket.off('close', onClose).off('data', receive);
      if (socket.writable) await lastWrite.flush();
      socket.destroy();
    },
  };
}

function cannotConnect(address: TcpAddress, cause: unknown): BeamrigError {
  const code = codeOf(cause);
  const reason = code === 'ABORT_ERR' ? `no answer in ${CONNECT_TIMEOUT_MS} ms` : (code ?? messageOf(cause));
  return new BeamrigError({
    code: 'LINK_UNAVAILABLE',
    problem: `No connection could be made to ${hostAndPort(address)}: ${reason}.`,
    cure:
      code === 'ECONNREFUSED'
        ? "Nothing listens on that port. Check its number, and that the device's server is running."
        : "Check the link's host, and that the device is switched on and on this network.",
    cause,
  });
}
