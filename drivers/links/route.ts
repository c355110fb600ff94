/** From an address to the code that opens its kind of link. */
import { ownSignature } from '../native/signature.js';
import type { Address, Side, TcpAddress } from './address.js';
import type { Channel, Listener, Route, SocketType } from './link.js';
import { describeAddress } from './naming.js';

export function routeTo(address: Address, side: Side = 'controller'): Route {
  const signature = ownSignature();
  return {
    description: describeAddress(address),
    dial: (listener) => dial(address, { side, signature }, listener),
    socketAt: address.kind === 'tcp' ? (port, type) => socketRoute({ ...address, port }, type) : undefined,
  };
}

function socketRoute(address: TcpAddress, type: SocketType): Route {
  return {
    description: describeAddress(address),
    dial: async (listener) => (await import('./zeromq.js')).dialZeroMq(address.host, address.port, type, listener),
  };
}

interface Caller {
  readonly side: Side;
  /** The same for all of a route's connections, by which a bridge knows them for one controller's. */
  readonly signature: Uint8Array;
}

/** Each kind's library is loaded only when a rig uses it. */
async function dial(address: Address, { side, signature }: Caller, listener: Listener): Promise<Channel> {
  switch (address.kind) {
    case 'serial':
      return (await import('./serial.js')).dialSerial(address, listener);
    case 'mqtt':
      return (await import('./mqtt.js')).dialMqtt(address, side, listener);
    case 'bridge':
      return (await import('../bridge/tunnel.js')).dialBridge(address, signature, listener);
    case 'tcp':
      return (await import('./tcp.js')).dialTcp(address, listener);
    case 'vxi11':
      return (await import('./vxi11.js')).dialVxi11(address, listener);
    case 'stdio':
      return (await import('./stdio.js')).dialStdio(address, listener);
  }
}
