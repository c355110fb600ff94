/** The messages of a ZeroMQ socket, as its link carries them. */
import type { Wire } from '../dialogue/wire.js';
import { LENGTH_BYTES, withLength } from '../links/zeromq.js';
import { decodePdu, encodePdu, type Pdu } from './pdu.js';

/** A twin in memory has no ports. The first byte of a connection says which socket it stands for. */
export const SOCKET_MARKS = { PULL: '<', PUSH: '>' } as const;

export function sendPdu(wire: Wire, pdu: Pdu): void {
  wire.send(withLength(encodePdu(pdu)));
}

/** @throws BadReply for any other message */
export async function readPdu(wire: Wire): Promise<Pdu> {
  const length = Buffer.from(await wire.bytes(LENGTH_BYTES)).readUInt32BE();
  return decodePdu(Buffer.from(await wire.text(length), 'latin1'));
}
